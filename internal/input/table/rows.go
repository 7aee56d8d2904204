package table

import (
	"slices"

	"github.com/rankspan/rankspan/internal/input/grid"
)

// Row is a row below the header, valid until the next one.
type Row struct {
	grid.Row
	fitted []grid.Cell // one for each column, or fewer
	ragged error       // why there are none
}

// Cell is the row's cell in a column.
func (r *Row) Cell(c *Column) grid.Cell { return CellAt(r.fitted, c.At) }

// Join is the row's text in some columns, with spaces between those that have any. One cell stays as typed.
func (r *Row) Join(columns []*Column) string {
	if len(columns) == 1 {
		return r.Cell(columns[0]).Text
	}
	var joined string
	for _, c := range columns {
		if part := key(r.Cell(c)); joined == "" {
			joined = part
		} else if part != "" {
			joined += " " + part
		}
	}
	return joined
}

// rows yields the rows below the header, fitted to the columns and with the labels of their blocks.
func (t *Table) rows(yield func(*Row, error) bool) {
	var row Row
	labels := carrier{blocks: t.blocks}
	for raw, err := range t.Grid.Rows {
		if err != nil {
			yield(nil, err)
			return
		}
		if raw.Number < t.start {
			continue
		}
		row.Row = raw
		raw.Cells = raw.Unmerged()
		if row.fitted, row.ragged = t.fit(raw); row.ragged == nil && len(t.blocks) > 0 && !t.isMember {
			row.fitted = labels.carry(row.fitted)
		}
		if !yield(&row, nil) {
			return
		}
	}
}

// kept yields the rows that fit the columns and meet the conditions. It ends at an
// error, which a walk will report.
func (t *Table) kept(yield func(*Row) bool) {
	for row, err := range t.rows {
		if err != nil || row.ragged == nil && t.keeps(row.fitted) && !yield(row) {
			return
		}
	}
}

// copied is the row with cells of its own, already fitted.
func (r *Row) copied() grid.Row {
	row := r.Row
	row.Cells = slices.Clone(r.fitted)
	return row
}

// Continues reports whether the row's cells in the columns are all merged with those above, so that it adds nothing.
func (r *Row) Continues(columns ...*Column) bool {
	for _, c := range columns {
		if !r.Covered(c.At) {
			return false
		}
	}
	return true
}
