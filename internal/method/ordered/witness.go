package ordered

import (
	"context"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/method/chain"
	"github.com/rankspan/rankspan/pkg/lr"
)

// Witness returns a hypothesis that holds the block [start, end), and is unrejected if
// any such hypothesis is. It is given by its cuts, which ascend from 0 to n. It takes
// as long as Solve.
func Witness(ctx context.Context, s *lr.Sample, q lr.Critical, start, end, threads int) ([]int, error) {
	if end-start == s.Len() {
		return []int{0, end}, nil
	}
	if !q.Concave() {
		c, err := newCubic(ctx, s, q)
		if err != nil {
			return nil, err
		}
		return c.cuts(start, end), nil
	}
	p := newProblem(s, q, threads)
	lrs := make([]float64, end-start)
	p.forward.LRs(start, lrs)
	return p.witness(ctx, block{start, end, lrs[len(lrs)-1]})
}

// cuts follows both tables away from a block, along the least LR - q.
func (c *cubic) cuts(start, end int) []int {
	before := 0 // equalities
	for d, head := range c.head[start] {
		if head+c.tail[end][d+end-start-1] < c.head[start][before]+c.tail[end][before+end-start-1] {
			before = d
		}
	}
	cuts := []int{end, start}
	for at, d := start, before; at > 0; {
		best, least := 0, math.Inf(1)
		for size := 1; size <= d+1; size++ {
			if heads, rest := c.head[at-size], d+1-size; rest < len(heads) && heads[rest]+c.blocks.LR(at-size, at) < least {
				best, least = size, heads[rest]+c.blocks.LR(at-size, at)
			}
		}
		at, d = at-best, d+1-best
		cuts = append(cuts, at)
	}
	slices.Reverse(cuts)
	for at, d, n := end, before+end-start-1, c.blocks.Len(); at < n; {
		best, least := 0, math.Inf(1)
		for size := 1; at+size <= n; size++ {
			if cost := c.tail[at+size][d+size-1] + c.blocks.LR(at, at+size); cost < least {
				best, least = size, cost
			}
		}
		at, d = at+best, d+best-1
		cuts = append(cuts, at)
	}
	return cuts
}

// witness searches the slopes, as decide does, for the minimum of g - q.
func (p *problem) witness(ctx context.Context, b block) ([]int, error) {
	type found struct {
		fit
		line *line
	}
	var left, right found
	for slope := tangent(p.q, len(p.q)-1); ; {
		l, err := p.newLine(ctx, slope)
		if err != nil {
			return nil, err
		}
		f, touching := l.fit(b), tangent(p.q, l.fit(b).d)
		if f.lr <= p.q[f.d] || slope == touching {
			return p.cuts(l, b), nil
		}
		if left.line != nil && right.line != nil && (f.d <= left.d || f.d >= right.d) {
			// g is straight between the two, with this slope.
			best := left.d
			for best < right.d && tangent(p.q, best) > slope {
				best++
			}
			return splice(p.cuts(left.line, b), p.cuts(right.line, b), len(p.q)-best), nil
		}
		if slope < touching {
			left = found{f, l}
		} else {
			right = found{f, l}
		}
		if slope = touching; left.line != nil && right.line != nil {
			if left.d >= right.d {
				return p.cuts(l, b), nil
			}
			slope = (right.lr - left.lr) / float64(right.d-left.d)
		}
	}
}

// cuts are those of a line's fit around a block.
func (p *problem) cuts(l *line, b block) []int {
	n := len(p.q)
	cuts := l.prefix.cutsBack(p.backward, b.start, l.slope)
	slices.Reverse(cuts)
	for _, cut := range l.suffix.cutsBack(p.forward, n-b.end, l.slope) {
		cuts = append(cuts, n-cut)
	}
	return cuts
}

// cutsBack recovers the cuts of a prefix, from its end down to 0. Reversed is the mirror
// of the chain that was clustered. Each block is sought in a window that doubles until
// it holds a start with the recorded number of blocks and, but for rounding, cost.
func (k clustering) cutsBack(reversed chain.Chain, end int, price float64) []int {
	const rounding = 0x1p-44
	cuts := []int{end}
	var lrs []float64
	for end > 0 {
		best, least := 0, math.Inf(1)
		for size := 0; size < end && least+price > k.cost[end]*(1+rounding); {
			size = min(2*size+shortBlock, end)
			lrs = slices.Grow(lrs[:0], size)[:size]
			reversed.LRs(reversed.Len()-end, lrs)
			for t, lr := range lrs {
				if start := end - 1 - t; k.blocks[start]+1 == k.blocks[end] && k.cost[start]+lr < least {
					best, least = start, k.cost[start]+lr
				}
			}
		}
		end = best
		cuts = append(cuts, end)
	}
	return cuts
}

// splice returns a hypothesis with the given number of blocks, which lies between those
// of fine and coarse. It crosses over where a block of fine lies within one of coarse, so
// it keeps the blocks that they share and, by the quadrangle inequality, is as good as
// they are against any line for which both are best.
func splice(fine, coarse []int, blocks int) []int {
	k := 0
	for j := range len(fine) - 1 {
		for coarse[k+1] <= fine[j] {
			k++
		}
		if fine[j+1] <= coarse[k+1] && j+len(coarse)-1-k == blocks {
			return slices.Concat(fine[:j+1], coarse[k+1:])
		}
	}
	return fine
}
