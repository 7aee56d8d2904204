package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/number"
)

// NoFillDown is the value of Options.FillDown that leaves every empty cell empty.
const NoFillDown = "none"

// maxLabelColumns is how many columns of labels are looked at for blocks.
const maxLabelColumns = 12

// carrier carries the label of a block from its first row down to the others.
type carrier struct {
	blocks        []int // the columns, outermost first
	labels, cells []grid.Cell
}

// carry returns the cells with the labels filled in, until the next call.
func (c *carrier) carry(cells []grid.Cell) []grid.Cell {
	if c.labels == nil {
		c.labels = make([]grid.Cell, len(c.blocks))
	}
	c.cells = append(c.cells[:0], cells...)
	// A note between two rows does not start a block.
	if first := FirstText(grid.Row{Cells: cells}); HasNoteLabel(first) || strings.HasPrefix(first, "# ") {
		return c.cells
	}
	for k, at := range c.blocks {
		switch {
		case at >= len(cells):
		case isEmpty(cells[at]):
			c.cells[at] = c.labels[k]
		case cells[at] != c.labels[k]:
			c.labels[k] = cells[at]
			clear(c.labels[k+1:])
		}
	}
	return c.cells
}

func isEmpty(cell grid.Cell) bool { return strings.TrimSpace(cell.Text) == "" && cell.Stored == "" }

// findBlocks finds the columns that label blocks, unless the flag names them, and fills them in the sample.
func (t *Table) findBlocks() error {
	switch flagged := t.options.FillDown; {
	case slices.Equal(flagged, []string{NoFillDown}):
	case len(flagged) > 0:
		columns, err := t.FindAll("--fill-down", flagged)
		if err != nil {
			return err
		}
		for _, c := range columns {
			t.blocks = append(t.blocks, c.At)
		}
		slices.Sort(t.blocks)
		t.blocks = slices.Compact(t.blocks)
	case t.Grid.Format != grid.JSON:
		t.judgeBlocks()
	}
	if len(t.blocks) > 0 {
		labels := carrier{blocks: t.blocks}
		for _, row := range t.Sample {
			copy(row.Cells, labels.carry(row.Cells))
		}
	}
	return nil
}

// judgeBlocks looks among the labels for columns that are filled at the top and empty
// in some rows below. Those that lack further evidence are doubtful.
func (t *Table) judgeBlocks() {
	rows := t.Sample
	for len(rows) > 0 && !t.isBody(rows[len(rows)-1]) {
		rows = rows[:len(rows)-1]
	}
	top := slices.IndexFunc(rows, t.isBody)
	if top < 0 {
		return
	}
	var labels []int
	for at := 0; at < len(t.Columns) && len(labels) < maxLabelColumns; at++ {
		if t.holdsLabels(rows, at, len(labels) == 0) {
			labels = append(labels, at)
		}
	}
	for k, at := range labels {
		isFilled := func(row Sampled) bool { return !isEmpty(CellAt(row.Cells, at)) }
		if !slices.ContainsFunc(rows[:top+1], isFilled) || t.Columns[at].Mentions(remarkWords...) ||
			!slices.ContainsFunc(rows, func(row Sampled) bool { return t.isBody(row) && !isFilled(row) }) {
			continue
		}
		if t.labelsBlocks(rows, at, labels[:k], labels[k+1:]) {
			t.blocks = append(t.blocks, at)
		} else {
			t.doubtful = append(t.doubtful, at)
		}
	}
}

var remarkWords = []string{"note", "notes", "footnote", "footnotes", "comment", "comments", "remark", "remarks", "flag", "flags", "annotation"}

