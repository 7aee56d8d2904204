package server

import (
	"context"
	"errors"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// watchInterval is how often a watcher hears of progress. It hears of the end at once.
const watchInterval = 250 * time.Millisecond

type jobService struct {
	pb.UnimplementedJobServiceServer
	*Server
}

// refusal gives the ledger's reason, if there is one, its gRPC code.
func refusal(id string, reason error) error {
	code := codes.FailedPrecondition
	switch {
	case reason == nil:
		return nil
	case errors.Is(reason, ledger.ErrNotFound):
		code = codes.NotFound
	case errors.Is(reason, ledger.ErrClash):
		code = codes.AlreadyExists
	case errors.Is(reason, ledger.ErrFull):
		code = codes.ResourceExhausted
	}
	return status.Errorf(code, "job %s: %v", protocol.Clip(id), reason)
}

// find shows view the job with the given id, on a leader that a majority still follows.
func (s jobService) find(ctx context.Context, id string, view func(*ledger.Job)) (*leader, error) {
	l, err := s.confirmed(ctx)
	if err != nil {
		return nil, err
	}
	s.store.Read(func(stored *ledger.Ledger) {
		if j := stored.Find(id); j != nil {
			view(j)
		} else {
			err = refusal(id, ledger.ErrNotFound)
		}
	})
	return l, err
}

// describe needs the locks of both the scheduler and the ledger.
func describe(s *scheduler.Scheduler, j *ledger.Job) *pb.JobStatus {
	leases, waiting := s.Activity(scheduler.JobID(j.Number))
	described := &pb.JobStatus{
		Id: j.GetId(), State: j.GetState(), Method: j.GetMethod(), Algorithm: j.GetAlgorithm(), Units: j.GetShape().GetUnits(),
		Submitted: j.GetSubmitted(), Progress: j.Measure(), Failure: j.GetFailure(), Budget: j.GetShape().GetBudget(),
		Leases: uint32(leases), WaitingForWorkers: waiting && j.Running(),
	}
	if described.WaitingForWorkers {
		described.WaitingFor = waitingFor(ledger.Needs(j.StoredJob))
	}
	return described
}

// look shows view the scheduler and the ledger at one moment.
func (l *leader) look(view func(*scheduler.Scheduler, *ledger.Ledger)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.store.Read(func(stored *ledger.Ledger) { view(l.scheduler, stored) })
}

func (s jobService) GetStatus(ctx context.Context, request *pb.GetStatusRequest) (*pb.GetStatusResponse, error) {
	l, err := s.confirmed(ctx)
	if err != nil {
		return nil, err
	}
	id := request.GetJobId()
	response := &pb.GetStatusResponse{Leader: s.config.Store.ID, Nodes: l.nodes()}
	l.look(func(sched *scheduler.Scheduler, stored *ledger.Ledger) {
		for _, j := range stored.Jobs() {
			if id == "" || j.GetId() == id {
				response.Jobs = append(response.Jobs, describe(sched, j))
			}
		}
		for _, w := range sched.Workers() {
			response.Workers = append(response.Workers, &pb.WorkerStatus{Name: w.Name, Threads: uint32(w.Threads), Leases: uint32(w.Leases), Format: w.Format})
		}
	})
	if id != "" && len(response.Jobs) == 0 {
		return nil, refusal(id, ledger.ErrNotFound)
	}
	return response, nil
}

func (s jobService) Watch(request *pb.WatchRequest, stream pb.JobService_WatchServer) error {
	var number uint64
	l, err := s.find(stream.Context(), request.GetJobId(), func(j *ledger.Job) { number = j.Number })
	if err != nil {
		return err
	}
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	for last := (*pb.JobStatus)(nil); ; {
		var now *pb.JobStatus
		var jobEnded <-chan struct{}
		l.look(func(sched *scheduler.Scheduler, stored *ledger.Ledger) {
			if j := stored.Job(number); j != nil {
				now, jobEnded = describe(sched, j), l.jobEnded
			}
		})
		if now == nil {
			return refusal(request.GetJobId(), ledger.ErrNotFound)
		}
		if !proto.Equal(now, last) {
			if err := stream.Send(&pb.WatchResponse{Job: now}); err != nil || now.GetState() != pb.JobState_JOB_STATE_RUNNING {
				return err
			}
		}
		last = now
		select {
		case <-stream.Context().Done():
			return status.FromContextError(stream.Context().Err()).Err()
		case <-l.ctx.Done():
			return unavailable(context.Cause(l.ctx))
		case <-jobEnded:
		case <-ticker.C:
		}
	}
}

func (s jobService) GetResult(request *pb.GetResultRequest, stream pb.JobService_GetResultServer) error {
	var (
		state  pb.JobState
		result [][]byte
		needs  uint32
		source *pb.Source
	)
	_, err := s.find(stream.Context(), request.GetJobId(), func(j *ledger.Job) {
		state, result, needs, source = j.GetState(), j.GetResult(), j.GetRequestFormat(), j.GetSource()
	})
	if err != nil {
		return err
	}
	if state != pb.JobState_JOB_STATE_DONE {
		return status.Errorf(codes.FailedPrecondition, "job %s has no result: its state is %s", request.GetJobId(), protocol.StateName(state))
	}
	reads := max(request.GetFormat(), wire.FirstFormat)
	if reads < needs {
		return status.Errorf(codes.FailedPrecondition, "job %s has options that this client would ignore: they need format %d, and it reads only format %d; upgrade rankspan",
			request.GetJobId(), needs, reads)
	}
	if source != nil && reads > wire.FirstFormat {
		if err := stream.Send(&pb.GetResultResponse{Result: &pb.Result{Table: &pb.Table{Source: source}}}); err != nil {
			return err
		}
	}
	for _, piece := range result {
		if err := stream.Send(&pb.GetResultResponse{Result: chunk.Wrap[pb.Result](piece)}); err != nil {
			return err
		}
	}
	return nil
}

func (s jobService) Cancel(ctx context.Context, request *pb.CancelRequest) (*pb.CancelResponse, error) {
	end := &pb.EndJob{State: pb.JobState_JOB_STATE_CANCELLED}
	l, err := s.find(ctx, request.GetJobId(), func(j *ledger.Job) { end.Job = j.Number })
	if err != nil {
		return nil, err
	}
	return &pb.CancelResponse{}, l.end(end)
}

func (s jobService) Delete(ctx context.Context, request *pb.DeleteRequest) (*pb.DeleteResponse, error) {
	var number uint64
	l, err := s.find(ctx, request.GetJobId(), func(j *ledger.Job) { number = j.Number })
	if err != nil {
		return nil, err
	}
	outcome, err := l.commit(&pb.Command{Kind: &pb.Command_Delete{Delete: number}})
	if err != nil {
		return nil, err
	}
	return &pb.DeleteResponse{}, refusal(request.GetJobId(), outcome.Refusal)
}
