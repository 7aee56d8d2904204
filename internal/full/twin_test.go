package full

import (
	"math"

	"github.com/rankspan/rankspan/internal/testkit"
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
// abandons one only when its LR, which never falls, exceeds the most that q could allow.
// Blocks with equal means need no care: their union is a partition too.
func bruteForce(s testkit.Sorted, q []float64) merge.Bounds {
	n := s.Len()
	bounds, groups, home := merge.Points(n), make([]group, n), make([]int, n)
	var place func(k, blocks int, lr float64)
	place = func(k, blocks int, lr float64) {
		if blocks > 0 && lr > q[n-blocks] {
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
