// Package rank computes simultaneous confidence intervals for ranks: given
// independent, normally distributed estimates with known standard errors, which
// ranks could each unit really hold?
package rank

import (
	"cmp"
	"context"
	"time"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Method is a way to build the intervals.
type Method string

// The methods. Full, Tukey and Stepdown guarantee the joint coverage; Ordered and
// Bracket can fall well short of it.
const (
	// Ordered tests the hypotheses whose blocks are runs of the sorted estimates.
	Ordered Method = "ordered"
	// Full tests every hypothesis.
	Full Method = "full"
	// Bracket bounds Ordered from both sides.
	Bracket Method = "bracket"
	// Tukey compares all pairs against one critical value.
	Tukey Method = "tukey"
	// Stepdown repeats Tukey on the pairs not yet told apart, and is never wider.
	Stepdown Method = "stepdown"
)

// ErrInvalid matches, through errors.Is, every error caused by the arguments.
var ErrInvalid = fault.ErrInvalid

// Options say what to compute. A zero field takes its default.
type Options struct {
	Method     Method        // default Ordered
	Alpha      float64       // one minus the joint confidence level; default 0.05
	Descending bool          // rank 1 is the largest estimate, not the smallest
	Seed       uint64        // of a simulated critical value; default 1
	Draws      int           // behind a simulated critical value; default 10,000
	Budget     time.Duration // for Full: stop then, with valid but inexact intervals
	Threads    int           // default all cores
}

// Interval is the ranks from Lower to Upper, inclusive and counted from 1.
type Interval struct{ Lower, Upper int }

// Result holds one entry for each unit, in the order given.
type Result struct {
	// Ranks are those of the estimates. Ties share the lowest.
	Ranks     []int
	Intervals []Interval
	// Inner is the ranks shown to be possible, for Bracket and Full. The method's
	// exact intervals lie between Inner and Intervals.
	Inner []Interval
	// Exact says that Intervals are the method's own, not a bound around them.
	Exact bool
	// Guaranteed says that the method promises that all the intervals hold at
	// once with probability 1 - Alpha.
	Guaranteed bool
}

// Intervals ranks the units with the given estimates and standard errors. An se
// of 0 marks a known value. If ctx ends first, it returns the cause and no result.
func Intervals(ctx context.Context, estimates, ses []float64, opts Options) (*Result, error) {
	if opts.Threads < 0 {
		return nil, fault.Invalidf("threads must not be negative; got %d", opts.Threads)
	}
	spec := job.DefaultSpec()
	spec.Method = cmp.Or(job.Method(opts.Method), spec.Method)
	spec.Alpha, spec.Seed, spec.Draws = cmp.Or(opts.Alpha, spec.Alpha), cmp.Or(opts.Seed, spec.Seed), cmp.Or(opts.Draws, spec.Draws)
	spec.Descending, spec.Budget, spec.CoverageDraws = opts.Descending, opts.Budget, 0

	plan, err := job.NewPlan(spec, job.Table{Names: make([]string, len(estimates)), Estimates: estimates, SEs: ses})
	if err != nil {
		return nil, err
	}
	found, err := embedded.Run(ctx, plan, embedded.Options{Threads: opts.Threads})
	if err != nil {
		return nil, err
	}
	r := &Result{
		Intervals: intervals(found.Intervals), Inner: intervals(found.Inner),
		Exact: found.Exact, Guaranteed: found.Guaranteed(),
	}
	for _, rank := range found.Rank {
		r.Ranks = append(r.Ranks, int(rank))
	}
	return r, nil
}

func intervals(b merge.Bounds) []Interval {
	var all []Interval
	for k, lower := range b.Lower {
		all = append(all, Interval{int(lower), int(b.Upper[k])})
	}
	return all
}
