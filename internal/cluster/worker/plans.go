package worker

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// sparePlans is how many plans a worker keeps besides one for each thread.
const sparePlans = 16

// errJobGone means that the leader is about to say so, or to go itself.
var errJobGone = errors.New("the job's plan is no longer there")

// assignment is what a session holds of one job. The session's mutex guards it.
type assignment struct {
	ctx    context.Context
	forget context.CancelFunc
	known  job.Partial
	load   *loading // nil once it has made room for others
}

// loading is a plan on its way. The other fields may be read once done is closed.
type loading struct {
	done   chan struct{}
	runner *job.Runner
	err    error
}

func (l *loading) failed() bool {
	select {
	case <-l.done:
		return l.err != nil
	default:
		return false
	}
}

// assignment returns a job whose plan is loaded or loading. The caller holds s.mu.
func (s *session) assignment(number uint64) *assignment {
	a := s.jobs[number]
	if a == nil {
		a = &assignment{}
		a.ctx, a.forget = context.WithCancel(s.ctx)
		s.jobs[number] = a
	}
	if a.load == nil || a.load.failed() {
		load := &loading{done: make(chan struct{})}
		a.load = load
		go func() {
			defer close(load.done)
			load.runner, load.err = s.fetch(a.ctx, number)
		}()
	}
	s.recent = append(slices.DeleteFunc(s.recent, func(other *assignment) bool { return other == a || other.ctx.Err() != nil }), a)
	if len(s.recent) > s.Threads+sparePlans {
		s.recent[0].load, s.recent = nil, s.recent[1:]
	}
	return a
}

func (s *session) fetch(ctx context.Context, number uint64) (*job.Runner, error) {
	stream, err := s.service.GetPlan(ctx, &pb.GetPlanRequest{Job: number})
	var whole *pb.GetPlanResponse
	if err == nil {
		whole, err = chunk.Join(stream.Recv, nil)
	}
	switch status.Code(err) {
	case codes.OK:
	case codes.NotFound, codes.Unavailable, codes.Canceled:
		return nil, errJobGone
	default:
		return nil, fmt.Errorf("cannot fetch the plan: %w", err)
	}
	plan, err := wire.ToPlan(whole.GetPlan())
	if err != nil {
		return nil, fmt.Errorf("release %s cannot run the plan: %w", s.Release, err)
	}
	return job.NewRunner(plan), nil
}
