package job

import (
	"context"
	"fmt"
	"time"

	"github.com/rankspan/rankspan/pkg/hypspace"
)

// The counters of binaryMethod.
const (
	unrejectedCounter = iota
	decidedCounter
	binaryCounters
)

// binaryMethod decides and counts every hypothesis. An index is its code.
type binaryMethod struct{ built handover[hypspace.Binary] }

func (binaryMethod) plan(p *Plan) (Shape, error) {
	shape, err := codeShape(p)
	shape.Counters = binaryCounters
	return shape, err
}

func (m binaryMethod) tables(ctx context.Context, p *Plan, threads int) (*hypspace.Binary, error) {
	return m.built.take(func() (*hypspace.Binary, error) { return hypspace.NewBinary(ctx, p.sample, p.Critical, threads) })
}

func (m binaryMethod) forecast(ctx context.Context, p *Plan, threads int) (time.Duration, error) {
	const (
		quickUnits = 55 // no smaller table takes more than some minutes
		step       = 10 // nanoseconds. Tables and machines differ by a factor of some two
	)
	if p.sample.Len() <= quickUnits {
		return 0, nil
	}
	codes, err := m.tables(ctx, p, threads)
	if err != nil {
		return 0, err
	}
	defer m.built.leave(codes)
	return time.Duration(codes.Work() * step), nil
}

func (m binaryMethod) open(ctx context.Context, p *Plan, threads int) (runFunc, error) {
	codes, err := m.tables(ctx, p, threads)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, s Shard) (Partial, uint64, error) {
		found, count, err := codes.Scan(ctx, s.scanned())
		counts := []uint64{unrejectedCounter: count.Unrejected, decidedCounter: count.Decided}
		return Partial{Inner: found.Bounds, Counts: counts}, found.End, err
	}, nil
}

func (binaryMethod) finish(_ context.Context, p *Plan, f merged, r *Result) error {
	total, decided, unrejected := hypspace.Codes(p.sample.Len()), f.Count(decidedCounter), f.Count(unrejectedCounter)
	if decided != total {
		return fmt.Errorf("the job's reports decide %d hypotheses, but there are %d: a range was lost or counted twice", decided, total)
	}
	// The hypothesis with no equalities is never rejected.
	if unrejected < 1 || unrejected > total {
		return fmt.Errorf("the job's reports count %d of %d hypotheses as unrejected, which cannot be", unrejected, total)
	}
	r.Hypotheses = &HypothesisCount{Total: total, Unrejected: unrejected}
	return p.setIntervals(r, f.Inner)
}

// Bulk is the least shard that a driver should cut while that leaves work for all its
// threads, or 0. Binary's time grows far more slowly than a shard does, up to one batch of
// its families. The grain cannot say so, since it fixes the ranges of a stored plan's tasks.
func (p *Plan) Bulk() uint64 {
	const batchCodes, fewestShards = 1 << 45, 32
	if p.Spec.Algorithm != Binary {
		return 0
	}
	return min(batchCodes, p.Shape.Size/fewestShards)
}
