package job

import (
	"context"
	"errors"
	"fmt"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/pairwise"
)

// pairwiseSolver outlives a job, because a study runs one job for each of its
// tables and they all need the same simulation.
var pairwiseSolver pairwise.Solver

func pairwiseSteps(p *Plan) method {
	switch s := p.Spec; {
	case !p.Table.Evidence.Plain() || s.Marginal || len(s.Only) > 0:
		return decideMethod{}
	case s.Side != BothSides:
		return oneSided{pairwiseMethod{}}
	case p.ShardedDraws:
		return drawsMethod{}
	}
	return pairwiseMethod{}
}

func (s Spec) pairwise() pairwise.Options {
	return pairwise.Options{Alpha: s.Alpha, Stepdown: s.Method != Tukey, Seed: s.Seed, Draws: s.Draws}
}

// pairwiseMethod is Tukey or Stepdown, in one shard. Its record is the critical value.
type pairwiseMethod struct{}

func (pairwiseMethod) plan(p *Plan) (Shape, error) {
	return Shape{Size: 1, Measure: Steps}, fault.Invalid(pairwise.Check(p.sample, p.Spec.pairwise()))
}

func (pairwiseMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	return whole(func(ctx context.Context, threads int) (Partial, error) {
		bounds, c, err := pairwiseSolver.Solve(ctx, p.sample, p.Spec.pairwise(), threads)
		return Partial{Inner: bounds, Records: Records{{Critical: new(CriticalValue(c))}}}, err
	}), nil
}

func (pairwiseMethod) finish(_ context.Context, p *Plan, f merged, r *Result) error {
	if len(f.Records) != 1 || f.Records[0].Critical == nil {
		return errors.New("the job's reports hold no critical value")
	}
	r.Critical = f.Records[0].Critical
	return p.setIntervals(r, f.Inner)
}

// Draws are sharded where they take seconds, and their records fit in a few MB.
const (
	minShardedUnits = 20_000
	maxShardedDraws = 100_000
)

func (p *Plan) worthShardingDraws() bool {
	return p.Spec.Method.Has(Decides) && p.Spec.Method != Holm && p.Table.Evidence.Plain() && !p.Spec.asksLess() &&
		p.sample.Len() >= minShardedUnits && p.Spec.Draws <= maxShardedDraws &&
		pairwise.Simulates(p.sample, p.Spec.pairwise())
}

// drawsMethod gives pairwiseMethod's answer, with an index for each draw. A draw's record is its stairs.
type drawsMethod struct{}

func (drawsMethod) plan(p *Plan) (Shape, error) {
	return Shape{Size: uint64(p.Spec.Draws), Measure: Draws}, fault.Invalid(pairwise.Check(p.sample, p.Spec.pairwise()))
}

func (drawsMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	simulation := pairwise.NewSimulation(p.sample, p.Spec.pairwise())
	return func(ctx context.Context, s Shard) (found Partial, end uint64, err error) {
		for end = s.Start; end < s.End && ctx.Err() == nil && (end == s.Start || !s.yielded()); end++ {
			found.Records = append(found.Records, Record{Index: end, Data: simulation.Draw(uint32(end))})
		}
		return found, end, nil
	}, nil
}

func (drawsMethod) finish(ctx context.Context, p *Plan, f merged, r *Result) error {
	stairs := make([][]byte, len(f.Records))
	for k, record := range f.Records {
		stairs[k] = record.Data
	}
	bounds, c, err := pairwise.NewSimulation(p.sample, p.Spec.pairwise()).Solve(ctx, stairs, f.threads)
	if err != nil {
		return fmt.Errorf("the job's draws give no answer: %w", err)
	}
	r.Critical = new(CriticalValue(c))
	return p.setIntervals(r, bounds)
}
