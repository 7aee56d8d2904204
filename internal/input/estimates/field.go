package estimates

import (
	"fmt"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/table"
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
	forExpected // a count that need not be whole
)

func (p purpose) isCount() bool { return p >= forCount }

// field is one number for each unit, from one column.
type field struct {
	table.Series
	purpose purpose
	shared  bool            // the estimate is in the same cells
	factors []number.Factor // by unit, if the numbers have units of measure
}

// outcome is what a cell gives a field: a number, or the reason why it gives none.
type outcome struct {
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

func (f *field) read(c *number.Cell) outcome {
	uncertain := f.purpose == forSpread || f.purpose == forMargin || f.purpose == forLowEnd
	switch c.Status {
	case number.Text:
		return outcome{verdict: notNumber}
	case number.Infinite:
		return outcome{verdict: notFinite}
	case number.Bound:
		return outcome{verdict: bounded}
	case number.Controlled:
		if uncertain {
			return outcome{verdict: controlled}
		}
		return outcome{verdict: missing}
	case number.Missing:
		return outcome{verdict: missing}
	}
	n, paired := c.Value, c.Spread == number.Offsets || c.Spread == number.Limits
	switch {
	case f.purpose == forEstimate && c.HasValue:
	case f.purpose == forEstimate && c.Spread == number.Bracketed:
		return outcome{verdict: bracketed}
	case c.Spread == number.NoSpread && f.shared:
		return outcome{verdict: missing}
	case c.Spread == number.NoSpread:
	case !uncertain || paired && f.purpose == forSpread || c.HasValue && !f.shared && !f.Column.IsCompound():
		return outcome{verdict: notNumber}
	case c.Spread == number.Bracketed && f.purpose != forSpread && (c.Low.Decimal == number.Comma || c.Low.Doubt == number.Comma):
		return outcome{verdict: notNumber} // (11,13) may be one number or two
	case f.purpose == forLowEnd:
		n = c.Low
	default:
		n = c.High
	}
	if n.Value < 0 && (uncertain && !paired || f.purpose.isCount()) {
		return outcome{verdict: negative}
	}
	return outcome{number: n}
}

// explain says why a cell gives no number.
func (f *field) explain(v verdict, text string) string {
	switch v {
	case missing:
		if f.shared && number.Parse(text).HasValue {
			return fmt.Sprintf("column %s has no uncertainty: %s", f.Column, note.Quote(text))
		}
		return f.Explain(number.Missing, text)
	case bounded:
		return f.Explain(number.Bound, text)
	case notFinite:
		return f.Explain(number.Infinite, text)
	case zeroCount:
		return fmt.Sprintf("column %s has too few observations: %s", f.Column, note.Quote(text))
	case negative:
		return fmt.Sprintf("column %s: %s is negative", f.Column, note.Quote(text))
	case bracketed:
		return fmt.Sprintf("column %s: %s may be negative or only flagged; write it with a sign or without brackets", f.Column, note.Quote(text))
	}
	if _, ok := number.ParseMeasured(text); ok && !f.purpose.isCount() {
		return f.Explain(number.Text, text) + "; write a unit in every cell, or in none"
	}
	return f.Explain(number.Text, text)
}
