package table

import (
	"cmp"
	"math"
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
	// Among the texts, those such as 11.2 ms and 357/500. They may as well be names.
	Measured, Ratios int

	HasUnits bool   // see ReadUnits
	Hint     string // what a kind of data makes of the column, for the user

	sampled []float64
	commas  bool // a value has a decimal comma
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
		if t.clues.data(row) == 0 && t.solid > 0 {
			continue
		}
		for at, cell := range row.Cells[:min(len(row.Cells), len(t.Columns))] {
			c, parsed := t.Columns[at], Parse(cell)
			c.Spreads[parsed.Spread]++
			if parsed.Status == number.Text {
				c.countText(cell.Text)
			}
			c.countValue(parsed)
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
		seen[key(CellAt(row.Cells, c.At))] = true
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

func (c *Column) countText(text string) {
	c.Texts++
	if number.IsFraction(text) {
		c.Ratios++
	} else if _, ok := number.ParseMeasured(text); ok {
		c.Measured++
	}
}

func (c *Column) countValue(cell number.Cell) {
	if !cell.HasValue {
		return
	}
	c.Values++
	c.commas = c.commas || cell.Value.Decimal == number.Comma
	if cell.Spread != number.NoSpread {
		c.Compounds++
	}
	if !isWhole(cell.Value.Under(number.Point)) {
		c.Fractions++
	}
}

// ReadUnits counts a column's cells such as 11.2 ms as numbers.
func (t *Table) ReadUnits(c *Column) {
	if c.HasUnits || c.Measured == 0 {
		return
	}
	c.HasUnits, c.Texts, c.sampled = true, c.Texts-c.Measured, nil
	for _, row := range t.Sample {
		if cell := CellAt(row.Cells, c.At); row.Numbers > 0 && Parse(cell).Status == number.Text {
			if m, ok := number.ParseMeasured(cell.Text); ok {
				c.Spreads[m.Spread]++
				c.countValue(m.Cell)
			}
		}
	}
}

// Numbers gives a column's values in the sample, with NaN where a cell has none. They
// serve to test a reading, so the decimal mark is a guess, and units become the first's.
func (t *Table) Numbers(c *Column) []float64 {
	if c.sampled != nil {
		return c.sampled
	}
	decimal := number.Point
	if t.options.Decimal == DecimalComma || t.options.Decimal == "" && (t.Grid.Delimiter == ';' || slices.ContainsFunc(t.Columns, func(c *Column) bool { return c.commas })) {
		decimal = number.Comma
	}
	numbers := make([]number.Number, len(t.Sample))
	factors := make([]number.Factor, len(t.Sample))
	for k, row := range t.Sample {
		cell := CellAt(row.Cells, c.At)
		m := number.Measured{Cell: Parse(cell)}
		if m.Status == number.Text && c.HasUnits {
			m, _ = number.ParseMeasured(cell.Text)
			t.unit = cmp.Or(t.unit, m.Unit)
		}
		if numbers[k] = m.Value; !m.HasValue {
			numbers[k] = number.Number{Value: math.NaN()}
		}
		factors[k], _ = number.Convert(m.Unit, t.unit)
		decimal = cmp.Or(m.Value.Decimal, decimal)
	}
	c.sampled = make([]float64, len(numbers))
	for k, n := range numbers {
		c.sampled[k] = factors[k].Apply(n.Under(decimal))
	}
	return c.sampled
}

// Texts gives a column's cells in the sample's rows of data.
func (t *Table) Texts(c *Column) []string {
	var texts []string
	for _, row := range t.Sample {
		if t.clues.data(row) > 0 {
			texts = append(texts, key(CellAt(row.Cells, c.At)))
		}
	}
	return texts
}
