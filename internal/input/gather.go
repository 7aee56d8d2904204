package input

import (
	"cmp"
	"fmt"
	"slices"
	"unicode"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/job"
)

// gathering is the units of a table, with their numbers as they were spelled.
type gathering struct {
	*selection
	rows    []int32
	names   []string
	spreads []number.Spread // for a margin
	// estimates, firsts and seconds are nil where the form has no use for them. For a
	// margin, firsts and seconds are the low and high ends. fields lists the others.
	estimates, firsts, seconds *field
	fields                     []*field

	skipped     []job.Skipped
	asides      []aside // the rows since the last unit, from the first that looks like a note
	totals      []int   // the units that are named like a total
	reasons     map[reason]string
	footer      []example
	headerLines []string // to know the header again in files that were appended

	controlled, short, long, hidden, ignored tally
	filtered                                 int
}

// reason is the key under which rows share the text that says why they are left out.
type reason struct {
	field   *field
	verdict verdict
	text    string
}

func gather(s *selection, n *notes) (*gathering, error) {
	g := newGathering(s)
	for row, err := range s.grid.Rows {
		if err == nil && row.Number >= s.start {
			err = g.take(row)
		}
		if err != nil {
			return nil, err
		}
	}
	g.closeFooter()
	g.dropTotals(n)
	g.report(n)
	switch {
	case len(g.rows) > job.MaxUnits:
		return nil, tooManyUnits(int(g.rows[job.MaxUnits]))
	case len(g.rows) > 0:
		return g, nil
	case len(g.skipped) > 0:
		return nil, fmt.Errorf("%w with numbers: all %d are left out", errNoRows, len(g.skipped))
	case g.filtered > 0:
		return nil, fmt.Errorf("%w that meet --where", errNoRows)
	}
	return nil, errNoRows
}

func tooManyUnits(row int) error {
	return fmt.Errorf("row %d: too many units: the limit is %d", row, job.MaxUnits)
}

func newGathering(s *selection) *gathering {
	size := min(s.grid.SizeHint, job.MaxUnits+1)
	g := &gathering{selection: s, rows: make([]int32, 0, size), names: make([]string, 0, size), reasons: map[reason]string{}}
	for _, cells := range s.header {
		g.headerLines = append(g.headerLines, prose(grid.Row{Cells: cells}).text)
	}
	add := func(c *column, p purpose) *field {
		if c == nil {
			return nil
		}
		f := &field{column: c, purpose: p, shared: p != forEstimate && c == s.estimate, numbers: make([]number.Number, 0, size)}
		g.fields = append(g.fields, f)
		return f
	}
	g.estimates = add(s.estimate, forEstimate)
	switch s.form {
	case fromMargin:
		g.firsts, g.seconds = add(s.first, forLowEnd), add(s.first, forMargin)
	case fromLimits:
		g.firsts, g.seconds = add(s.first, forLimit), add(s.second, forLimit)
	case fromCounts:
		g.firsts, g.seconds = add(s.first, forCount), add(s.second, forCount)
	default:
		g.firsts, g.seconds = add(s.first, forSpread), add(s.second, forCount)
	}
	return g
}

// maxFields is the estimate and two more.
const maxFields = 3

