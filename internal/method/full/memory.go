package full

import (
	"context"
	"math"
)

// uncappedUnits is the most units whose stacks always fit in memory: they make under
// n²/2 marks for a line.
const uncappedUnits = 10_000

// allowance caps the marks of the stacks, at four bytes each.
type allowance struct {
	line, flank int // for a line's checkpoints, and for one sweep that resumes them
}

var (
	uncapped = allowance{math.MaxInt, math.MaxInt}
	capped   = allowance{1 << 25, 1 << 23}
)

// limitMemory caps the stacks. A table so tied that they would outgrow the cap does
// without them from the start, so that what is left open does not depend on which
// search meets the cap first.
func (s *Solver) limitMemory(ctx context.Context, most allowance) error {
	// Clusterings that are best within this share of the price count as tied.
	const near = 0x1p-10
	outgrow := func(layers float64) bool { return layers*float64(s.n)/2 > float64(most.line) }
	if s.marks = most; !outgrow(s.whole().cost / (s.price * (1 - near))) {
		return nil // no such clustering has so many blocks
	}
	cheaper, err := newTable(ctx, s.lines[Upper], s.price*(1-near))
	if err != nil {
		return err
	}
	dearer, err := newTable(ctx, s.lines[Upper], s.price*(1+near))
	if err != nil {
		return err
	}
	s.tied = outgrow(float64(cheaper.best[s.n].blocks - dearer.best[s.n].blocks))
	return nil
}
