package pairwise

import (
	"cmp"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/method/random"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// naiveAbove is the definition of a significant pair, by sorted position.
func naiveAbove(s *lr.Sample, i, j int, c float64) bool {
	return s.Estimate(i)-s.Estimate(j) > c*math.Hypot(s.SE(i), s.SE(j))
}

func naiveIntervals(s *lr.Sample, c float64) merge.Bounds {
	bounds := merge.All(s.Len())
	for i := range s.Len() {
		for j := range s.Len() {
			if naiveAbove(s, i, j, c) {
				bounds.Lower[i]++
				bounds.Upper[j]--
			}
		}
	}
	return bounds
}

// naiveNoise is every draw's Y by sorted position. The normals go to the units in
// the order of (se, estimate), and all known values together use up one.
func naiveNoise(s *lr.Sample, o Options) [][]float64 {
	order := make([]int, s.Len())
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(s.SE(i), s.SE(j)) })
	stream, noise := random.New(o.Seed, random.CriticalValue), make([][]float64, o.Draws)
	for draw := range noise {
		stream.Seek(uint64(draw))
		noise[draw] = make([]float64, s.Len())
		for k, position := range order {
			if k == 0 || s.SE(position) > 0 {
				noise[draw][position] = stream.NormFloat64() * s.SE(position)
			}
		}
	}
	return noise
}

// naiveMaxima is each draw's maximum over the pairs that c leaves unrejected, or 0, largest first.
func naiveMaxima(s *lr.Sample, noise [][]float64, c float64) []float64 {
	maxima := make([]float64, len(noise))
	for i := range s.Len() {
		for j := range s.Len() {
			if se := math.Hypot(s.SE(i), s.SE(j)); se > 0 && !naiveAbove(s, i, j, c) {
				for draw, y := range noise {
					maxima[draw] = max(maxima[draw], (y[i]-y[j])/se)
				}
			}
		}
	}
	slices.Sort(maxima)
	slices.Reverse(maxima)
	return maxima
}

// naiveCritical tries every pair of every draw at every step. The sample has at
// least three slots.
func naiveCritical(s *lr.Sample, o Options) float64 {
	noise := naiveNoise(s, o)
	maxima := naiveMaxima(s, noise, math.Inf(1))
	rank := int(o.Alpha * float64(o.Draws+1))
	c := maxima[rank-1]
	if censusOf(s).equal {
		c, rank = rangeCritical(s.Len(), o.Alpha), 0
		for rank < len(maxima) && maxima[rank] > c {
			rank++
		}
	}
	for o.Stepdown && rank > 0 {
		next := naiveMaxima(s, noise, c)[rank-1]
		if next >= c {
			break
		}
		c = next
	}
	return c
}

// partitionIntervals is Tukey's method as a partitioning procedure, for equal se.
// It tries every assignment of units to ordered blocks. Neighbouring blocks whose
// estimates overlap are pooled, and the hypothesis is rejected if the range of a
// pooled block is significant.
func partitionIntervals(s *lr.Sample, c float64) merge.Bounds {
	n := s.Len()
	bounds := merge.Points(n)
	var place func(blocks []uint, left uint)
	place = func(blocks []uint, left uint) {
		if left == 0 {
			if pooledRangesPass(s, blocks, c) {
				widenByBlocks(bounds, blocks)
			}
			return
		}
		for block := left; block > 0; block = (block - 1) & left {
			place(append(blocks, block), left&^block)
		}
	}
	place(nil, 1<<n-1)
	return bounds
}

// members lists the positions in a block, which is a set of bits.
func members(block uint) (positions []int) {
	for k := 0; block>>k > 0; k++ {
		if block>>k&1 == 1 {
			positions = append(positions, k)
		}
	}
	return positions
}

func pooledRangesPass(s *lr.Sample, blocks []uint, c float64) bool {
	type span struct{ least, most int }
	var pooled []span
	for _, block := range blocks {
		next := span{slices.Min(members(block)), slices.Max(members(block))}
		for len(pooled) > 0 && s.Estimate(pooled[len(pooled)-1].most) > s.Estimate(next.least) {
			last := pooled[len(pooled)-1]
			next, pooled = span{min(last.least, next.least), max(last.most, next.most)}, pooled[:len(pooled)-1]
		}
		pooled = append(pooled, next)
	}
	return !slices.ContainsFunc(pooled, func(b span) bool { return naiveAbove(s, b.most, b.least, c) })
}

func widenByBlocks(bounds merge.Bounds, blocks []uint) {
	before := 0
	for _, block := range blocks {
		positions := members(block)
		for _, k := range positions {
			bounds.Lower[k] = min(bounds.Lower[k], int32(before+1))
			bounds.Upper[k] = max(bounds.Upper[k], int32(before+len(positions)))
		}
		before += len(positions)
	}
}
