package main

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/input/design"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/random"
	"github.com/rankspan/rankspan/pkg/merge"
)

// findings is what the study measures for one design.
type findings struct {
	design          design.Design
	study           []job.Performance
	plain, adjusted comparison // the bracket's inner intervals against its outer ones
	tukey           comparison // against ordered
	first           answers    // for the figure
}

// answers are the results for one table.
type answers struct{ ordered, full, tukey, plain, adjusted *job.Result }

func compute(ctx context.Context, table job.Table, m job.Method, change func(*job.Spec)) (*job.Result, error) {
	spec := job.DefaultSpec()
	spec.Method, spec.CoverageDraws = m, 0
	change(&spec)
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		return nil, err
	}
	return embedded.Run(ctx, plan, embedded.Options{})
}

func measure(ctx context.Context, d design.Design, draws int) (*findings, error) {
	truth, err := d.Table()
	if err != nil {
		return nil, err
	}
	r, err := compute(ctx, truth, job.Simulate, func(s *job.Spec) { s.Study = &job.Study{Methods: studied, Tables: draws} })
	if err != nil {
		return nil, err
	}
	f, stream := &findings{design: d, study: r.Study}, random.New(job.DefaultSeed, random.Tables)
	for draw := range draws {
		table := truth
		table.Estimates = slices.Clone(truth.Estimates)
		stream.Seek(uint64(draw))
		for k, se := range table.SEs {
			table.Estimates[k] += se * stream.NormFloat64()
		}
		a, err := answer(ctx, table, draw == 0)
		if err != nil {
			return nil, err
		}
		if draw == 0 {
			f.first = a
		}
		f.plain.add(a.plain.Inner, a.plain.Intervals)
		f.adjusted.add(a.adjusted.Inner, a.adjusted.Intervals)
		f.tukey.add(a.tukey.Intervals, a.ordered.Intervals)
	}
	return f, nil
}

func answer(ctx context.Context, table job.Table, withFull bool) (a answers, err error) {
	next := func(m job.Method, unadjusted bool) (r *job.Result) {
		if err == nil {
			r, err = compute(ctx, table, m, func(s *job.Spec) { s.Unadjusted = unadjusted })
		}
		return r
	}
	a.ordered, a.tukey = next(job.Ordered, false), next(job.Tukey, false)
	a.plain, a.adjusted = next(job.Bracket, true), next(job.Bracket, false)
	if withFull {
		a.full = next(job.Full, false)
	}
	return a, err
}

// comparison sets some intervals against others. Each slice has an entry for each table.
type comparison struct {
	same, narrower, wider []float64 // shares of the units
	apart                 distances // the largest between two matching ends
}

func (c *comparison) add(these, others merge.Bounds) {
	var same, narrower, wider float64
	var apart int32
	for k := range these.Lower {
		below, above := these.Lower[k]-others.Lower[k], others.Upper[k]-these.Upper[k]
		apart = max(apart, below, -below, above, -above)
		switch {
		case below == 0 && above == 0:
			same++
		case below+above > 0:
			narrower++
		case below+above < 0:
			wider++
		}
	}
	n := float64(these.Len())
	c.same, c.narrower, c.wider = append(c.same, same/n), append(c.narrower, narrower/n), append(c.wider, wider/n)
	c.apart = append(c.apart, apart)
}

// String is two cells: the mean and least share of intervals that are the same, and the distance.
func (c comparison) String() string {
	return fmt.Sprintf("%.0f%% (%.0f%%) | %v", 100*mean(c.same), 100*slices.Min(c.same), c.apart)
}

type distances []int32

// String is the median and the maximum.
func (d distances) String() string {
	sorted := slices.Sorted(slices.Values(d))
	return fmt.Sprintf("%d (%d)", sorted[len(d)/2], sorted[len(d)-1])
}

func mean(shares []float64) float64 { return stat.Mean(shares, nil) }
