package job

import (
	"context"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/distinct"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// certify chooses the margins of a job that runs or studies Distinct. It returns nil
// where Tukey's thresholds are the smaller, which it judges from the se alone.
func (p *Plan) certify() *distinct.Certificate {
	if !p.Spec.runs(BreaksTies) {
		return nil
	}
	if c, narrower := distinct.Choose(p.Table.SEs, p.Spec.Alpha); narrower {
		return &c
	}
	return nil
}

func distinctSteps(p *Plan) method {
	if p.Certificate == nil {
		return pairwiseMethod{}
	}
	return distinctMethod{}
}

// FellBack reports whether Distinct ran Stepdown, which keeps its promise too.
func (r *Result) FellBack() bool {
	return r.Spec.Method == Distinct && len(r.Groups) == 0 && r.Certificate == nil
}

// distinctMethod applies the plan's margins, in one shard.
type distinctMethod struct{}

func (distinctMethod) plan(p *Plan) (Shape, error) {
	return Shape{Size: 1, Measure: Steps}, fault.Invalid(p.Certificate.Check(p.Table.SEs, p.Spec.Alpha))
}

func (distinctMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	return whole(func(context.Context, int) (Partial, error) { return Partial{Inner: p.applyMargins()}, nil }), nil
}

func (p *Plan) applyMargins() merge.Bounds {
	estimates := make([]float64, p.sample.Len())
	for k := range estimates {
		estimates[k] = p.sample.Estimate(k)
	}
	return byPosition(p.Certificate, p.sample).Intervals(estimates)
}

func (distinctMethod) finish(_ context.Context, p *Plan, f merged, r *Result) error {
	r.Certificate = p.Certificate
	return p.setIntervals(r, f.Inner)
}

// byPosition moves a certificate, if there is one, from the rows of a table to the positions of its sample.
func byPosition(c *distinct.Certificate, s *lr.Sample) *distinct.Certificate {
	if c == nil {
		return nil
	}
	rows := make([]int, s.Len())
	for k := range rows {
		rows[k] = s.Row(k)
	}
	moved := *c
	moved.Own, moved.Other, moved.Cut = data.Pick(c.Own, rows), data.Pick(c.Other, rows), data.Pick(c.Cut, rows)
	return &moved
}
