package input

import (
	"fmt"

	"github.com/rankspan/rankspan/internal/input/number"
)

// purpose is what a field's numbers are for, which says how its cells may be spelled.
type purpose uint8

const (
	forEstimate purpose = iota
	forLimit
	forSpread // an se, sd or variance
	forMargin // a margin, or the upper end of an interval in one cell
	forLowEnd // the lower end of such an interval
	forCount
)

// field is one number for each unit, from one column.
type field struct {
	column  *column
	purpose purpose
	shared  bool // the estimate is in the same cells
	numbers []number.Number

	// The first cell with each trait, for messages.
	proof, doubt      marked
	percent, footnote example
}

// marked holds an example for each mark.
type marked struct{ point, comma example }

func (m *marked) of(mark number.Mark) *example {
	if mark == number.Comma {
		return &m.comma
	}
	return &m.point
}

// reading is what a cell gives a field: a number, or the reason why it gives none.
type reading struct {
	number  number.Number
	verdict verdict
}

type verdict uint8

const (
	good verdict = iota
	controlled
	// The row is left out.
	missing
	bounded
	zeroCount
	// The file is refused.
	notNumber
	notFinite
	negative
	bracketed
)

func (v verdict) isFault() bool { return v >= notNumber }

func (f *field) read(c *number.Cell) reading {
	uncertain := f.purpose == forSpread || f.purpose == forMargin || f.purpose == forLowEnd
	switch c.Status {
	case number.Text:
		return reading{verdict: notNumber}
	case number.Infinite:
		return reading{verdict: notFinite}
	case number.Bound:
		return reading{verdict: bounded}
	case number.Controlled:
		if uncertain {
			return reading{verdict: controlled}
		}
		return reading{verdict: missing}
	case number.Missing:
		return reading{verdict: missing}
	}
	n, paired := c.Value, c.Spread == number.Offsets || c.Spread == number.Limits
	switch {
	case f.purpose == forEstimate && c.HasValue:
	case f.purpose == forEstimate && c.Spread == number.Bracketed:
		return reading{verdict: bracketed}
	case c.Spread == number.NoSpread && f.shared:
		return reading{verdict: missing}
	case c.Spread == number.NoSpread:
	case !uncertain || paired && f.purpose == forSpread || c.HasValue && !f.shared && !f.column.isCompound():
		return reading{verdict: notNumber}
	case c.Spread == number.Bracketed && f.purpose != forSpread && (c.Low.Decimal == number.Comma || c.Low.Doubt == number.Comma):
		return reading{verdict: notNumber} // (11,13) may be one number or two
	case f.purpose == forLowEnd:
		n = c.Low
	default:
		n = c.High
	}
	if n.Value < 0 && (uncertain && !paired || f.purpose == forCount) {
		return reading{verdict: negative}
	}
	return reading{number: n}
}

// keep stores a unit's number.
func (f *field) keep(n number.Number, footnoted bool, cell example) {
	f.numbers = append(f.numbers, n)
	first := func(e *example, applies bool) {
		if applies && e.row == 0 {
			*e = cell
		}
	}
	first(f.proof.of(n.Decimal), n.Decimal != number.NoMark)
	first(f.doubt.of(n.Doubt), n.Doubt != number.NoMark)
	first(&f.percent, n.Percent)
	first(&f.footnote, footnoted)
}

// explain says why a cell gives no number.
func (f *field) explain(v verdict, text string) string {
	switch {
	case v == missing && text == "":
		return fmt.Sprintf("column %s is empty", f.column)
	case v == missing && f.shared && number.Parse(text).HasValue:
		return fmt.Sprintf("column %s has no uncertainty: %s", f.column, quote(text))
	case v == missing:
		return fmt.Sprintf("column %s is missing: %s", f.column, quote(text))
	case v == bounded:
		return fmt.Sprintf("column %s has only a bound: %s", f.column, quote(text))
	case v == zeroCount:
		return fmt.Sprintf("column %s has too few observations: %s", f.column, quote(text))
	case v == notFinite:
		return fmt.Sprintf("column %s: %s is not a finite number", f.column, quote(text))
	case v == negative:
		return fmt.Sprintf("column %s: %s is negative", f.column, quote(text))
	case v == bracketed:
		return fmt.Sprintf("column %s: %s may be negative or only flagged; write it with a sign or without brackets", f.column, quote(text))
	}
	return fmt.Sprintf("column %s: %s is not a number", f.column, quote(text))
}
