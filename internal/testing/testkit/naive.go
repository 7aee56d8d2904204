package testkit

import (
	"math"
	"math/bits"

	"github.com/rankspan/rankspan/pkg/merge"
)

// Sorted is a sample in ascending order.
type Sorted interface {
	Len() int
	Estimate(k int) float64
	SE(k int) float64
}

// BlockLR is the LR of [start, end) from the pairwise form of a sum of squares:
// the sum over i < j of w_i w_j (y_i - y_j)², over the sum of w.
func BlockLR(s Sorted, start, end int) float64 {
	for known := start; known < end; known++ {
		if s.SE(known) == 0 {
			return aboutKnown(s, start, end, s.Estimate(known))
		}
	}
	var squares, weight float64
	for i := start; i < end; i++ {
		weight += 1 / (s.SE(i) * s.SE(i))
		for j := i + 1; j < end; j++ {
			z := (s.Estimate(j) - s.Estimate(i)) / s.SE(i) / s.SE(j)
			squares += z * z
		}
	}
	return squares / weight
}

func aboutKnown(s Sorted, start, end int, mean float64) float64 {
	var sum float64
	for k := start; k < end; k++ {
		if distance := s.Estimate(k) - mean; distance != 0 {
			sum += math.Pow(distance/s.SE(k), 2)
		}
	}
	return sum
}

// Enumerate tests the 2^(n-1) ordered hypotheses one by one against the critical
// values q. It returns the bounds by sorted position and the number unrejected.
func Enumerate(s Sorted, q []float64) (merge.Bounds, uint64) {
	n := s.Len()
	lrs := make([][]float64, n)
	for start := range n {
		lrs[start] = make([]float64, n+1)
		for end := start + 1; end <= n; end++ {
			lrs[start][end] = BlockLR(s, start, end)
		}
	}
	bounds, unrejected := merge.Points(n), uint64(0)
	for code := range uint64(1) << (n - 1) {
		var total float64
		eachBlock(code, n, func(start, end int) { total += lrs[start][end] })
		if total <= q[n-1-bits.OnesCount64(code)] {
			unrejected++
			eachBlock(code, n, bounds.AddBlock)
		}
	}
	return bounds, unrejected
}

// eachBlock visits the blocks of a code, whose bit k says that a cut follows unit k.
func eachBlock(code uint64, n int, visit func(start, end int)) {
	start := 0
	for k := range n {
		if k == n-1 || code>>k&1 == 1 {
			visit(start, k+1)
			start = k + 1
		}
	}
}
