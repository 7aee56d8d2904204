package grid

import (
	"slices"
	"strconv"
	"sync"

	"github.com/rankspan/rankspan/internal/input/number"
)

// Bounds on the search for tables within a document.
const (
	maxTableDepth = 8
	maxBranches   = 100 // a list or an object with more members holds rows, and no tables
	maxTables     = 1000
)

// jsonTable is a value that could be a table, and the dotted path to it.
type jsonTable struct {
	path  string
	value value
}

// documentFile reads the chosen table of a document, or else the one that it wraps.
func documentFile(root value, choice string) (File, error) {
	tables := sync.OnceValue(func() []jsonTable { return tablesIn(nil, root, "", maxTableDepth) })
	file := File{sheets: func() []string { return paths(tables()) }}
	if choice == "" {
		var err error
		if file.Grids, err = gridsOf(root, maxNesting); err != nil || !isIndex(file.Grids) {
			return file, err
		}
		inner := slices.DeleteFunc(slices.Clone(tables()), func(t jsonTable) bool {
			grids, err := gridsOf(t.value, 0)
			return err != nil || !hasNumbers(grids)
		})
		switch len(inner) {
		case 0:
			return file, nil
		case 1:
			choice = inner[0].path
		default:
			return File{}, severalTables(paths(inner))
		}
	}
	at, err := findTable(file.Sheets(), choice)
	if err != nil {
		return File{}, err
	}
	file.Grids, err = gridsOf(tables()[at].value, 0)
	for k := range file.Grids {
		file.Grids[k].Sheet = tables()[at].path
	}
	return file, err
}

func paths(tables []jsonTable) (names []string) {
	for _, t := range tables {
		names = append(names, t.path)
	}
	return names
}

// tablesIn appends the tables within v. A record of a list is called by its name if it
// has one, and otherwise by its number.
func tablesIn(found []jsonTable, v value, prefix string, depth int) []jsonTable {
	count := 0
	for range v.items() {
		if count++; count > maxBranches {
			return found
		}
	}
	for r := range recordsOf(v) {
		if depth == 0 || len(found) == maxTables {
			break
		}
		path := prefix + r.key
		if v.isArray() {
			if !r.value.isObject() {
				continue
			}
			path = prefix + recordName(r)
		}
		before := len(found)
		// What holds tables is not one itself, unless its rows have numbers.
		found = tablesIn(found, r.value, path+".", depth-1)
		if v.isObject() && isTabular(r.value) {
			if grids, err := gridsOf(r.value, 0); err == nil && (len(found) == before || r.value.isArray() && !isIndex(grids)) {
				found = slices.Insert(found, before, jsonTable{path, r.value})
			}
		}
	}
	return found[:min(len(found), maxTables)]
}

func recordName(r record) string {
	for _, key := range []string{"name", "title", "label", "id"} {
		if name := r.value.member(key); name != "" && name[0] == '"' && len(name) <= 100 {
			return name.unquote()
		}
	}
	return strconv.Itoa(r.number)
}

// isTabular recognises a list of rows, and an object of rows or of columns.
func isTabular(v value) bool {
	c := v.cursor()
	_, first := c.next()
	_, second := c.next()
	return second != "" && (first.isObject() && second.isObject() || first.isArray() && second.isArray())
}

// isIndex reports whether grids are a mere list of what the document holds: a name or
// two beside nested values, with no numbers.
func isIndex(grids []Grid) bool {
	const mostLabels = 2
	for row, err := range grids[len(grids)-1].Rows {
		labels := 0
		for _, cell := range row.Cells {
			if cell.Text != "" && !hasAnyPrefix(cell.Text, "[", "{") {
				labels++
			}
		}
		return err == nil && labels <= mostLabels && labels < len(row.Cells) && !hasNumbers(grids)
	}
	return false
}

// hasNumbers looks at the first rows of each grid.
func hasNumbers(grids []Grid) bool {
	for _, g := range grids {
		for row, err := range g.Rows {
			if err != nil || row.Number > maxBranches {
				break
			}
			if slices.ContainsFunc(row.Cells, func(cell Cell) bool { return number.Parse(cell.Text).Status == number.Valid }) {
				return true
			}
		}
	}
	return false
}
