package grid

import (
	"fmt"
	"slices"
)

// columnGrid reads an object of columns, each an array or an object by row label.
// Its other members describe the table as a whole.
func columnGrid(v value) Grid {
	grid := Grid{Format: JSON}
	var columns []value
	for key, item := range v.items() {
		if !item.isObject() && !item.isArray() {
			continue
		}
		if len(columns) == MaxColumns {
			return failedGrid(tooWide(1))
		}
		grid.Header, columns = append(grid.Header, key), append(columns, item)
	}
	if slices.ContainsFunc(columns, value.isArray) {
		for k := range columns {
			if columns[k].isObject() {
				grid.Header[k], columns[k] = "", ""
			}
		}
	} else {
		grid.Header = slices.Insert(grid.Header, 0, "")
	}
	grid.Rows = func(yield func(Row, error) bool) {
		if len(columns) < len(grid.Header) {
			labelledRows(columns, yield)
		} else {
			parallelRows(columns, grid.Header, yield)
		}
	}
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

// labelledRows joins objects on their keys, which need not be the same or in one order.
func labelledRows(columns []value, yield func(Row, error) bool) {
	type entry struct {
		item             value
		column, previous int32 // previous is the row's entry before this one, or -1
	}
	var (
		entries []entry
		labels  []string
		last    []int32 // by row
		rowOf   = map[string]int{}
	)
	for k, column := range columns {
		row := 0
		for label, item := range column.items() {
			if row >= len(labels) || labels[row] != label {
				var known bool
				if row, known = rowOf[label]; !known {
					row, rowOf[label] = len(labels), len(labels)
					labels, last = append(labels, label), append(last, -1)
				}
			}
			if last[row] >= 0 && int(entries[last[row]].column) == k {
				yield(Row{}, fmt.Errorf("a JSON object has the key %.60q twice", label))
				return
			}
			entries = append(entries, entry{item, int32(k), last[row]})
			last[row] = int32(len(entries) - 1)
			row++
		}
	}
	cells := make([]Cell, 1+len(columns))
	for row, label := range labels {
		cells[0] = Cell{Text: label}
		for at := last[row]; at >= 0; at = entries[at].previous {
			cells[1+entries[at].column] = entries[at].item.cell()
		}
		if !yield(Row{Number: row + 1, Cells: cells}, nil) {
			return
		}
		for at := last[row]; at >= 0; at = entries[at].previous {
			cells[1+entries[at].column] = Cell{}
		}
	}
}
