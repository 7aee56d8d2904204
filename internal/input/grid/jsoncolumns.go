package grid

import (
	"fmt"
	"slices"
	"sync"
)

// columnGrid reads one or more columns, each an array or an object by row label.
func columnGrid(labels []string, columns []value) Grid {
	if len(columns) > MaxColumns {
		return failedGrid(widthError(1))
	}
	grid := Grid{Format: JSON, Header: labels}
	if !slices.ContainsFunc(columns, value.isArray) {
		grid.Header = slices.Insert(grid.Header, 0, "")
		if count, ok := aligned(columns); ok {
			grid.SizeHint = count
			grid.Rows = func(yield func(Row, error) bool) { alignedRows(columns, yield) }
			return grid
		}
		join := sync.OnceValues(func() (joined, error) { return joinOnLabels(columns) })
		grid.Rows = func(yield func(Row, error) bool) {
			if table, err := join(); err != nil {
				yield(Row{}, err)
			} else {
				table.rows(len(columns), yield)
			}
		}
		return grid
	}
	for k := range columns {
		if columns[k].isObject() {
			grid.Header[k], columns[k] = "", ""
		}
	}
	grid.Rows = func(yield func(Row, error) bool) { parallelRows(columns, grid.Header, yield) }
	return grid
}

// parallelRows walks arrays side by side, passing over any that is "".
func parallelRows(columns []value, header []string, yield func(Row, error) bool) {
	cursors := make([]cursor, 0, len(columns))
	var places []int
	for k, column := range columns {
		if column != "" {
			cursors, places = append(cursors, column.cursor()), append(places, k)
		}
	}
	cells := make([]Cell, len(columns))
	for number := 1; ; number++ {
		ended, going := -1, -1
		for k, at := range places {
			_, item := cursors[k].next()
			if cells[at] = item.cell(); item == "" {
				ended = at
			} else {
				going = at
			}
		}
		if ended >= 0 && going >= 0 {
			yield(Row{}, fmt.Errorf("row %d: the JSON array %.60q is shorter than %.60q", number, header[ended], header[going]))
		}
		if ended >= 0 || !yield(Row{Number: number, Cells: cells}, nil) {
			return
		}
	}
}

// aligned counts the rows of objects that have the same keys in one order, as pandas
// writes them. They need no join, whose map would cost more than all the parsing.
func aligned(columns []value) (count int, ok bool) {
	for cursors := cursorsOf(columns); ; count++ {
		label, first := cursors[0].next()
		for k := 1; k < len(cursors); k++ {
			if key, item := cursors[k].next(); key != label || (item == "") != (first == "") {
				return 0, false
			}
		}
		if first == "" {
			return count, true
		}
	}
}

func alignedRows(columns []value, yield func(Row, error) bool) {
	cursors, cells := cursorsOf(columns), make([]Cell, 1+len(columns))
	for number := 1; ; number++ {
		for k := range cursors {
			label, item := cursors[k].next()
			if item == "" {
				return
			}
			cells[0].Text, cells[1+k] = label, item.cell()
		}
		if !yield(Row{Number: number, Cells: cells}, nil) {
			return
		}
	}
}

func cursorsOf(columns []value) []cursor {
	cursors := make([]cursor, len(columns))
	for k, column := range columns {
		cursors[k] = column.cursor()
	}
	return cursors
}

// joined is a sparse table: each row is a chain of entries.
type joined struct {
	labels  []string
	last    []int32 // by row, its last entry
	entries []entry
}

type entry struct {
	item             value
	column, previous int32 // previous is the row's entry before this one, or -1
}

// joinOnLabels joins objects on their keys, which need not be the same or in one order.
func joinOnLabels(columns []value) (j joined, err error) {
	rowOf := map[string]int{}
	for k, column := range columns {
		row := 0
		for label, item := range column.items() {
			if row >= len(j.labels) || j.labels[row] != label {
				var known bool
				if row, known = rowOf[label]; !known {
					row, rowOf[label] = len(j.labels), len(j.labels)
					j.labels, j.last = append(j.labels, label), append(j.last, -1)
				}
			}
			if j.last[row] >= 0 && int(j.entries[j.last[row]].column) == k {
				return j, fmt.Errorf("a JSON object has the key %.60q twice", label)
			}
			j.entries = append(j.entries, entry{item, int32(k), j.last[row]})
			j.last[row] = int32(len(j.entries) - 1)
			row++
		}
	}
	return j, nil
}

func (j joined) rows(columns int, yield func(Row, error) bool) {
	cells := make([]Cell, 1+columns)
	for row, label := range j.labels {
		cells[0] = Cell{Text: label}
		for at := j.last[row]; at >= 0; at = j.entries[at].previous {
			cells[1+j.entries[at].column] = j.entries[at].item.cell()
		}
		if !yield(Row{Number: row + 1, Cells: cells}, nil) {
			return
		}
		for at := j.last[row]; at >= 0; at = j.entries[at].previous {
			cells[1+j.entries[at].column] = Cell{}
		}
	}
}
