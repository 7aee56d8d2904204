package job

import (
	"context"
	"time"

	"github.com/rankspan/rankspan/pkg/hypspace"
)

// The most units at which no table takes more than some minutes.
const (
	quickBinaryUnits = 52
	quickBlocksUnits = 1000
)

// A step of hypspace's estimates, in nanoseconds. Tables and machines differ by a factor of some two.
const (
	binaryStep = 10
	blocksStep = 1.5
)

// Forecast is roughly how long one core needs for an enumeration that algorithm auto could
// replace. It is 0 for any other job, and for a table too small to take long. It counts
// steps and reads no clock, so it is the same on every run and any number of threads. It
// fails as NewPlan does, or when ctx ends.
func Forecast(ctx context.Context, spec Spec, table Table, threads int) (time.Duration, error) {
	n := table.Len()
	if (spec.Algorithm != Binary || n <= quickBinaryUnits) && (spec.Algorithm != Blocks || n <= quickBlocksUnits) {
		return 0, nil
	}
	p, err := NewPlan(spec, table)
	if err != nil {
		return 0, err
	}
	if spec.Algorithm == Binary {
		codes, err := hypspace.NewBinary(ctx, p.sample, p.Critical, threads)
		if err != nil {
			return 0, err
		}
		return time.Duration(codes.Work() * binaryStep), nil
	}
	blocks, err := hypspace.NewBlocks(ctx, p.sample, p.Critical)
	if err != nil {
		return 0, err
	}
	steps, err := blocks.Work(ctx)
	return time.Duration(steps * blocksStep), err
}
