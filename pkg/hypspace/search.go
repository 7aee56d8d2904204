package hypspace

import (
	"context"
	"math"
	"math/bits"
	"slices"
)

// side is the units left or right of a candidate. Places count them outwards
// from the block: place 0 is its edge, and the last place is the table's.
type side struct {
	units int
	lr    func(from, to int) fixed // of the block between two places
	rest  [][]contribution         // of the units beyond a place, by their number
	// Bit k demands, or forbids, a cut at place k+1.
	cuts, joins uint
}

// search reports whether it finds an unrejected hypothesis with the block. It
// finds one if there is any on these levels, among the 2^free parts from part on,
// unless ctx ends first.
func (c *candidate) search(ctx context.Context, levels levelRange, part uint, free int) bool {
	const near = 1<<nearBits - 1
	joins := ^part >> free << free
	left := side{c.start, func(from, to int) fixed { return c.lr(c.start-to, c.start-from) },
		c.lines.left, part & near, joins & near}
	right := side{c.n - c.end, func(from, to int) fixed { return c.lr(c.end+from, c.end+to) },
		c.lines.right, part >> nearBits, joins >> nearBits & near}

	// A hypothesis on these levels is unrejected only if each contribution is within its intercept.
	intercepts := make([]fixed, len(c.lines.slopes))
	forRight := make([]fixed, len(intercepts))
	for t, slope := range c.lines.slopes {
		intercepts[t] = math.MinInt64
		for d := levels.first; d <= levels.last; d++ {
			intercepts[t] = max(intercepts[t], c.q[d]-slope*fixed(d))
		}
		forRight[t] = intercepts[t] - c.lines.left[c.start][t].least
	}
	withRight := c.cross(ctx, right, []partial{c.own}, forRight, levels.last)
	whole := c.cross(ctx, left, withRight, intercepts, levels.last)
	return slices.ContainsFunc(whole, func(h partial) bool { return h.lr <= c.q[h.d] })
}

// branch is the partial hypotheses still alive that end in a cut at one place.
type branch struct {
	place int
	alive []partial
}

// cross adds the sub-partitions of a side to some partial hypotheses, a block at
// a time, and returns those that survive. One is dropped when it has more than
// most equalities, when its best completion exceeds an allowance, or when another
// comes to the same cut with as many equalities and a smaller LR.
func (c *candidate) cross(ctx context.Context, s side, from []partial, allowances []fixed, most int) []partial {
	if len(from) == 0 || bits.Len(s.cuts) >= max(s.units, 1) {
		return nil
	}
	branches := []branch{{0, from}}
	least := slices.Repeat([]fixed{hopeless}, most+1)
	var reached []int // the equalities at which least is set
	for place := 1; place <= s.units; place++ {
		if ctx.Err() != nil {
			return nil
		}
		if place < s.units && s.joins>>(place-1)&1 == 1 {
			continue
		}
		for _, b := range slices.Backward(branches) {
			block := s.lr(b.place, place)
			if c.tooLong(block) {
				break
			}
			c.steps += len(b.alive)
			for _, h := range b.alive {
				if d := h.d + place - b.place - 1; d <= most && h.lr+block < least[d] {
					if least[d] == hopeless {
						reached = append(reached, d)
					}
					least[d] = h.lr + block
				}
			}
		}
		c.steps += len(reached) * len(allowances)
		var alive []partial
		for _, d := range reached {
			if h := (partial{d, least[d]}); c.within(h, s.rest[s.units-place], allowances) {
				alive = append(alive, h)
			}
			least[d] = hopeless
		}
		reached = reached[:0]
		switch {
		case place == s.units:
			return alive
		case s.cuts>>(place-1)&1 == 1:
			branches = branches[:0] // no block may span this cut
		}
		if len(alive) > 0 {
			branches = append(branches, branch{place, alive})
		}
	}
	return from
}

// within reports whether h, with the minimum contributions of the rest, keeps to every allowance.
func (c *candidate) within(h partial, rest []contribution, allowances []fixed) bool {
	for t, slope := range c.lines.slopes {
		if h.lr-slope*fixed(h.d)+rest[t].least > allowances[t] {
			return false
		}
	}
	return true
}
