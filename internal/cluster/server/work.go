package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// heartbeats is how many a worker sends in one lease timeout.
const heartbeats = 5

var errExpired = status.Error(codes.Unavailable, "the worker was silent for too long, and its leases have expired")

type workService struct {
	pb.UnimplementedWorkServiceServer
	*Server
}

func (s workService) GetPlan(request *pb.GetPlanRequest, stream pb.WorkService_GetPlanServer) error {
	if _, err := s.leading(); err != nil {
		return err
	}
	var plan [][]byte
	s.store.Read(func(stored *ledger.Ledger) {
		if j := stored.Job(request.GetJob()); j != nil {
			plan = j.GetPlan()
		}
	})
	if plan == nil {
		return status.Errorf(codes.NotFound, "job number %d is not running", request.GetJob())
	}
	for _, piece := range plan {
		if err := stream.Send(&pb.GetPlanResponse{Plan: chunk.Wrap[pb.Plan](piece)}); err != nil {
			return err
		}
	}
	return nil
}

// session is the leader's end of one worker's stream.
type session struct {
	leader *leader
	stream pb.WorkService_WorkServer
	id     scheduler.WorkerID
	ctx    context.Context
	end    context.CancelCauseFunc // with io.EOF if the worker left in good order

	mu     sync.Mutex
	outbox []scheduler.Order // so that a slow worker never holds the scheduler up
	posted chan struct{}
}

func (s workService) Work(stream pb.WorkService_WorkServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	hello := first.GetHello()
	if err := s.checkHello(hello); err != nil {
		return s.refuse(stream.Context(), err)
	}
	l, err := s.leading()
	if err != nil {
		return err
	}
	welcome := &pb.Welcome{Heartbeat: durationpb.New(s.config.LeaseTimeout / heartbeats)}
	if err := stream.Send(&pb.WorkResponse{Kind: &pb.WorkResponse_Welcome{Welcome: welcome}}); err != nil {
		return err
	}

	name, format := protocol.Clip(hello.GetName()), max(hello.GetFormat(), wire.FirstFormat)
	w := &session{leader: l, stream: stream, posted: make(chan struct{}, 1)}
	w.ctx, w.end = context.WithCancelCause(l.ctx)
	l.schedule(func(s *scheduler.Scheduler) {
		w.id = s.Join(name, int(hello.GetThreads()), format)
		l.sessions[w.id] = w
	})
	s.log.Info("worker joined", "worker", name, "threads", hello.GetThreads(), "format", format)
	// Either may be stuck on a stalled worker. Returning from here frees both.
	go func() { w.end(w.receive()) }()
	go func() { w.end(w.send()) }()
	<-w.ctx.Done()

	cause := context.Cause(w.ctx)
	switch {
	case l.ctx.Err() != nil:
		return unavailable(context.Cause(l.ctx))
	case errors.Is(cause, io.EOF):
		l.dismiss(w, func(s *scheduler.Scheduler) { s.Leave(w.id) })
		s.log.Info("worker left", "worker", name)
		return nil
	}
	reason := status.Convert(cause).Message()
	if status.Code(cause) == codes.Canceled {
		reason = "its connection broke; it may have crashed or run out of memory"
	}
	l.dismiss(w, func(s *scheduler.Scheduler) { s.Lose(w.id, reason) })
	s.metrics.lost.Inc()
	s.log.Warn("worker lost", "worker", name, "reason", reason)
	return cause
}

func (s workService) checkHello(hello *pb.Hello) error {
	switch {
	case hello == nil:
		return status.Error(codes.InvalidArgument, "a session must start with a hello")
	case hello.GetProtocol() != protocol.Version:
		return status.Errorf(codes.FailedPrecondition,
			"incompatible versions: the worker is release %q with protocol %d, and the coordinator is release %q with protocol %d; run the same release on both",
			protocol.Clip(hello.GetRelease()), hello.GetProtocol(), s.config.Release, protocol.Version)
	case hello.GetThreads() < 1 || hello.GetThreads() > protocol.MaxThreads:
		return status.Errorf(codes.InvalidArgument, "threads must be between 1 and %d; got %d", protocol.MaxThreads, hello.GetThreads())
	}
	return nil
}

func (l *leader) dismiss(w *session, event func(*scheduler.Scheduler)) {
	l.schedule(func(s *scheduler.Scheduler) {
		delete(l.sessions, w.id)
		event(s)
	})
}

func (w *session) receive() (err error) {
	defer w.leader.contain(&err)
	piece := func() (*pb.WorkRequest, error) {
		piece, err := w.stream.Recv()
		if err == nil {
			w.leader.schedule(func(s *scheduler.Scheduler) { s.Renew(w.id) })
		}
		return piece, err
	}
	for {
		request, err := chunk.Receive(piece)
		if err != nil {
			return err
		}
		if request.GetLeaving() != nil {
			w.leader.schedule(func(s *scheduler.Scheduler) { s.Retire(w.id) })
		}
		if outcome := request.GetOutcome(); outcome != nil {
			if err := w.settle(outcome); err != nil {
				return err
			}
		}
	}
}

func (w *session) settle(outcome *pb.Outcome) (err error) {
	l, lease, verdict := w.leader, scheduler.LeaseID(outcome.GetLease()), "merged"
	needs := wire.Needs(outcome.GetReport())
	l.schedule(func(s *scheduler.Scheduler) {
		if failure := outcome.GetFailure(); failure != nil {
			verdict, err = "failed", s.Fail(w.id, lease, scheduler.Failure{Reason: protocol.Clip(failure.GetReason()), Invalid: failure.GetInvalid()})
		} else if !s.Allows(lease, needs) {
			err = fmt.Errorf("it needs format %d, and its job does not", needs)
		} else {
			err = s.Report(w.id, lease, wire.ToReport(outcome.GetReport()), outcome.GetTook().AsDuration())
		}
		if s.Ending() {
			signal(l.idle)
		}
	})
	if errors.Is(err, scheduler.ErrLate) {
		verdict, err = "late", nil
	} else if err != nil {
		verdict, err = "rejected", status.Errorf(codes.InvalidArgument, "a report was rejected: %v", err)
	}
	l.metrics.reports.WithLabelValues(verdict).Inc()
	return err
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (w *session) post(order scheduler.Order) {
	if order.Expired {
		w.end(errExpired)
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.outbox = append(w.outbox, order)
	signal(w.posted)
}

func (w *session) send() error {
	for {
		select {
		case <-w.ctx.Done():
			return nil
		case <-w.posted:
		}
		w.mu.Lock()
		orders := w.outbox
		w.outbox = nil
		w.mu.Unlock()
		for _, order := range orders {
			if err := chunk.Send(w.stream.Send, encodeOrder(order)); err != nil {
				return err
			}
		}
	}
}

func encodeOrder(order scheduler.Order) *pb.WorkResponse {
	switch {
	case order.Stop != 0:
		return &pb.WorkResponse{Kind: &pb.WorkResponse_Stop{Stop: uint64(order.Stop)}}
	case order.Forget != 0:
		return &pb.WorkResponse{Kind: &pb.WorkResponse_Forget{Forget: uint64(order.Forget)}}
	}
	grant := order.Grant
	lease := &pb.Lease{Id: uint64(grant.Lease), Job: uint64(grant.Job), Range: wire.FromRange(grant.Range), YieldAfter: durationpb.New(scheduler.YieldAfter)}
	if grant.Known != nil {
		lease.Known = wire.FromPartial(*grant.Known)
	}
	return &pb.WorkResponse{Kind: &pb.WorkResponse_Lease{Lease: lease}}
}
