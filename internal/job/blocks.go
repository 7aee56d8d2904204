package job

import (
	"context"
	"time"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/pkg/hypspace"
)

// blockGrain is a quarter of a block's parts. A search of one part is nearly as dear as a
// search of all, so finer shards would multiply the work on the hardest blocks.
const blockGrain = 64

// blocksMethod checks the blocks that the bracket leaves in doubt. An index is a
// block and a part of its sub-partitions. All blocks are numbered, so that a
// stored plan does not depend on how tight the bracket is.
type blocksMethod struct{ built handover[hypspace.Blocks] }

func (blocksMethod) plan(p *Plan) (Shape, error) {
	n := p.sample.Len()
	if n > hypspace.MaxBlockUnits {
		return Shape{}, fault.Invalidf("algorithm blocks tabulates the LR of every block, which allows %d units; the table has %d. %s",
			hypspace.MaxBlockUnits, n, useAuto)
	}
	return Shape{Size: hypspace.BlockChecks(n), Grain: blockGrain, Measure: Steps}, nil
}

func (m blocksMethod) tables(ctx context.Context, p *Plan) (*hypspace.Blocks, error) {
	return m.built.take(func() (*hypspace.Blocks, error) { return hypspace.NewBlocks(ctx, p.sample, p.Critical) })
}

func (m blocksMethod) forecast(ctx context.Context, p *Plan, _ int) (time.Duration, error) {
	const (
		quickUnits = 1000 // no smaller table takes more than some minutes
		step       = 1.5  // nanoseconds. Tables and machines differ by a factor of some two
	)
	if p.sample.Len() <= quickUnits {
		return 0, nil
	}
	blocks, err := m.tables(ctx, p)
	if err != nil {
		return 0, err
	}
	defer m.built.leave(blocks)
	steps, err := blocks.Work(ctx)
	return time.Duration(steps * step), err
}

func (m blocksMethod) open(ctx context.Context, p *Plan, _ int) (runFunc, error) {
	blocks, err := m.tables(ctx, p)
	if err != nil {
		return nil, err
	}
	return scanning(blocks.Scan), nil
}

func (blocksMethod) finish(_ context.Context, p *Plan, f merged, r *Result) error {
	return p.setIntervals(r, f.Inner)
}
