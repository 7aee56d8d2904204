package job

import (
	"context"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/ordered"
	"github.com/rankspan/rankspan/pkg/hypspace"
)

func orderedSteps(p *Plan) method {
	switch p.Spec.Algorithm {
	case Binary:
		return binaryMethod{newHandover[hypspace.Binary]()}
	case Levels:
		return levelsMethod{}
	case Blocks:
		return blocksMethod{newHandover[hypspace.Blocks]()}
	}
	return autoMethod{}
}

// autoMethod solves the ordered space in one shard.
type autoMethod struct{}

func (autoMethod) plan(p *Plan) (Shape, error) {
	if n := p.sample.Len(); n > ordered.MaxCubicUnits && !p.Critical.Concave() {
		return Shape{}, fault.Invalidf("at alpha %v the critical values are not concave, so the exact solver takes cubic time "+
			"and at most %d units; the table has %d. Use an alpha of at most 0.21, or --method bracket",
			p.Spec.Alpha, ordered.MaxCubicUnits, n)
	}
	return Shape{Size: 1, Measure: Steps}, nil
}

func (autoMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	return whole(func(ctx context.Context, threads int) (Partial, error) {
		bounds, err := ordered.Solve(ctx, p.sample, p.Critical, threads)
		return Partial{Inner: bounds}, err
	}), nil
}

func (autoMethod) finish(_ context.Context, p *Plan, f merged, r *Result) error {
	return p.setIntervals(r, f.Inner)
}
