package grid

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// maxNesting is how many wrappers a table is looked for in, and how many levels of
	// objects within its records are flattened.
	maxNesting = 4
	// maxDepth is the limit of encoding/json.
	maxDepth = 10000
)

// looksLikeJSON tells JSON from a text that starts with a title such as [Draft].
func looksLikeJSON(text string) bool {
	text = strings.TrimLeft(text, " \t\r\n")
	if _, rest, _ := strings.Cut(text, "\n"); hasAnyPrefix(text, "//", "/*") {
		// JSON has no comments, and the error should say that it is the JSON that is wrong.
		text = strings.TrimLeft(rest, " \t\r\n")
	}
	if !hasAnyPrefix(text, "{", "[") {
		return false
	}
	next := strings.TrimLeft(text[1:], " \t\r\n")
	if hasAnyPrefix(next, `"`, "'", "{", "[", "}", "]", "//") {
		return true
	}
	_, err := validate(text)
	return err == nil
}

// jsonFile finds the table in JSON or JSON Lines.
func jsonFile(text, choice string) (File, error) {
	text = quoteNonFinite(text)
	count, err := validate(text)
	switch {
	case err != nil:
		return File{}, err
	case count > 1 && choice != "":
		return File{}, errOneTable
	case count > 1:
		return File{Grids: []Grid{listGrid(func(yield func(record) bool) {
			for line, v := range documents(text) {
				if !yield(record{number: line, value: v}) {
					return
				}
			}
		}, false)}}, nil
	}
	return documentFile(value(strings.TrimFunc(text, func(r rune) bool { return r < utf8.RuneSelf && isJSONFiller(byte(r)) })), choice)
}

// gridsOf offers the ways to read one value as a table.
func gridsOf(v value, depth int) ([]Grid, error) {
	if v.isArray() {
		return []Grid{listGrid(recordsOf(v), false)}, nil
	}
	var (
		columns, index, data value
		lists                []string // the keys of arrays of rows
		list, wrapped        value
		scalars              int
		labels               []string // of the first nested members, which may be columns
		members              []value
	)
	for key, item := range v.items() {
		if item.isObject() || item.isArray() {
			if len(members) <= MaxColumns {
				labels, members = append(labels, key), append(members, item)
			}
		} else {
			scalars++
		}
		switch key {
		case "columns":
			columns = item
		case "index":
			index = item
		case "data":
			data = item
		}
		usual := slices.Contains([]string{"units", "data", "results", "records", "rows", "items"}, key)
		if item.isArray() && (item.first().isObject() || item.first().isArray()) {
			if lists = append(lists, key); usual {
				wrapped = item
			}
			list = item
		} else if usual && wrapped == "" && (item.isObject() || item == "[]") {
			wrapped = item
		}
	}
	switch {
	case columns.isArray() && data.isArray() && !data.first().isObject():
		return []Grid{splitGrid(columns, index, data)}, nil
	case wrapped != "" && depth > 0 && !areRecords(members):
		return gridsOf(wrapped, depth-1)
	case len(lists) == 1 && (scalars > 0 || len(members) == 1 || list.first().isObject()):
		return gridsOf(list, depth)
	case len(lists) > 1:
		return nil, fmt.Errorf("the JSON holds several lists, such as %.40q and %.40q; --sheet chooses one", lists[0], lists[1])
	case len(members) == 0:
		single := func(yield func(record) bool) { yield(record{number: 1, value: v}) }
		return []Grid{listGrid(single, false), listGrid(recordsOf(v), true)}, nil
	}
	if only := members[0]; len(members) == 1 && scalars == 0 && depth > 0 && (only.first().isObject() || only.first().isArray()) {
		return gridsOf(only, depth-1)
	}
	return []Grid{columnGrid(labels, members), listGrid(recordsOf(v), true)}, nil
}

// areRecords reports whether members are flat objects that start alike, so that one
// called "data" is a unit like the others, and no wrapper.
func areRecords(members []value) bool {
	var keys []string
	for _, member := range members {
		c := member.cursor()
		key, item := c.next()
		if !member.isObject() || item.isObject() || item.isArray() {
			return false
		}
		keys = append(keys, key)
	}
	return len(keys) > 1 && len(slices.Compact(keys)) == 1
}

// record is the JSON of one row.
type record struct {
	number int
	key    string
	value  value
}

