package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
)

// Series is numbers from one column, as they were spelled until Settle gives them their values.
type Series struct {
	Column  *Column
	Counts  bool    // they are whole, so 1,234 groups thousands
	Errors  *Series // their standard errors, if the table has those
	Numbers []number.Number

	// The first cell with each trait.
	Percent, footnote note.Example
	proof, doubt      marked
	priced, foreign   note.Example // with a currency, and with another one
	currency          rune
}

// marked holds an example for each mark.
type marked struct{ point, comma note.Example }

func (m *marked) of(mark number.Mark) *note.Example {
	if mark == number.Comma {
		return &m.comma
	}
	return &m.point
}

// Read gives the plain number in the row's cell, or else the row as an aside with no name.
func (s *Series) Read(row *Row) (number.Number, *Aside) {
	cell := row.Cell(s.Column)
	parsed := Parse(cell)
	switch {
	case parsed.HasValue && parsed.Spread == number.NoSpread:
		s.NoteFootnote(parsed.Footnoted, row)
		return parsed.Value, nil
	case parsed.Status == number.Missing, parsed.Status == number.Bound, parsed.Status == number.Controlled:
		return number.Number{}, &Aside{Reason: s.Explain(parsed.Status, cell.Text), Stated: cell.Text != ""}
	}
	return number.Number{}, &Aside{Fault: fmt.Errorf("row %d, %s", row.Number, s.Explain(parsed.Status, cell.Text))}
}

// Explain says why a cell gives no number.
func (s *Series) Explain(status number.Status, text string) string {
	switch status {
	case number.Missing, number.Controlled:
		if text == "" {
			return fmt.Sprintf("column %s is empty", s.Column)
		}
		return fmt.Sprintf("column %s is missing: %s", s.Column, note.Quote(text))
	case number.Bound:
		return fmt.Sprintf("column %s has only a bound: %s", s.Column, note.Quote(text))
	case number.Infinite:
		return fmt.Sprintf("column %s: %s is not a finite number", s.Column, note.Quote(text))
	}
	return fmt.Sprintf("column %s: %s is not a number", s.Column, note.Quote(text))
}

// Add stores a number from the row's cell.
func (s *Series) Add(n number.Number, row *Row) {
	s.Numbers = append(s.Numbers, n)
	s.first(s.proof.of(n.Decimal), n.Decimal != number.NoMark, row)
	s.first(s.doubt.of(n.Doubt), n.Doubt != number.NoMark, row)
	s.first(&s.Percent, n.Percent, row)
	if n.Currency != 0 {
		s.currency = cmp.Or(s.currency, n.Currency)
		s.first(&s.priced, true, row)
		s.first(&s.foreign, n.Currency != s.currency, row)
	}
}

// NoteFootnote records whether a footnote mark was dropped from the row's cell.
func (s *Series) NoteFootnote(footnoted bool, row *Row) { s.first(&s.footnote, footnoted, row) }

// first keeps the row's cell as an example, if it is the first with a trait. It is small enough to be inlined.
func (s *Series) first(e *note.Example, applies bool, row *Row) {
	if applies && e.Row == 0 {
		s.keepExample(e, row)
	}
}

//go:noinline
func (s *Series) keepExample(e *note.Example, row *Row) {
	*e = note.Example{Row: row.Number, Text: row.Cell(s.Column).Text}
}

// Values copies the values.
func (s *Series) Values() []float64 {
	values := make([]float64, len(s.Numbers))
	for k, n := range s.Numbers {
		values[k] = n.Value
	}
	return values
}

// Settle gives every number its value under its column's decimal mark. It leaves percent signs alone.
func (t *Table) Settle(n *note.Notes, all ...*Series) error {
	if at := slices.IndexFunc(all, func(s *Series) bool { return s.footnote.Row > 0 }); at >= 0 {
		n.Add("ignored footnote marks, as in %s", all[at].footnote)
	}
	var proven marked
	for _, s := range all {
		if s.foreign.Row > 0 {
			return fmt.Errorf("row %d, column %s: %s is in another currency than %s; convert them to one", s.foreign.Row, s.Column, note.Quote(s.foreign.Text), s.priced)
		}
		proven = marked{cmp.Or(proven.point, s.proof.point), cmp.Or(proven.comma, s.proof.comma)}
	}
	commas := false
	for _, s := range all {
		decimal, err := t.decimalMark(s, proven.point.Row > 0, proven.comma.Row > 0)
		if err != nil {
			return err
		}
		commas = commas || decimal == number.Comma && !s.Counts
		for k := range s.Numbers {
			s.Numbers[k].Value = s.Numbers[k].Under(decimal)
		}
	}
	if commas && t.options.Decimal == "" {
		n.Add("the comma is read as the decimal mark")
	}
	return nil
}

// decimalMark is the flag's, or else the one that the column proves, or else the
// one that the other chosen columns prove.
func (t *Table) decimalMark(s *Series, points, commas bool) (number.Mark, error) {
	if t.options.Decimal != "" {
		decimal := number.Point
		if t.options.Decimal == DecimalComma {
			decimal = number.Comma
		}
		if e := *s.proof.of(decimal.Other()); e.Row > 0 {
			return 0, fmt.Errorf("row %d, column %s: %s is not a number under --decimal %s", e.Row, s.Column, note.Quote(e.Text), t.options.Decimal)
		}
		return decimal, nil
	}
	point, comma := s.doubt.point, s.doubt.comma
	switch {
	case s.proof.point.Row > 0 && s.proof.comma.Row > 0:
		return 0, fmt.Errorf("row %d, column %s: %s has a decimal comma, but %s has a decimal point; use one of them throughout",
			s.proof.comma.Row, s.Column, note.Quote(s.proof.comma.Text), s.proof.point)
	case s.proof.point.Row > 0:
		return number.Point, nil
	// In a sheet, 1.234 may be a true number among texts with commas.
	case t.Grid.Format == grid.Workbook && commas && point.Row > 0:
	case s.proof.comma.Row > 0:
		return number.Comma, nil
	case point.Row == 0 && comma.Row == 0, s.Column.Census && t.Grid.Delimiter == ',':
		return number.Point, nil
	case points && !commas:
		return number.Point, nil
	case commas && !points:
		return number.Comma, nil
	case s.Counts && point.Row == 0:
		return number.Point, nil
	case s.Counts && comma.Row == 0:
		return number.Comma, nil
	// Files with semicolons come from where the point groups thousands.
	case comma.Row == 0 && !commas && t.Grid.Delimiter != ';' && !t.looksGrouped(s):
		return number.Point, nil
	}
	doubt := cmp.Or(comma, point)
	return 0, fmt.Errorf("row %d, column %s: the mark in %s may group thousands or mark decimals; give --decimal point or --decimal comma",
		doubt.Row, s.Column, note.Quote(doubt.Text))
}

// looksGrouped reports whether a column of 1.250 and the like makes more sense as
// thousands: 987 stands beside them, or every whole se is larger than its estimate.
func (t *Table) looksGrouped(s *Series) bool {
	var doubtful, certain float64
	swamped := s.Errors != nil && t.Grid.Delimiter != ','
	for k, x := range s.Numbers {
		size := math.Abs(x.Under(number.Point))
		if x.Doubt == number.NoMark {
			certain = max(certain, size)
			continue
		}
		doubtful = max(doubtful, size)
		swamped = swamped && s.Errors.Numbers[k].Doubt == number.NoMark && s.Errors.Numbers[k].Value > max(size, 5)
	}
	return t.Grid.Format != grid.Workbook && (swamped || certain >= 100 && certain > 10*doubtful)
}
