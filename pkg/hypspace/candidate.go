package hypspace

import (
	"context"
	"math/bits"
)

// candidate is a block to be accepted or rejected.
type candidate struct {
	*Blocks
	start, end int
	own        partial
	// around[t] is the minimum contribution of a whole hypothesis with the block, for slope t.
	around []contribution
	// How many searches it has taken so far, and their steps.
	searches, steps int
}

// partial is the equalities and the LR of some of a hypothesis's blocks.
type partial struct {
	d  int
	lr fixed
}

// levelRange is the hypotheses with first to last equalities, inclusive.
type levelRange struct{ first, last int }

func (b *Blocks) candidate(start, end int) candidate {
	c := candidate{b, start, end, partial{end - start - 1, b.lr(start, end)}, make([]contribution, len(b.lines.slopes)), 0, 0}
	for t, slope := range b.lines.slopes {
		left, right := b.lines.left[start][t], b.lines.right[b.n-end][t]
		c.around[t] = contribution{left.least + right.least + c.own.lr - slope*fixed(c.own.d), left.d + right.d + c.own.d}
	}
	return c
}

// decide accepts the block if the parts [from, to) hold an unrejected hypothesis, and may
// if others do. If it does not, it has ruled out the parts before reached, which is to
// unless ctx ended.
func (c *candidate) decide(ctx context.Context, from, to uint) (accepted bool, reached uint) {
	if c.hasWitness() {
		return true, to
	}
	doubtful := c.doubtfulLevels()
	for from < to {
		// Consecutive parts that differ only in their low bits are searched as one.
		free := min(bits.TrailingZeros(from), bits.Len(to-from)-1)
		for _, levels := range doubtful {
			if c.searches++; c.search(ctx, levels, from, free) {
				return true, to
			}
		}
		if ctx.Err() != nil {
			break
		}
		from += 1 << free
	}
	return false, from
}

// leastLR is line t's lower bound on the LR of the hypotheses with the block and d equalities.
func (c *candidate) leastLR(t, d int) fixed { return c.around[t].least + c.lines.slopes[t]*fixed(d) }

// hasWitness tries the most promising sub-partitions: those that attain the
// minimum contributions, and the one with no equalities.
func (c *candidate) hasWitness() bool {
	for t, best := range c.around {
		if c.leastLR(t, best.d) <= c.q[best.d] {
			return true
		}
	}
	return c.own.lr <= c.q[c.own.d]
}

// doubtfulLevels returns the runs of levels at which no line rejects the block.
func (c *candidate) doubtfulLevels() []levelRange {
	var runs []levelRange
	most := c.own.d + equalityCounts(c.start) - 1 + equalityCounts(c.n-c.end) - 1
	for d, t := c.own.d, 0; d <= most; d++ {
		// The highest line is steeper at each later level.
		for t+1 < len(c.around) && c.leastLR(t+1, d) >= c.leastLR(t, d) {
			t++
		}
		if max(c.leastLR(t, d), c.own.lr) > c.q[d] {
			continue
		}
		if k := len(runs) - 1; k >= 0 && runs[k].last == d-1 {
			runs[k].last = d
		} else {
			runs = append(runs, levelRange{d, d})
		}
	}
	return runs
}
