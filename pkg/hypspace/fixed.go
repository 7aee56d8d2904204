package hypspace

import (
	"math"

	"github.com/rankspan/rankspan/pkg/lr"
)

// fixed is an LR or a critical value in fixed point. Its sums are exact, so a
// hypothesis gets one verdict however it is reached, on every architecture.
type fixed = int64

const (
	// criticalBits bounds the critical values, and n times their steepest step.
	criticalBits = 59
	// hopeless stands for every LR beyond all critical values. Seven of it can be summed.
	hopeless fixed = 1 << (criticalBits + 1)
)

// problem is a sample's block LRs and critical values, in fixed point.
type problem struct {
	n      int
	q      []fixed
	blocks *lr.Blocks
	scale  float64 // a power of two
}

func newProblem(s *lr.Sample, q lr.Critical) problem {
	n, steepest := s.Len(), 0x1p-200
	for d := 1; d < n; d++ {
		steepest = max(steepest, q[d]-q[d-1])
	}
	_, exponent := math.Frexp(steepest * float64(n))
	p := problem{n: n, q: make([]fixed, n), blocks: lr.NewBlocks(s), scale: math.Ldexp(1, criticalBits-exponent)}
	for d := range n {
		p.q[d] = p.fix(q[d])
	}
	return p
}

func (p *problem) fix(x float64) fixed {
	if scaled := float64(x * p.scale); scaled < float64(hopeless) {
		return fixed(scaled + 0.5)
	}
	return hopeless
}

// lr is the LR of the block [start, end).
func (p *problem) lr(start, end int) fixed { return p.fix(p.blocks.LR(start, end)) }

// tooLong reports that a block with this LR is in no unrejected hypothesis, by so
// wide a margin that, whatever the rounding, no block around it is either.
func (p *problem) tooLong(block fixed) bool { return block > 2*p.q[p.n-1] }
