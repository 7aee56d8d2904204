package covariance

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// Matrix is a covariance as its file gives it.
type Matrix struct {
	names   []string    // of the rows; they may be empty, or only count
	columns [][]float64 // in the order of the rows
}

// Apply gives a table, or each of its groups, the se and the evidence of the covariance.
// Any se that the table has must agree with it.
func (m *Matrix) Apply(t *job.Table, n *note.Notes) error {
	for k := range t.Groups {
		g := &t.Groups[k]
		if m.isUnnamed(g.Table.Names) {
			return errors.New("--by needs a covariance with names")
		}
		if err := m.Apply(&g.Table, new(note.Notes)); err != nil {
			return fmt.Errorf("group %s: %w", note.Quote(g.Name), err)
		}
	}
	if len(t.Groups) > 0 {
		return nil
	}
	places, err := m.places(t, n)
	if err != nil {
		return err
	}
	rows := make([][]float64, len(places))
	for k, row := range places {
		rows[k] = make([]float64, len(places))
		for at, column := range places {
			rows[k][at] = m.columns[column][row]
		}
	}
	// A table with no uncertainty of its own is read with every se 0.
	ses := t.SEs
	if slices.Max(ses) == 0 {
		ses = nil
	}
	reduced, err := reduce.Covariance(t.Names, t.Estimates, ses, rows)
	reduced.Evidence.DF = t.Evidence.DF
	t.SEs, t.Evidence = reduced.SEs, reduced.Evidence
	return err
}

// isUnnamed reports whether the matrix has mere positions, and not names that happen to count.
func (m *Matrix) isUnnamed(units []string) bool {
	return isCounting(m.names) && slices.ContainsFunc(units, func(name string) bool { return !slices.Contains(m.names, name) })
}

// places gives each unit its row of the matrix.
func (m *Matrix) places(t *job.Table, n *note.Notes) ([]int, error) {
	if err := data.Covariance.CheckUnits(t.Len()); err != nil {
		return nil, err
	}
	places := make([]int, t.Len())
	if m.isUnnamed(t.Names) {
		if len(m.names) != t.Len() {
			return nil, fmt.Errorf("it has %s, but the table has %s; with no names, it needs a row for each unit that is ranked", note.Plural(len(m.names), "row"), note.Plural(t.Len(), "unit"))
		}
		n.Add("the covariance has no names, so its rows are taken in the order of the table's")
		for k := range places {
			places[k] = k
		}
		return places, nil
	}
	rowOf := map[string]int{}
	for row, name := range m.names {
		if _, twice := rowOf[name]; twice {
			return nil, fmt.Errorf("it has the unit %s twice", note.Quote(name))
		}
		rowOf[name] = row
	}
	taken := make([]bool, len(m.names))
	for k, name := range t.Names {
		row, found := rowOf[observed.Canonical(name)]
		switch {
		case !found:
			return nil, fmt.Errorf("the unit %s is missing from it; its units are %s", note.Quote(name), note.QuoteAll(m.names))
		case taken[row]:
			return nil, fmt.Errorf("the table has the name %s twice, so its units cannot be matched by name", note.Quote(name))
		}
		places[k], taken[row] = row, true
	}
	if spare := len(m.names) - t.Len(); spare > 0 {
		n.Add("the covariance has %s that the table does not rank, such as %s", note.Plural(spare, "unit"), note.Quote(m.names[slices.Index(taken, false)]))
	}
	return places, nil
}

// label names the matrix by its rows, or else by its columns, and gives the column that
// belongs to each row.
func (m *Matrix) label(rows, columns []string) (order []int, err error) {
	if m.names = rows; isCounting(rows) && (rows[0] == "" || !isCounting(columns) && !slices.Contains(columns, rows[0])) {
		m.names = columns
	}
	byName, inOrder := map[string]int{}, true
	for at, label := range columns {
		byName[label] = at
		order, inOrder = append(order, at), inOrder && respells(label, m.names[at])
	}
	if slices.Equal(m.names, columns) {
		return order, nil
	}
	found := slices.Clone(order)
	for row, name := range m.names {
		at, ok := byName[name]
		if !ok && (inOrder || isCounting(columns)) {
			return order, nil
		} else if !ok {
			return nil, fmt.Errorf("its rows and columns name different units: no column is called %s", note.Quote(name))
		}
		found[row] = at
	}
	return found, nil
}

// isCounting recognises labels that are empty or only count, as V1, V2 or [,1], [,2] or 0, 1 do.
func isCounting(labels []string) bool {
	from := 0
	for k, label := range labels {
		position, err := strconv.Atoi(strings.Trim(label, "VX[,]"))
		if k == 0 {
			from = position
		}
		if label != "" && (err != nil || position != from+k || from > 1) {
			return false
		}
	}
	return true
}

// respells reports whether a label is a name in another case, or as R makes it fit for a
// column: New.York, X101.
func respells(label, name string) bool {
	bare := func(s string) string {
		return strings.TrimPrefix(strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return r
			}
			return -1
		}, s), "X")
	}
	return strings.EqualFold(bare(label), bare(name))
}
