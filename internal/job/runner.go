package job

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
)

// Shard is a piece of a job for one call of Run.
type Shard struct {
	Range
	// Known is the job's merged bounds when the shard was cut, or any part of them.
	// A method may skip what they settle. It must not change them.
	Known Partial
	// Threads is how many threads the shard may use for work that cannot be split into shards.
	Threads int
	// Yield, if not nil, says that the shard has had its time. It is about as dear
	// as reading the clock. Once it is true, Run returns at the next convenient
	// index, having finished at least one.
	Yield func() bool
}

// yielded is Yield, or false where there is none.
func (s Shard) yielded() bool { return s.Yield != nil && s.Yield() }

// over reports whether the shard should stop at the next convenient index.
func (s Shard) over(ctx context.Context) bool { return ctx.Err() != nil || s.yielded() }

// Runner runs shards of one plan. It is safe for concurrent use, and the first
// shard builds the tables that all share.
type Runner struct {
	plan *Plan
	// opened holds one value, which a shard takes and puts back: nil until the tables are built.
	opened chan runFunc
}

// NewRunner returns a runner for the plan.
func NewRunner(p *Plan) *Runner {
	r := &Runner{p, make(chan runFunc, 1)}
	r.opened <- nil
	return r
}

// open returns the shared runFunc. If ctx ends while it builds the tables, the next shard starts again.
func (r *Runner) open(ctx context.Context, threads int) (run runFunc, err error) {
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case run = <-r.opened:
	}
	defer func() { r.opened <- run }()
	if run != nil {
		return run, nil
	}
	return r.plan.method.open(ctx, r.plan, threads)
}

// Run works through the shard from its start. The report's Done is the part that
// it finished: all of it, unless the shard yielded or ctx ended. The end of ctx
// stops it promptly and is no error: the report is valid, though Done may be
// empty. The driver hands out the rest again.
func (r *Runner) Run(ctx context.Context, s Shard) (report Report, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			report, err = Report{}, fmt.Errorf("shard [%d, %d) panicked: %v\n%s", s.Start, s.End, cause, debug.Stack())
		}
	}()
	if s.Start >= s.End {
		return Report{}, fmt.Errorf("shard [%d, %d) is empty", s.Start, s.End)
	}
	if err := r.plan.Shape.Check(Report{s.Range, s.Known}); err != nil {
		return Report{}, fmt.Errorf("bad shard: %w", err)
	}
	s.Threads = max(s.Threads, 1)
	run, err := r.open(ctx, s.Threads)
	if err != nil && errors.Is(err, ctx.Err()) {
		return Report{Done: Range{s.Start, s.Start}}, nil
	}
	if err != nil {
		return Report{}, err
	}
	partial, end, err := run(ctx, s)
	if err != nil {
		return Report{}, err
	}
	return Report{Range{s.Start, end}, partial}, nil
}
