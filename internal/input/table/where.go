package table

import (
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
)

// condition keeps the rows whose cell is one of the wanted values, if there are
// any, and none of the unwanted ones.
type condition struct {
	column           *Column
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
		at := slices.IndexFunc(conditions, func(on condition) bool { return on.column == c })
		if at < 0 {
			at, conditions = len(conditions), append(conditions, condition{column: c})
		}
		if on, value := &conditions[at], strings.TrimSpace(value); negated {
			on.unwanted = append(on.unwanted, value)
		} else {
			on.wanted = append(on.wanted, value)
		}
	}
	return conditions, nil
}

func (t *Table) keeps(cells []grid.Cell) bool {
	for _, on := range t.conditions {
		text := CellAt(cells, on.column.At).Text
		matches := func(value string) bool { return strings.EqualFold(text, value) }
		if len(on.wanted) > 0 && !slices.ContainsFunc(on.wanted, matches) || slices.ContainsFunc(on.unwanted, matches) {
			return false
		}
	}
	return true
}

// resample judges the columns by the rows that the conditions keep. The first rows
// of a long download may all be about one area, or about a measure with no limits.
func (t *Table) resample() {
	if len(t.conditions) == 0 {
		return
	}
	var kept []Sampled
	size := 0
	for row, err := range t.Grid.Rows {
		if err != nil || len(kept) == sampleRows || size > sampleCells {
			break // reading the rows will report an error
		}
		if cells, err := t.fit(row); err == nil && row.Number >= t.start && t.keeps(cells) {
			row.Cells = slices.Clone(cells)
			kept, size = append(kept, count(row)), size+len(cells)
		}
	}
	if slices.ContainsFunc(kept, func(row Sampled) bool { return row.Numbers > 0 }) {
		t.Sample = kept
	}
}

// IsHeld reports whether the conditions hold a column at one value.
func (t *Table) IsHeld(c *Column) bool {
	return slices.ContainsFunc(t.conditions, func(on condition) bool { return on.column == c && len(on.wanted) == 1 })
}
