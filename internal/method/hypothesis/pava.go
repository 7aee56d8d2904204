package hypothesis

import "math"

// group is some units pooled at their weighted mean. The mean is held as one
// unit's estimate plus an offset, so that estimates far from zero lose no digits.
type group struct {
	anchor, offset float64
	se             float64 // of the mean; 0 if the group holds a known value
	lr             float64 // weighted sum of squares about the mean
	blocks         int     // of the hypothesis
}

// above is g's mean minus other's.
func (g group) above(other group) float64 {
	return (g.anchor - other.anchor) + (g.offset - other.offset)
}

// pool joins two groups, which adds (difference of means)² / (sum of the means'
// variances) to the LR. That is +Inf for two different known values.
func pool(a, b group) group {
	if b.se < a.se {
		a, b = b, a
	}
	apart, spread := b.above(a), math.Hypot(a.se, b.se)
	a.lr, a.blocks = a.lr+b.lr, a.blocks+b.blocks
	if apart != 0 {
		z := apart / spread
		a.lr += float64(z * z)
	}
	if spread > 0 {
		share := a.se / spread
		a.offset += float64(apart * share * share)
		a.se *= b.se / spread
	}
	return a
}

// pava pools adjacent groups, in place, until their means strictly ascend. The
// means are then the weighted least-squares fit under the groups' order.
func pava(groups []group) []group {
	levels := groups[:0]
	for _, g := range groups {
		for len(levels) > 0 && g.above(levels[len(levels)-1]) <= 0 {
			g, levels = pool(levels[len(levels)-1], g), levels[:len(levels)-1]
		}
		levels = append(levels, g)
	}
	return levels
}
