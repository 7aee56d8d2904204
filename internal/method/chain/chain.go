// Package chain computes the LRs of runs of sorted units without cancellation.
//
// Prefix sums of w, wy and wy² lose every digit when the estimates are far from
// zero or the weights differ widely. Here a sample is held as the gaps between
// neighbours, and every LR is a sum of non-negative terms, so its relative error
// is a few roundings per unit, wherever the run lies.
//
// Products are wrapped in float64() so that no compiler fuses them with a sum:
// every architecture must give the same bits.
package chain

import (
	"math"
	"slices"
)

// Gaps are clamped to this range, in units of the middle se. Beyond it a gap is
// as good as infinite, or as good as zero except between two known values.
const (
	minGap = 1e-100
	maxGap = 1e120
)

// Chain is a sorted sample, rescaled by a power of two.
type Chain struct {
	gap      []float64 // gap[k] is estimate k minus estimate k-1; gap[0] and gap[n] are 0
	variance []float64 // se², 0 for a known value
	shift    int       // the scale is 2^shift
}

// Sorted is a sample in ascending order whose positive se span at most a factor of 1e100.
type Sorted interface {
	Len() int
	Estimate(k int) float64
	SE(k int) float64
}

// New builds the chain of s.
func New(s Sorted) Chain {
	n, shift := s.Len(), scaleExponent(s)
	c := Chain{gap: make([]float64, n+1), variance: make([]float64, n), shift: shift}
	for k := range n {
		se := math.Ldexp(s.SE(k), shift)
		c.variance[k] = se * se
		if k > 0 {
			c.gap[k] = scaledGap(s.Estimate(k-1), s.Estimate(k), shift)
		}
	}
	return c
}

// scaleExponent is the power of two that centres the positive se on 1.
func scaleExponent(s Sorted) int {
	least, most := math.Inf(1), 0.0
	for k := range s.Len() {
		if se := s.SE(k); se > 0 {
			least, most = min(least, se), max(most, se)
		}
	}
	if most == 0 {
		return 0
	}
	return -(math.Ilogb(least) + math.Ilogb(most)) / 2
}

func scaledGap(below, above float64, shift int) float64 {
	if below == above {
		return 0
	}
	gap := above - below
	if math.IsInf(gap, 0) {
		gap, shift = float64(above/2)-float64(below/2), shift+1
	}
	return min(max(math.Ldexp(gap, shift), minGap), maxGap)
}

// Len is the number of units.
func (c Chain) Len() int { return len(c.variance) }

// Mirror returns the chain of the negated sample: unit k becomes unit n-1-k.
func (c Chain) Mirror() Chain {
	m := Chain{gap: slices.Clone(c.gap), variance: slices.Clone(c.variance), shift: c.shift}
	slices.Reverse(m.gap)
	slices.Reverse(m.variance)
	return m
}

// LRs sets dst[t] to the LR of units start..start+t.
func (c Chain) LRs(start int, dst []float64) {
	a := newArm(0, c.variance[start])
	dst[0] = 0
	for t := 1; t < len(dst); t++ {
		a = a.grow(c.gap[start+t], c.variance[start+t])
		dst[t] = a.lr
	}
}
