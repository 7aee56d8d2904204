package full

import (
	"context"
	"slices"

	"github.com/rankspan/rankspan/pkg/merge"
)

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
	best := 0
	search.onWitness = func() {
		h := &search.witness
		at := slices.Index(h.units, int32(unit))
		own := slices.IndexFunc(h.blocks, func(b placedBlock) bool { return b.end > at })
		if h.blocks[own].end <= best {
			return
		}
		best, blocks = h.blocks[own].end, make([][]int, len(h.blocks))
		for j, b := range h.blocks {
			for _, k := range h.units[b.start:b.end] {
				blocks[j] = append(blocks[j], turn(int(k)))
			}
			slices.Sort(blocks[j])
		}
	}
	if search.admitTies(side); best < s.n {
		search.settle(ctx, side, unit)
	}
	if side == Lower {
		slices.Reverse(blocks)
	}
	return blocks, ctx.Err()
}
