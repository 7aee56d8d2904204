package full

import (
	"context"
	"errors"
	"slices"

	"github.com/rankspan/rankspan/pkg/merge"
)

// ErrOpen says that no hypothesis is known to attain an end, because the cap on memory left it open.
var ErrOpen = errors.New("the hypotheses tie in such numbers that the cap on memory leaves this end open")

// Witness settles one end of the unit at a sorted position. It returns the blocks of an
// unrejected hypothesis that attains it, as positions, from the lowest mean up.
func (s *Solver) Witness(ctx context.Context, side Side, position int) ([][]int, error) {
	turn := func(k int) int {
		if side == Lower {
			return s.n - 1 - k
		}
		return k
	}
	search, unit := s.NewSearch(merge.Bounds{}, merge.Bounds{}), turn(position)
	var blocks [][]int
	best, h := 0, &search.witness
	keep := func() {
		if rank := h.rank(unit); rank > best {
			best, blocks = rank, make([][]int, len(h.blocks))
			for j, b := range h.blocks {
				for _, k := range h.units[b.start:b.end] {
					blocks[j] = append(blocks[j], turn(int(k)))
				}
				slices.Sort(blocks[j])
			}
		}
	}
	search.onWitness = func() {
		search.arrange(&search.fit, h, s.n)
		keep()
	}
	// The first witness equates only equal estimates.
	h.clear(s.lines[side])
	for k, gap := range h.line.gap {
		if gap > 0 {
			h.cutAt(k)
		}
	}
	h.addRuns(0, s.n)
	if keep(); best < s.n {
		search.settle(ctx, side, unit)
	}
	if search.conceded > best && ctx.Err() == nil {
		return nil, ErrOpen
	}
	if side == Lower {
		slices.Reverse(blocks)
	}
	return blocks, ctx.Err()
}
