package job

import (
	"context"
	"errors"

	"github.com/rankspan/rankspan/internal/base/fault"
)

var errContradiction = errors.New("the inner bounds reach beyond the outer ones")

// method is the three steps of one way to answer a request.
type method interface {
	// plan sets Size, Grain, Counters and Measure, or refuses with fault.ErrInvalid.
	// Every process repeats it, so it is cheap, and a pure function of the plan's
	// spec, sample and critical values. Stored plans rely on what an index means:
	// that never changes between releases.
	plan(p *Plan) (Shape, error)
	// open builds what all shards in a process share, on up to so many threads. If that
	// is slow, it fails with ctx's error when ctx ends. What it builds does not keep ctx.
	open(ctx context.Context, p *Plan, threads int) (runFunc, error)
	// finish fills in the result.
	finish(p *Plan, f *Fold, r *Result) error
}

// runFunc runs [s.Start, end) under the contract of Runner.Run.
type runFunc func(ctx context.Context, s Shard) (found Partial, end uint64, err error)

func methodFor(s Spec) (method, error) {
	if s.Method != Ordered && s.Algorithm != Auto {
		return nil, fault.Invalidf("algorithm %q applies only to method ordered; the method is %q", s.Algorithm, s.Method)
	}
	switch s.Method {
	case Ordered:
		return orderedMethod(s.Algorithm)
	case Bracket:
		return bracketMethod{}, nil
	case Full:
		return fullMethod{}, nil
	case Tukey, Stepdown:
		return pairwiseMethod{stepdown: s.Method == Stepdown}, nil
	case Simulate:
		if s.Study != nil {
			return studyMethod{}, s.Study.validate()
		}
	case Test:
		if s.Hypothesis != nil {
			return hypothesisMethod{}, nil
		}
	}
	return nil, unknownMethod(s.Method)
}

func unknownMethod(m Method) error {
	return fault.Invalidf("unknown method %q: choose ordered, full, bracket, tukey or stepdown", m)
}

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