// take makes a unit of a row, or sets the row aside.
func (g *gathering) take(row grid.Row) error {
	cells, err := g.fit(row)
	isShort := len(cells) < len(g.columns)
	if err == nil && isShort && g.isSpaced() && len(g.columns) > len(g.fields)+1 {
		// Nothing shows which of the cells is missing.
		err = raggedError{row.Number, len(cells), len(g.columns)}
	}
	if err != nil {
		return g.setAside(row, aside{fault: err, ragged: true})
	}
	if !g.keeps(cells) {
		g.filtered++
		return nil
	}
	var name string
	if g.name != nil {
		name = cellAt(cells, g.name.at).Text
	}
	// Some downloads label their total in a column of notes.
	if name == "" && isTotal(firstText(row)) >= total {
		name = firstText(row)
	}
	if len(name) > job.MaxNameBytes {
		return fmt.Errorf("row %d, column %s: the name is %d bytes long, and the limit is %d", row.Number, g.name, len(name), job.MaxNameBytes)
	}

	var parsed [maxFields]number.Cell
	var readings [maxFields]reading
	numbers := g.readCells(cells, &parsed, &readings)
	worst := 0
	for k := range g.fields {
		if v := readings[worst].verdict; readings[k].verdict.isFault() && !v.isFault() || v <= controlled && readings[k].verdict > v {
			worst = k
		}
	}
	f, v := g.fields[worst], readings[worst].verdict
	if text := cellAt(cells, f.column.at).Text; v.isFault() {
		fault := fmt.Errorf("row %d, %s", row.Number, f.explain(v, text))
		return g.setAside(row, aside{name: name, fault: fault, numbers: numbers, ragged: isShort || len(cells) < extent(row.Cells)-2})
	} else if v > controlled {
		return g.setAside(row, aside{name: name, reason: g.reason(f, v, text), numbers: numbers, ragged: isShort, stated: text != ""})
	}
	if hasNoteLabel(row.Cells[0].Text) {
		return g.setAside(row, aside{name: name, reason: "it is labelled as a note"})
	}

	if err := g.resume(); err != nil {
		return err
	}
	if isTotal(name) != noTotal || len(g.rows) == 0 && isNation(name) {
		g.totals = append(g.totals, len(g.rows))
	} else if len(g.rows)-len(g.totals) >= job.MaxUnits {
		return tooManyUnits(row.Number)
	}
	if len(g.totals) > job.MaxUnits {
		return tooManyUnits(row.Number)
	}
	g.rows, g.names = append(g.rows, int32(row.Number)), append(g.names, name)
	for k, f := range g.fields {
		f.keep(readings[k].number, parsed[k].Footnoted, example{row.Number, cells[f.column.at].Text})
		if f.purpose == forMargin {
			g.spreads = append(g.spreads, parsed[k].Spread)
		}
	}
	if v == controlled {
		g.controlled.add(row.Number, name)
	}
	if isShort && g.grid.Format == grid.Delimited && g.columns[len(cells)].label != "" {
		g.short.add(row.Number, name)
	}
	if len(row.Cells) > max(len(g.columns), g.usualCells) && g.grid.Delimiter == ',' {
		g.long.add(row.Number, name)
	}
	if row.Hidden {
		g.hidden.add(row.Number, name)
	}
	return nil
}

// readCells reads a row's cell for each field, and counts the cells that hold numbers.
func (g *gathering) readCells(cells []grid.Cell, parsed *[maxFields]number.Cell, readings *[maxFields]reading) (numbers int) {
	measured := false
	for k, f := range g.fields {
		if k > 0 && f.column == g.fields[k-1].column {
			parsed[k] = parsed[k-1]
		} else if parsed[k] = parse(cellAt(cells, f.column.at)); parsed[k].Status == number.Valid {
			numbers, measured = numbers+1, measured || f.purpose != forCount
		}
		readings[k] = f.read(&parsed[k])
	}
	for k, f := range g.fields {
		switch r := &readings[k]; {
		case r.verdict == missing && measured && isLetter(cellAt(cells, f.column.at).Text):
			// An agency's letter replaces all of a unit's numbers. One alone is a slip.
			r.verdict = notNumber
		case r.verdict == good && f == g.seconds && f.purpose == forCount:
			// The sd of one observation is no sign of a known value.
			if r.number.Value == 0 || r.number.Value == 1 && g.form != fromCounts && readings[k-1].number.Value == 0 {
				r.verdict = zeroCount
			}
		}
	}
	return numbers
}

// isLetter leaves out the N with which the US Census also replaces a margin alone.
func isLetter(text string) bool {
	return len(text) == 1 && unicode.IsLetter(rune(text[0])) && text != "N"
}

func (l *layout) isSpaced() bool { return l.grid.Format == grid.Words || l.grid.Format == grid.Aligned }

func (g *gathering) reason(f *field, v verdict, text string) string {
	key := reason{f, v, text}
	why, known := g.reasons[key]
	if !known {
		why = f.explain(v, text)
		g.reasons[key] = why
	}
	return why
}

// remove leaves out the units at some positions, which are in order.
func (g *gathering) remove(units []int, why string) {
	for _, k := range units {
		g.skipped = append(g.skipped, job.Skipped{Row: int(g.rows[k]), Name: g.names[k], Reason: why})
	}
	slices.SortStableFunc(g.skipped, func(a, b job.Skipped) int { return cmp.Compare(a.Row, b.Row) })
	g.rows, g.names, g.spreads = without(g.rows, units), without(g.names, units), without(g.spreads, units)
	for _, f := range g.fields {
		f.numbers = without(f.numbers, units)
	}
}

func without[T any](all []T, positions []int) []T {
	kept := all[:0]
	for k, item := range all {
		if len(positions) > 0 && positions[0] == k {
			positions = positions[1:]
		} else {
			kept = append(kept, item)
		}
	}
	return kept
}
