package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
)

// condition keeps the rows whose cell is one of the wanted values, if there are
// any, and none of the unwanted ones.
type condition struct {
	at               int // the column
	wanted, unwanted []string
}

func (t *Table) parseConditions(flags []string) ([]condition, error) {
	var conditions []condition
	for _, flag := range flags {
		label, value, _ := strings.Cut(flag, "=")
		label, negated := strings.CutSuffix(label, "!")
		c, err := t.Find("--where", label)
		if err != nil {
			return nil, err
		}
		at := slices.IndexFunc(conditions, func(on condition) bool { return on.at == c.At })
		if at < 0 {
			at, conditions = len(conditions), append(conditions, condition{at: c.At})
		}
		if on, value := &conditions[at], key(grid.Cell{Text: value}); negated {
			on.unwanted = append(on.unwanted, value)
		} else {
			on.wanted = append(on.wanted, value)
		}
	}
	return conditions, nil
}

func (t *Table) keeps(cells []grid.Cell) bool {
	for _, on := range t.conditions {
		value := key(CellAt(cells, on.at))
		matches := func(other string) bool { return strings.EqualFold(value, other) }
		if len(on.wanted) > 0 && !slices.ContainsFunc(on.wanted, matches) || slices.ContainsFunc(on.unwanted, matches) {
			return false
		}
	}
	return true
}

// IsHeld reports whether --where or --by holds a column at one value.
func (t *Table) IsHeld(c *Column) bool {
	return slices.ContainsFunc(t.conditions, func(on condition) bool { return on.at == c.At && len(on.wanted) == 1 })
}

// resample judges the columns by the rows that the conditions keep. The first rows
// of a long download may all be about one area, or about a measure with no limits.
func (t *Table) resample() {
	if len(t.conditions) == 0 {
		return
	}
	var sample []Sampled
	size := 0
	for row := range t.kept {
		if sample, size = append(sample, count(row.copied())), size+len(row.fitted); len(sample) == sampleRows || size > sampleCells {
			break
		}
	}
	if slices.ContainsFunc(sample, func(row Sampled) bool { return t.clues.data(row) > 0 }) {
		t.Sample = sample
	}
}

// usualValues lists the first values of the first column that a condition wants a value of.
func (t *Table) usualValues() string {
	at := slices.IndexFunc(t.conditions, func(on condition) bool { return len(on.wanted) > 0 })
	if at < 0 {
		return ""
	}
	c := t.Columns[t.conditions[at].at]
	var values []string
	for _, row := range t.Sample {
		if value := key(CellAt(row.Cells, c.At)); t.clues.data(row) > 0 && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	if len(values) == 0 {
		return ""
	}
	return fmt.Sprintf("; column %s has values such as %s", c, note.QuoteAll(values[:min(len(values), 5)]))
}

// key is the part of a cell by which rows are told apart: no space around it, and no
// Markdown for bold, with which reports mark the first row of a group or the best.
func key(cell grid.Cell) string {
	value := strings.TrimSpace(cell.Text)
	if len(value) > 4 && strings.HasPrefix(value, "**") && strings.HasSuffix(value, "**") && value[2] != '*' {
		return value[2 : len(value)-2]
	}
	return value
}
