package grid

import (
	"cmp"
	"slices"
)

// block is merged cells: its first and last rows, from 1, and its first column, from 0.
type block struct{ top, bottom, left int }

// merged is the value of a block that starts above a row, and its column.
type merged struct {
	at   int
	cell Cell
}

// Unmerged is the row's cells with the value of each merged block that reaches down
// into it. Cells leaves those empty, as a sheet stores them, because it is by their
// empty cells that titles and headers of several rows are known.
func (r Row) Unmerged() []Cell {
	if len(r.merged) == 0 {
		return r.Cells
	}
	cells := slices.Clone(r.Cells)
	for _, m := range r.merged {
		for len(cells) <= m.at {
			cells = append(cells, Cell{})
		}
		cells[m.at] = m.cell
	}
	return cells
}

// Covered reports whether the cell in a column is merged with the one above it.
func (r Row) Covered(at int) bool {
	return slices.ContainsFunc(r.merged, func(m merged) bool { return m.at == at })
}

// blockSweep follows the blocks down a sheet.
type blockSweep struct {
	below []block // that start below the last row, by their tops
	open  []openBlock
}

type openBlock struct {
	merged
	bottom int
}

func newBlockSweep(blocks []block) *blockSweep {
	tall := slices.DeleteFunc(slices.Clone(blocks), func(b block) bool { return b.bottom <= b.top })
	slices.SortFunc(tall, func(a, b block) int { return cmp.Or(cmp.Compare(a.top, b.top), cmp.Compare(a.left, b.left)) })
	// Blocks that overlap are no sound sheet's, and would make the sweep quadratic.
	bottoms := map[int]int{}
	return &blockSweep{below: slices.DeleteFunc(tall, func(b block) bool {
		overlaps := b.top <= bottoms[b.left]
		bottoms[b.left] = max(bottoms[b.left], b.bottom)
		return overlaps
	})}
}

// covering lists the blocks that reach into the next filled row.
func (s *blockSweep) covering(row Row) (found []merged) {
	s.open = slices.DeleteFunc(s.open, func(b openBlock) bool { return b.bottom < row.Number })
	for _, b := range s.open {
		// A value that a merge merely hides stays the cell's own.
		if b.at >= len(row.Cells) || row.Cells[b.at] == (Cell{}) {
			found = append(found, b.merged)
		}
	}
	for ; len(s.below) > 0 && s.below[0].top <= row.Number; s.below = s.below[1:] {
		if b := s.below[0]; b.top == row.Number && b.left < len(row.Cells) && row.Cells[b.left] != (Cell{}) {
			s.open = append(s.open, openBlock{merged{b.left, row.Cells[b.left]}, b.bottom})
		}
	}
	return found
}