// holdsLabels reports whether a column holds text, years, or whole numbers that its
// label or its place at the start shows to be codes. No measurement is ever carried down.
func (t *Table) holdsLabels(rows []Sampled, at int, isFirst bool) bool {
	role := t.Columns[at].Role
	isCode := role == heading.Name || role == heading.Code || role == heading.Aside || role == heading.Unknown && isFirst && at <= 1
	filled := false
	for _, row := range rows {
		cell := CellAt(row.Cells, at)
		c := Parse(cell)
		if filled = filled || !isEmpty(cell); !t.isBody(row) {
			continue
		}
		if c.Status == number.Valid && (!c.HasValue || !isWhole(c.Value.Under(number.Point)) || !isCode && (role != heading.Unknown || !isYear(cell))) ||
			c.Status == number.Text && !isCode && isQuantity(cell.Text) {
			return false
		}
	}
	return filled && !role.IsUncertainty()
}

// labelsBlocks tells the labels of blocks from marks on single rows. A block's label
// differs from the one before, and a column to its right labels each of its rows.
// Either those inner labels recur or start again from block to block, or most of the cells are empty.
// Inner labels on its left must do both of the former.
func (t *Table) labelsBlocks(rows []Sampled, at int, left, right []int) bool {
	var (
		block            = make([]int, len(rows)) // by row, from 1
		label            string
		count, data, gap int
	)
	for k, row := range rows {
		cell := CellAt(row.Cells, at)
		if !isEmpty(cell) {
			opensOuter := slices.ContainsFunc(t.blocks, func(outer int) bool { return !isEmpty(CellAt(row.Cells, outer)) })
			if cell.Text == label && !opensOuter {
				return false
			}
			label, count = cell.Text, count+1
		}
		if block[k] = count; t.isBody(row) {
			if data++; isEmpty(cell) {
				gap++
			}
		}
	}
	// One label alone may be a mark on the first row.
	if c := t.Columns[at]; count == 1 && len(t.Sample) < sampleRows/2 && c.Role != heading.Name && c.Role != heading.Aside && !isYear(grid.Cell{Text: label}) {
		return false
	}
	for _, other := range slices.Concat(right, left) {
		in, ok := t.innerLabels(rows, block, other)
		if ok && (in.restarts && in.recurs || other > at && (in.recurs && 3*gap >= data || in.isText && (in.restarts || 2*gap >= data))) {
			return true
		}
	}
	return false
}

// inner is what a column to the right shows about blocks.
type inner struct {
	isText   bool
	recurs   bool // later blocks mostly repeat the values of earlier ones
	restarts bool // all blocks start with one value, which no other row has
}

// innerLabels reports whether a column is filled, and changes from each row of a block to the next.
func (t *Table) innerLabels(rows []Sampled, block []int, at int) (inner, bool) {
	firstBlock := map[string]int{}
	var (
		texts, data, later, repeats, previous int
		opening                               string
	)
	restarts := true
	for k, row := range rows {
		if !t.isBody(row) {
			continue
		}
		cell := CellAt(row.Cells, at)
		// A block may open with its total, which has no inner label.
		if isEmpty(cell) && (k == 0 || block[k] != block[k-1]) {
			continue
		}
		if isEmpty(cell) || k > 0 && block[k] == block[k-1] && cell == CellAt(rows[k-1].Cells, at) {
			return inner{}, false
		}
		if data++; Parse(cell).Status != number.Valid {
			texts++
		}
		opening = cmp.Or(opening, cell.Text)
		restarts, previous = restarts && (block[k] != previous) == (cell.Text == opening), block[k]
		first, seen := firstBlock[cell.Text]
		if !seen {
			firstBlock[cell.Text] = block[k]
		}
		if block[k] > 1 {
			if later++; seen && first < block[k] {
				repeats++
			}
		}
	}
	role := t.Columns[at].Role
	return inner{2*texts > data || role == heading.Name || role == heading.Code, later > 1 && 2*repeats > later, restarts && previous > 1}, data > 0
}

// IsBlock reports whether a column's empty cells take the label above.
func (t *Table) IsBlock(c *Column) bool { return slices.Contains(t.blocks, c.At) }

// isBody reports whether a row has data, or says that it lacks them, and is no label on a row of its own.
func (t *Table) isBody(row Sampled) bool { return row.Filled > 1 && t.clues.data(row)+row.absent > 0 }
