package job

import (
	"context"
	"math"

	"github.com/rankspan/rankspan/internal/method/random"
	"github.com/rankspan/rankspan/pkg/merge"
)

// trials runs methods on tables drawn around a plan's table, taken as the truth.
// Units are held by the truth's sorted position, so row order changes no draw.
type trials struct {
	truth  *Plan
	ses    []float64
	basis  Basis        // of the job on each table
	ranks  merge.Bounds // the true ones; units with equal true values share a set
	untied merge.Bounds // the true ranks, with ties broken by position
}

// outcome is how one method did on one table.
type outcome struct {
	covered bool   // every interval holds the true ranks that its method promises
	width   uint64 // upper - lower, summed over the units
}

func newTrials(truth *Plan) *trials {
	s := truth.sample
	t := &trials{truth: truth, ses: make([]float64, s.Len()), ranks: merge.Points(s.Len()), untied: merge.Points(s.Len())}
	t.basis = Basis{Critical: truth.Critical, Certificate: byPosition(truth.Certificate, s)}
	start := 0
	for k := range s.Len() {
		t.ses[k] = s.SE(k)
		if k+1 == s.Len() || s.Estimate(k+1) != s.Estimate(k) {
			t.ranks.AddBlock(start, k+1)
			start = k + 1
		}
	}
	return t
}

// run draws the tables numbered by a shard, and gives visit each one's outcome
// under each spec. It returns the end of the tables that it finished.
func (t *trials) run(ctx context.Context, s Shard, specs []Spec, visit func(spec int, o outcome)) (uint64, error) {
	stream := random.New(t.truth.Spec.Seed, random.Tables)
	outcomes := make([]outcome, len(specs))
	for draw := s.Start; draw < s.End; draw++ {
		if draw > s.Start && s.over(ctx) {
			return draw, nil
		}
		stream.Seek(draw)
		table := t.draw(stream)
		for k, spec := range specs {
			r, err := t.basis.solve(ctx, spec, table)
			if r == nil {
				return draw, err
			}
			outcomes[k] = t.judge(spec.Method, r.Intervals)
		}
		for k, o := range outcomes {
			visit(k, o)
		}
	}
	return s.End, nil
}

func (t *trials) draw(stream random.Stream) Table {
	table := Table{Names: make([]string, len(t.ses)), Estimates: make([]float64, len(t.ses)), SEs: t.ses}
	for k, se := range t.ses {
		estimate := t.truth.sample.Estimate(k) + float64(se*stream.NormFloat64())
		table.Estimates[k] = min(max(estimate, -math.MaxFloat64), math.MaxFloat64)
	}
	return table
}

func (t *trials) judge(m Method, intervals merge.Bounds) outcome {
	promised := t.ranks
	if m.Has(BreaksTies) {
		promised = t.untied
	}
	o := outcome{covered: intervals.Contains(promised)}
	for k, lower := range intervals.Lower {
		o.width += uint64(intervals.Upper[k] - lower)
	}
	return o
}

// trialSpec is the spec that runs a method on one of p's simulated tables.
func (p *Plan) trialSpec(m Method) Spec {
	spec := DefaultSpec()
	spec.Method, spec.Alpha, spec.Seed, spec.Draws, spec.CoverageDraws = m, p.Spec.Alpha, p.Spec.Seed, p.Spec.Draws, 0
	spec.Unadjusted = p.Spec.Unadjusted && m == Bracket
	return spec
}

// sibling plans another job on a basis: one with the same alpha, and the same se in the same rows.
func (b Basis) sibling(spec Spec, table Table) (*Plan, error) {
	other, err := checked(spec, table)
	if err != nil {
		return nil, err
	}
	return other, other.number(b)
}

// solve runs a sibling job on this goroutine. If ctx ends first, the result is nil.
func (b Basis) solve(ctx context.Context, spec Spec, table Table) (*Result, error) {
	other, err := b.sibling(spec, table)
	if err != nil {
		return nil, err
	}
	report, err := NewRunner(other).Run(ctx, Shard{Range: other.Shape.Whole()})
	if err != nil || report.Done != other.Shape.Whole() {
		return nil, err
	}
	var fold Fold
	fold.Add(report)
	return other.Result(context.WithoutCancel(ctx), &fold, 1)
}
