// Package rank computes simultaneous confidence intervals for ranks: given estimates
// with standard errors, or scores, matches or counts, which ranks could each unit really hold?
package rank

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Method is a way to build the intervals.
type Method string

// The methods. Ordered and Bracket can fall well short of the joint coverage, which
// the others guarantee. Tukey, Stepdown and Holm take every kind of Data.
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
	// Distinct assumes that no two true values are equal, and is usually the narrowest with a guarantee.
	Distinct Method = "distinct"
	// Holm compares all pairs by their p-values, with no simulation.
	Holm Method = "holm"
)

// Side is the one end of the intervals to bound.
type Side string

// The sides.
const (
	LowerSide Side = "lower" // every Upper is the last rank
	UpperSide Side = "upper" // every Lower is 1
)

// ErrInvalid matches, through errors.Is, every error caused by the arguments.
var ErrInvalid = fault.ErrInvalid

// Options say what to compute. A zero field takes its default.
type Options struct {
	Method     Method        // default Ordered for Intervals, and see Of
	Alpha      float64       // one minus the joint confidence level; default 0.05
	Descending bool          // rank 1 is the largest estimate, not the smallest
	Seed       uint64        // of a simulated critical value; default 1
	Draws      int           // behind a simulated critical value; default 10,000
	Budget     time.Duration // for Full: stop then, with valid but inexact intervals
	Threads    int           // default all cores
	Marginal   bool          // for Tukey, Stepdown and Holm: each interval holds alone
	Side       Side          // for the same; default both
}

// Interval is the ranks from Lower to Upper, inclusive and counted from 1.
type Interval struct{ Lower, Upper int }

// Result holds one entry for each unit, in the order given.
type Result struct {
	// Names, Estimates and SEs are set by Of.
	Names          []string
	Estimates, SEs []float64
	// Ranks are those of the estimates. Ties share the lowest.
	Ranks     []int
	Intervals []Interval
	// Inner is the ranks shown to be possible, for Bracket and Full. The method's
	// exact intervals lie between Inner and Intervals.
	Inner []Interval
	// Exact says that Intervals are the method's own, not a bound around them.
	Exact bool
	// Guaranteed says that the method promises that all the intervals hold at
	// once with probability 1 - Alpha, under Assumptions.
	Guaranteed  bool
	Assumptions []string
	// Warnings say what was left out, and where the data are too few or too skewed for the method.
	Warnings []string
}

// Intervals ranks the units with the given estimates and standard errors. An se
// of 0 marks a known value. If ctx ends first, it returns the cause and no result.
func Intervals(ctx context.Context, estimates, ses []float64, opts Options) (*Result, error) {
	found, err := run(ctx, job.Table{Names: make([]string, len(estimates)), Estimates: estimates, SEs: ses}, opts, nil)
	if err != nil {
		return nil, err
	}
	return result(found), nil
}

// Of is Intervals for any kind of data. Its default method is Holm for Scores and Counts,
// and otherwise Stepdown. Units come in order of first appearance. If some are named,
// the result has only those, and their intervals hold together.
func Of(ctx context.Context, d Data, opts Options, only ...string) (*Result, error) {
	if d == nil {
		return nil, fault.Invalidf("there is no data")
	}
	table, err := d.table()
	if err != nil {
		return nil, err
	}
	opts.Method = cmp.Or(opts.Method, Method(table.Evidence.Kind.Describe().Default), Stepdown)
	found, err := run(ctx, table, opts, only)
	if err != nil {
		return nil, err
	}
	r := result(found)
	r.Names, r.Estimates, r.SEs = table.Names, table.Estimates, table.SEs
	if rows := found.Reported(); rows != nil {
		r.Names, r.Estimates, r.SEs = data.Pick(r.Names, rows), data.Pick(r.Estimates, rows), data.Pick(r.SEs, rows)
		r.Ranks, r.Intervals = data.Pick(r.Ranks, rows), data.Pick(r.Intervals, rows)
	}
	return r, nil
}

func run(ctx context.Context, table job.Table, opts Options, only []string) (*job.Result, error) {
	if opts.Threads < 0 {
		return nil, fault.Invalidf("threads must not be negative; got %d", opts.Threads)
	}
	spec := job.DefaultSpec()
	spec.Method = cmp.Or(job.Method(opts.Method), spec.Method)
	spec.Alpha, spec.Seed, spec.Draws = cmp.Or(opts.Alpha, spec.Alpha), cmp.Or(opts.Seed, spec.Seed), cmp.Or(opts.Draws, spec.Draws)
	spec.Descending, spec.Budget, spec.CoverageDraws = opts.Descending, opts.Budget, 0
	spec.Marginal, spec.Side, spec.Only = opts.Marginal, job.Side(opts.Side), only
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		return nil, err
	}
	return embedded.Run(ctx, plan, embedded.Options{Threads: opts.Threads})
}

func result(found *job.Result) *Result {
	r := &Result{
		Intervals: intervals(found.Intervals), Inner: intervals(found.Inner),
		Exact: found.Exact, Guaranteed: found.Guaranteed(), Assumptions: found.Assumptions(),
		Warnings: found.Warnings(),
	}
	for _, rank := range found.Rank {
		r.Ranks = append(r.Ranks, int(rank))
	}
	for _, s := range found.Table.Skipped {
		r.Warnings = append(r.Warnings, fmt.Sprintf("left out %q: %s", s.Name, s.Reason))
	}
	return r
}

func intervals(b merge.Bounds) []Interval {
	var all []Interval
	for k, lower := range b.Lower {
		all = append(all, Interval{int(lower), int(b.Upper[k])})
	}
	return all
}
