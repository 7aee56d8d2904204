package ordered

import (
	"context"
	"math"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// MaxCubicUnits is the most units for which Cubic's time and memory are reasonable.
const MaxCubicUnits = 5000

// Cubic returns the exact bounds for any increasing q, in O(n³) time and O(n²) memory.
func Cubic(ctx context.Context, s *lr.Sample, q lr.Critical) (merge.Bounds, error) {
	c, err := newCubic(ctx, s, q)
	if err != nil {
		return merge.Bounds{}, err
	}
	n, reached := s.Len(), 0
	ends := make(reach, n)
	for start := range n {
		if err := ctx.Err(); err != nil {
			return merge.Bounds{}, err
		}
		for end := n; end > max(reached, start); end-- {
			if c.unrejected(start, end) {
				reached = end
			}
		}
		ends[start] = int32(reached)
	}
	return ends.bounds(), nil
}

// cubic holds two tables, each indexed by a cut 0..n and then by the number of
// equalities d among the units before the cut.
type cubic struct {
	blocks *lr.Blocks
	limit  float64     // no hypothesis survives a block LR above this
	head   [][]float64 // least LR of the units before the cut
	tail   [][]float64 // least (LR of the units after the cut) - q(all equalities)
}

func newCubic(ctx context.Context, s *lr.Sample, q lr.Critical) (*cubic, error) {
	n := s.Len()
	c := &cubic{blocks: lr.NewBlocks(s), limit: q[n-1], head: infinities(n), tail: infinities(n)}
	c.head[0][0] = 0
	for d := range n {
		c.tail[n][d] = -q[d]
	}
	for start := range n {
		for end := start + 1; end <= n && c.blocks.LR(start, end) <= c.limit; end++ {
			relax(c.head[end][end-start-1:], c.head[start], c.blocks.LR(start, end))
		}
		back := n - 1 - start
		for end := back + 1; end <= n && c.blocks.LR(back, end) <= c.limit; end++ {
			relax(c.tail[back], c.tail[end][end-back-1:], c.blocks.LR(back, end))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *cubic) unrejected(start, end int) bool {
	block := c.blocks.LR(start, end)
	if block > c.limit {
		return false
	}
	tail := c.tail[end][end-start-1:]
	for d, head := range c.head[start] {
		if head+block+tail[d] <= 0 {
			return true
		}
	}
	return false
}

// relax lowers each least[d] to from[d] + cost.
func relax(least, from []float64, cost float64) {
	from = from[:min(len(from), len(least))]
	least = least[:len(from)]
	for d, before := range from {
		if total := before + cost; total < least[d] {
			least[d] = total
		}
	}
}

func infinities(n int) [][]float64 {
	table := make([][]float64, n+1)
	for cut := range table {
		table[cut] = make([]float64, max(cut, 1))
		for d := range table[cut] {
			table[cut][d] = math.Inf(1)
		}
	}
	return table
}
