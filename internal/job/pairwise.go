package job

import (
	"context"
	"fmt"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/pairwise"
)

// pairwiseSolver outlives a job, because a study runs one job for each of its
// tables and they all need the same simulation.
var pairwiseSolver pairwise.Solver

// pairwiseMethod is Tukey or Stepdown, in one shard. Its figures are the critical
// value, its simulation error and its draws.
type pairwiseMethod struct{ stepdown bool }

func (m pairwiseMethod) options(s Spec) pairwise.Options {
	return pairwise.Options{Alpha: s.Alpha, Stepdown: m.stepdown, Seed: s.Seed, Draws: s.Draws}
}

func (m pairwiseMethod) plan(p *Plan) (Shape, error) {
	return Shape{Size: 1, Measure: Steps}, fault.Invalid(pairwise.Check(p.sample, m.options(p.Spec)))
}

func (m pairwiseMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	return whole(func(ctx context.Context, threads int) (Partial, error) {
		bounds, c, err := pairwiseSolver.Solve(ctx, p.sample, m.options(p.Spec), threads)
		return Partial{Inner: bounds, Figures: []float64{c.Value, c.StdError, float64(c.Draws)}}, err
	}), nil
}

func (pairwiseMethod) finish(p *Plan, f *Fold, r *Result) error {
	if len(f.Figures) != 3 {
		return fmt.Errorf("the job's reports hold no critical value: their figures are %v", f.Figures)
	}
	r.Critical = &CriticalValue{Value: f.Figures[0], StdError: f.Figures[1], Draws: int(f.Figures[2])}
	return p.setIntervals(r, f.Inner)
}