func recordsOf(v value) iter.Seq[record] {
	return func(yield func(record) bool) {
		number := 0
		for key, item := range v.items() {
			if number++; !yield(record{number, key, item}) {
				return
			}
		}
	}
}

func failedGrid(err error) Grid {
	return Grid{Format: JSON, Rows: func(yield func(Row, error) bool) { yield(Row{}, err) }}
}

// listGrid has a row for each record. If they are keyed, the keys are its first column.
func listGrid(records iter.Seq[record], keyed bool) Grid {
	for first := range records {
		if first.value.isObject() {
			return objectGrid(records, keyed)
		}
		break
	}
	return Grid{Format: JSON, Rows: func(yield func(Row, error) bool) {
		var cells []Cell
		for r := range records {
			if cells = cells[:0]; keyed {
				cells = append(cells, Cell{Text: r.key})
			}
			if !r.value.isArray() {
				cells = append(cells, r.value.cell())
			} else {
				for _, item := range r.value.items() {
					if cells = append(cells, item.cell()); len(cells) > MaxColumns {
						yield(Row{}, widthError(r.number))
						return
					}
				}
			}
			if !isBlank(cells) && !yield(Row{Number: r.number, Cells: cells}, nil) {
				return
			}
		}
	}}
}

// leaves visits the members of an object, naming those of a nested one outer.inner.
// It stops when visit returns false, and reports whether it reached the end.
func leaves(v value, prefix string, depth int, visit func(name string, item value) bool) bool {
	for key, item := range v.items() {
		if prefix != "" {
			key = prefix + key
		}
		if item.isObject() && depth > 0 && len(key) < 256 {
			if !leaves(item, key+".", depth-1, visit) {
				return false
			}
		} else if !visit(key, item) {
			return false
		}
	}
	return true
}

// objectGrid has a column for each key that any record has.
func objectGrid(records iter.Seq[record], keyed bool) Grid {
	grid := Grid{Format: JSON, Header: []string{}}
	if keyed {
		grid.Header = append(grid.Header, "")
	}
	place := map[string]int{}
	lastSeen := make([]int, len(grid.Header)) // by column, the count of records then
	for r := range records {
		if !r.value.isObject() && r.value != "null" {
			return failedGrid(fmt.Errorf("row %d is not a JSON object, as the first row is", r.number))
		}
		grid.SizeHint++
		var err error
		leaves(r.value, "", maxNesting, func(name string, _ value) bool {
			at, known := place[name]
			switch {
			case known && lastSeen[at] == grid.SizeHint:
				err = fmt.Errorf("row %d has the key %.60q twice", r.number, name)
			case known:
				lastSeen[at] = grid.SizeHint
			case len(grid.Header) == MaxColumns:
				err = widthError(r.number)
			default:
				place[name] = len(grid.Header)
				grid.Header, lastSeen = append(grid.Header, name), append(lastSeen, grid.SizeHint)
			}
			return err == nil
		})
		if err != nil {
			return failedGrid(err)
		}
	}
	grid.Rows = func(yield func(Row, error) bool) {
		cells := make([]Cell, len(grid.Header))
		var filled []int // clearing only these keeps sparse records linear
		for r := range records {
			if keyed {
				cells[0] = Cell{Text: r.key}
			}
			leaves(r.value, "", maxNesting, func(name string, item value) bool {
				at := place[name]
				cells[at], filled = item.cell(), append(filled, at)
				return true
			})
			if (keyed || len(filled) > 0) && !yield(Row{Number: r.number, Cells: cells}, nil) {
				return
			}
			for _, at := range filled {
				cells[at] = Cell{}
			}
			filled = filled[:0]
		}
	}
	return grid
}

// splitGrid reads pandas' split orientation.
func splitGrid(columns, index, data value) Grid {
	rows := listGrid(func(yield func(record) bool) {
		labels := index.cursor()
		for r := range recordsOf(data) {
			_, label := labels.next()
			if r.key = label.cell().Text; !yield(r) {
				return
			}
		}
	}, index != "")
	rows.SizeHint = strings.Count(string(data), "[")
	if index != "" {
		rows.Header = []string{""}
	}
	for _, name := range columns.items() {
		if name.isObject() {
			name = name.member("name")
		}
		if rows.Header = append(rows.Header, name.cell().Text); len(rows.Header) > MaxColumns {
			return failedGrid(widthError(1))
		}
	}
	return rows
}
