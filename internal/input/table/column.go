package table

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
)

// Column is a column of the table, with counts of what its cells in the sample hold.
type Column struct {
	heading.Heading
	At    int // from 0
	Label string
	Parts []string // the label, by header row

	Values, Texts int
	Spreads       [number.Limits + 1]int // by spelling
	Compounds     int                    // a value and a spread in one cell
	Fractions     int                    // values that are not whole
}

func (c *Column) String() string {
	if c.Label == "" {
		return strconv.Itoa(c.At + 1)
	}
	return note.Quote(c.Label)
}

// SpreadCount counts the cells that spell an uncertainty.
func (c *Column) SpreadCount() int {
	return c.Spreads[number.PlusMinus] + c.Spreads[number.Bracketed] + c.Spreads[number.Offsets] + c.Spreads[number.Limits]
}

// HasValues reports whether the column holds mostly single numbers.
func (c *Column) HasValues() bool { return c.Values > 0 && c.Values >= c.Texts }

// HasNumbers reports whether the column holds mostly numbers or spreads.
func (c *Column) HasNumbers() bool { return c.HasValues() || c.SpreadCount() > c.Texts }

// IsCompound reports whether the cells hold a value and its spread.
func (c *Column) IsCompound() bool { return c.HasValues() && 2*c.Compounds >= c.Values }

// IsExact reports whether the label has a role and says nothing more.
func (c *Column) IsExact() bool { return c.Role != heading.Unknown && c.Topic == "" }

// survey counts what the columns hold.
func (t *Table) survey() {
	for _, row := range t.Sample {
		// A note below the table is no evidence about its columns.
		if row.Numbers == 0 && t.solid > 0 {
			continue
		}
		for at, cell := range row.Cells[:min(len(row.Cells), len(t.Columns))] {
			c, parsed := t.Columns[at], Parse(cell)
			c.Spreads[parsed.Spread]++
			if parsed.Status == number.Text {
				c.Texts++
			}
			if !parsed.HasValue {
				continue
			}
			c.Values++
			if parsed.Spread != number.NoSpread {
				c.Compounds++
			}
			if !isWhole(parsed.Value.Under(number.Point)) {
				c.Fractions++
			}
		}
	}
}

// HasLabel reports whether some column has this label.
func (t *Table) HasLabel(label string) bool {
	return slices.ContainsFunc(t.Columns, func(c *Column) bool { return SameLabel(c.Label, label) })
}

// Distinct counts a column's different cells among the first rows.
func (t *Table) Distinct(c *Column) int {
	seen := map[string]bool{"": true}
	for _, row := range t.Sample {
		seen[CellAt(row.Cells, c.At).Text] = true
	}
	return len(seen) - 1
}

// IsIndex reports whether a column could number the rows.
func (t *Table) IsIndex(c *Column) bool {
	return c.At == 0 && c.Fractions == 0 && t.Distinct(c) >= c.Values
}

// Filter lists the columns that pass a test.
func (t *Table) Filter(keep func(*Column) bool) []*Column {
	return slices.DeleteFunc(slices.Clone(t.Columns), func(c *Column) bool { return !keep(c) })
}

// Find gives the column that a flag names, or nil if the flag is not given.
func (t *Table) Find(flag, label string) (*Column, error) {
	if label == "" {
		return nil, nil
	}
	for _, matches := range []func(*Column) bool{
		func(c *Column) bool { return c.Label == label && t.Labelled },
		func(c *Column) bool { return SameLabel(c.Label, label) && (t.Labelled || !isPosition(label)) },
		func(c *Column) bool { return strconv.Itoa(c.At+1) == label },
		func(c *Column) bool {
			return slices.ContainsFunc(c.Parts, func(part string) bool { return SameLabel(part, label) })
		},
	} {
		found := t.Filter(matches)
		// A group's label stands for the group's estimate.
		if estimates := slices.DeleteFunc(slices.Clone(found), func(c *Column) bool { return c.Role != heading.Estimate }); flag == "--estimate" && len(estimates) > 0 {
			found = estimates
		}
		if len(found) > 0 {
			return t.Single(found, flag+" "+note.Quote(label), flag)
		}
	}
	return nil, fmt.Errorf("%s: there is no column %s; %s", flag, note.Quote(label), t.Listing())
}

func isPosition(label string) bool {
	_, err := strconv.Atoi(label)
	return err == nil
}

// Single gives the one column among those that fit. Copies of a column count as one.
func (t *Table) Single(fitting []*Column, what, flag string) (*Column, error) {
	if len(fitting) == 1 || t.areCopies(fitting) {
		return fitting[0], nil
	}
	return nil, fmt.Errorf("several columns fit %s: %s; choose one with %s, by its label or its number", what, Numbered(fitting), flag)
}

// areCopies reports whether columns agree in every row.
func (t *Table) areCopies(columns []*Column) bool {
	for row, err := range t.Grid.Rows {
		if err != nil {
			break // reading the rows will report it
		}
		cells, err := t.fit(row)
		if err != nil || row.Number < t.start {
			continue
		}
		for _, c := range columns[1:] {
			if CellAt(cells, c.At) != CellAt(cells, columns[0].At) {
				return false
			}
		}
	}
	return true
}

// Listing tells the user which columns there are.
func (t *Table) Listing() string {
	if !t.Labelled {
		return fmt.Sprintf("the table has %s and no labels, so give their numbers", note.Plural(len(t.Columns), "column"))
	}
	return "the columns are " + Numbered(t.Columns)
}

// Numbered lists columns by number and label.
func Numbered(columns []*Column) string {
	return note.List(len(columns), 20, func(k int) string {
		return fmt.Sprintf("%d %s", columns[k].At+1, note.Quote(columns[k].Label))
	})
}
