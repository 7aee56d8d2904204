package worker

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// session is the worker's time with one leader. Nothing in it is valid in the next:
// the bounds that it was sent may never have been stored.
type session struct {
	*Worker
	ctx       context.Context
	service   pb.WorkServiceClient
	heartbeat time.Duration

	sending sync.Mutex
	stream  pb.WorkService_WorkClient

	mu      sync.Mutex
	jobs    map[uint64]*assignment
	recent  []*assignment                 // those with a plan, the last used last
	stops   map[uint64]context.CancelFunc // by lease
	leaving bool
	running sync.WaitGroup
}

func (w *Worker) join(ctx context.Context, leader *grpc.ClientConn) (*session, error) {
	s := &session{Worker: w, ctx: ctx, service: pb.NewWorkServiceClient(leader), jobs: map[uint64]*assignment{}, stops: map[uint64]context.CancelFunc{}}
	var err error
	if s.stream, err = s.service.Work(ctx); err != nil {
		return nil, err
	}
	hello := &pb.Hello{Protocol: protocol.Version, Format: wire.Format, Release: w.Release, Name: protocol.Clip(w.Name), Threads: uint32(w.Threads)}
	s.send(&pb.WorkRequest{Kind: &pb.WorkRequest_Hello{Hello: hello}})
	first, err := s.stream.Recv()
	s.heartbeat = max(first.GetWelcome().GetHeartbeat().AsDuration(), 10*time.Millisecond)
	return s, err
}

// send leaves a broken stream for serve to find, since only a receiver learns why.
func (s *session) send(request *pb.WorkRequest) {
	s.sending.Lock()
	defer s.sending.Unlock()
	if err := chunk.Send(s.stream.Send, request); err != nil && !errors.Is(err, io.EOF) {
		s.Log.Debug("cannot send", "error", err)
	}
}

// serve follows the leader's orders until the stream ends. Its shards end with s.ctx.
func (s *session) serve(stop context.Context) error {
	defer context.AfterFunc(stop, s.leave)()
	go s.renew()
	for {
		order, err := chunk.Receive(s.stream.Recv)
		if err != nil {
			return err
		}
		s.obey(order)
	}
}

func (s *session) renew() {
	ticker := time.NewTicker(s.heartbeat)
	defer ticker.Stop()
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-ticker.C:
			s.send(&pb.WorkRequest{})
		}
	}
}

func (s *session) obey(order *pb.WorkResponse) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch kind := order.GetKind().(type) {
	case *pb.WorkResponse_Lease:
		if !s.leaving {
			s.start(kind.Lease)
		}
	case *pb.WorkResponse_Stop:
		if stop := s.stops[kind.Stop]; stop != nil {
			stop()
		}
	case *pb.WorkResponse_Forget:
		if a := s.jobs[kind.Forget]; a != nil {
			a.forget()
			a.load, a.known = nil, job.Partial{}
			delete(s.jobs, kind.Forget)
		}
	}
}

// leave stops the shards, waits for their reports, and closes the stream.
func (s *session) leave() {
	s.send(&pb.WorkRequest{Kind: &pb.WorkRequest_Leaving{Leaving: &pb.Leaving{}}})
	s.mu.Lock()
	s.leaving = true
	for _, stop := range s.stops {
		stop()
	}
	s.mu.Unlock()

	reported := make(chan struct{})
	go func() {
		s.running.Wait()
		close(reported)
	}()
	select {
	case <-reported:
	case <-time.After(leaveTimeout / 2):
	}
	s.sending.Lock()
	defer s.sending.Unlock()
	_ = s.stream.CloseSend() // it always returns nil
}

// start runs a lease in the background. The caller holds s.mu.
func (s *session) start(lease *pb.Lease) {
	a := s.assignment(lease.GetJob())
	if lease.GetKnown() != nil {
		a.known = wire.ToPartial(lease.GetKnown())
	}
	ctx, stop := context.WithCancel(a.ctx)
	s.stops[lease.GetId()] = stop
	shard, load := job.Shard{Range: wire.ToRange(lease.GetRange()), Known: a.known, Threads: s.Threads}, a.load
	s.running.Go(func() {
		defer stop()
		outcome := s.run(ctx, load, shard, lease.GetYieldAfter().AsDuration())
		outcome.Lease = lease.GetId()
		s.send(&pb.WorkRequest{Kind: &pb.WorkRequest_Outcome{Outcome: outcome}})
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.stops, lease.GetId())
	})
}

func (s *session) run(ctx context.Context, load *loading, shard job.Shard, yieldAfter time.Duration) *pb.Outcome {
	select {
	case <-ctx.Done():
		return nothingDone(shard)
	case <-load.done:
	}
	if errors.Is(load.err, errJobGone) {
		return nothingDone(shard)
	} else if load.err != nil {
		return s.failed(load.err, false)
	}
	began := time.Now()
	shard.Yield = func() bool { return time.Since(began) > yieldAfter }
	report, err := load.runner.Run(ctx, shard)
	took := time.Since(began)
	s.shards.Inc()
	s.busy.Add(took.Seconds())
	if err != nil {
		return s.failed(err, fault.IsInvalid(err))
	}
	report.Partial = scheduler.News(shard.Known, report.Partial)
	return &pb.Outcome{Report: wire.FromReport(report), Took: durationpb.New(took)}
}

func nothingDone(shard job.Shard) *pb.Outcome {
	return &pb.Outcome{Report: wire.FromReport(job.Report{Done: job.Range{Start: shard.Start, End: shard.Start}})}
}

func (s *session) failed(err error, invalid bool) *pb.Outcome {
	if s.ctx.Err() == nil {
		s.Log.Error("a shard failed", "error", err)
	}
	return &pb.Outcome{Failure: &pb.Failure{Reason: protocol.Clip(err.Error()), Invalid: invalid}}
}
