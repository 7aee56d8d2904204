package job

import (
	"context"

	"github.com/rankspan/rankspan/pkg/hypspace"
)

// levelsMethod goes from the most equalities to the fewest. An index is a
// hypothesis's rank in its level, plus the sizes of the levels before.
type levelsMethod struct{}

func (levelsMethod) plan(p *Plan) (Shape, error) { return codeShape(p) }

func (levelsMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	levels, err := hypspace.NewLevels(p.sample, p.Critical)
	if err != nil {
		return nil, err
	}
	return scanning(levels.Scan), nil
}

func (levelsMethod) finish(_ context.Context, p *Plan, f merged, r *Result) error {
	return p.setIntervals(r, f.Inner)
}
