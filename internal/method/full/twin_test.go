package full

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

// group is a block that grows one unit at a time. Its mean is measured from its first
// member, so that far-apart clusters keep their digits.
type group struct {
	origin, mean, variance float64
	size                   int
}

// with adds a unit, and returns how much the LR grows.
func (g group) with(estimate, se float64) (group, float64) {
	apart, total := estimate-g.origin-g.mean, g.variance+se*se
	g.size++
	switch {
	case total > 0 && se*se < g.variance:
		return group{estimate, -apart * se * se / total, g.variance * (se * se / total), g.size}, apart * apart / total
	case total > 0:
		return group{g.origin, g.mean + apart*g.variance/total, g.variance * (se * se / total), g.size}, apart * apart / total
	case apart != 0:
		return g, math.Inf(1)
	}
	return g, 0
}

// bruteForce tests every set partition, with its blocks in the order of their means. It
// abandons one only when its LR, which never falls, exceeds the most that q could allow,
// or when every unit has every rank already.
// Blocks with equal means need no care: their union is a partition too.
func bruteForce(s testkit.Sorted, q []float64) merge.Bounds {
	n := s.Len()
	bounds, groups, home := merge.Points(n), make([]group, n), make([]int, n)
	all, saturated := merge.All(n), false
	var place func(k, blocks int, lr float64)
	place = func(k, blocks int, lr float64) {
		if saturated || blocks > 0 && lr > q[n-blocks] {
			return
		}
		if k == n {
			for unit, own := range home {
				below := 0
				for other, g := range groups[:blocks] {
					if other != own && g.origin-groups[own].origin < groups[own].mean-g.mean {
						below += g.size
					}
				}
				bounds.Lower[unit] = min(bounds.Lower[unit], int32(below+1))
				bounds.Upper[unit] = max(bounds.Upper[unit], int32(below+groups[own].size))
			}
			saturated = bounds.Contains(all)
			return
		}
		for home[k] = 0; home[k] < blocks; home[k]++ {
			before := groups[home[k]]
			grown, more := before.with(s.Estimate(k), s.SE(k))
			groups[home[k]] = grown
			place(k+1, blocks, lr+more)
			groups[home[k]] = before
		}
		groups[blocks] = group{s.Estimate(k), 0, s.SE(k) * s.SE(k), 1}
		place(k+1, blocks+1, lr)
	}
	place(0, 0, 0)
	return bounds
}

// equalSE solves a sample whose se are all 1 by dynamic programming. The units other than
// the one in question then lie in runs, and it joins one of them at a level no lower than
// the units before that run.
func equalSE(y, q []float64) (upper []int32) {
	n := len(y)
	squares := func(units []float64, floor float64) (sum float64) {
		level := max(stat.Mean(units, nil), floor)
		for _, estimate := range units {
			sum += (estimate - level) * (estimate - level)
		}
		return sum
	}
	// least[k][blocks] is the least LR of the first k units.
	tabulate := func(units []float64) [][]float64 {
		least := [][]float64{{0}}
		for end := 1; end <= len(units); end++ {
			row := slices.Repeat([]float64{math.Inf(1)}, end+1)
			for start := range end {
				lr := squares(units[start:end], math.Inf(-1))
				for blocks, before := range least[start] {
					row[blocks+1] = min(row[blocks+1], before+lr)
				}
			}
			least = append(least, row)
		}
		return least
	}
	for unit := range n {
		others := slices.Delete(slices.Clone(y), unit, unit+1)
		reversed := slices.Clone(others)
		slices.Reverse(reversed)
		heads, tails := tabulate(others), tabulate(reversed)
		unrejected := func(start, end int) bool {
			floor := math.Inf(-1)
			if start > 0 {
				floor = others[start-1]
			}
			lr := squares(append(slices.Clone(others[start:end]), y[unit]), floor)
			for before, head := range heads[start] {
				for after, tail := range tails[n-1-end] {
					if head+lr+tail <= q[n-1-before-after] {
						return true
					}
				}
			}
			return false
		}
		rank := unit + 1
		for end := rank; end < n; end++ {
			for start := 0; start <= end && rank <= end; start++ {
				if unrejected(start, end) {
					rank = end + 1
				}
			}
		}
		upper = append(upper, int32(rank))
	}
	return upper
}

// bestClustering is the least LR + price*blocks of the units, which are sorted.
func bestClustering(s testkit.Sorted, units []int, price float64) float64 {
	least := slices.Repeat([]float64{math.Inf(1)}, len(units)+1)
	least[0] = 0
	for start, first := range units {
		g, lr := group{s.Estimate(first), 0, s.SE(first) * s.SE(first), 1}, 0.0
		for end := start + 1; end <= len(units); end++ {
			least[end] = min(least[end], least[start]+lr+price)
			if end < len(units) {
				grown, more := g.with(s.Estimate(units[end]), s.SE(units[end]))
				g, lr = grown, lr+more
			}
		}
	}
	return least[len(units)]
}
