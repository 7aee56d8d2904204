package job

import (
	"context"
	"errors"
)

var errContradiction = errors.New("the inner bounds reach beyond the outer ones")

// method is the three steps of one way to answer a request.
type method interface {
	// plan sets Size, Grain, Counters and Measure, or refuses with fault.ErrInvalid.
	// Every process repeats it, so it is cheap, and a pure function of the plan's
	// spec, table and basis. Stored plans rely on what an index means:
	// that never changes between releases.
	plan(p *Plan) (Shape, error)
	// open builds what all shards in a process share, on up to so many threads. If that
	// is slow, it fails with ctx's error when ctx ends. What it builds does not keep ctx.
	open(ctx context.Context, p *Plan, threads int) (runFunc, error)
	// finish fills in the result. If that is slow, it fails with ctx's error when ctx ends.
	finish(ctx context.Context, p *Plan, f merged, r *Result) error
}

// merged is a job's fold, and the threads that may turn it into the result.
type merged struct {
	*Fold
	threads int
}

// runFunc runs [s.Start, end) under the contract of Runner.Run.
type runFunc func(ctx context.Context, s Shard) (found Partial, end uint64, err error)

// whole is the runFunc of a method with one index. Compute returns an error when ctx ends.
func whole(compute func(ctx context.Context, threads int) (Partial, error)) runFunc {
	return func(ctx context.Context, s Shard) (Partial, uint64, error) {
		found, err := compute(ctx, s.Threads)
		if err != nil && errors.Is(err, ctx.Err()) {
			return Partial{}, s.Start, nil
		}
		return found, s.End, err
	}
}
