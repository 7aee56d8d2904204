package estimates

import (
	"cmp"
	"fmt"
	"slices"
	"unicode"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/role"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
)

// gathering is the units of a table, with their numbers as they were spelled.
type gathering struct {
	*role.Selection
	walk    *table.Walk
	rows    []int32
	names   []string
	spreads []number.Spread // for a margin
	// estimates, firsts and seconds are nil where the form has no use for them. For a
	// margin, firsts and seconds are the low and high ends. fields lists the others.
	estimates, firsts, seconds *field
	fields                     []*field

	units  units
	scales []string // the changes of scale, for the result

	totals     []int // the units that are named like a total
	totalKinds []totalKind
	// The rows that may be parents, by their evidence, and those that a warning has named.
	unnamed, namedAsParent, suspected []int32

	reasons    map[reason]string
	controlled note.Tally
}

// reason is the key under which rows share the text that says why they are left out.
type reason struct {
	field   *field
	verdict verdict
	text    string
}

func gather(s *role.Selection, n *note.Notes) (*gathering, error) {
	g := newGathering(s)
	if err := g.walk.Each(g.take); err != nil {
		return nil, err
	}
	var series []*table.Series
	for _, f := range g.fields {
		series = append(series, &f.Series)
	}
	if err := g.Settle(n, series...); err != nil {
		return nil, err
	}
	if err := g.settleUnits(n); err != nil {
		return nil, err
	}
	g.dropTotals(n)
	g.walk.Report(n)
	if g.controlled.Count > 0 {
		n.Add("a controlled estimate has no sampling error, so se is 0 in %s", g.controlled)
	}
	switch {
	case len(g.rows) > job.MaxUnits:
		return nil, tooManyUnits(int(g.rows[job.MaxUnits]))
	case len(g.rows) == 0:
		return nil, g.walk.Empty()
	}
	return g, nil
}

func tooManyUnits(row int) error {
	return fmt.Errorf("row %d: too many units: the limit is %d", row, job.MaxUnits)
}

func newGathering(s *role.Selection) *gathering {
	size := min(s.Grid.SizeHint, job.MaxUnits+1)
	g := &gathering{Selection: s, rows: make([]int32, 0, size), names: make([]string, 0, size), reasons: map[reason]string{}}
	add := func(c *table.Column, p purpose) *field {
		if c == nil {
			return nil
		}
		f := &field{purpose: p, shared: p != forEstimate && c == s.Estimate}
		f.Series = table.Series{Column: c, Counts: p == forCount, Numbers: make([]number.Number, 0, size)}
		g.fields = append(g.fields, f)
		return f
	}
	g.estimates = add(s.Estimate, forEstimate)
	switch s.Form {
	case role.FromMargin:
		g.firsts, g.seconds = add(s.First, forLowEnd), add(s.First, forMargin)
	case role.FromLimits:
		g.firsts, g.seconds = add(s.First, forLimit), add(s.Second, forLimit)
	case role.FromCounts:
		g.firsts, g.seconds = add(s.First, forCount), add(s.Second, forCount)
	case role.FromRatio:
		g.firsts, g.seconds = add(s.First, forCount), add(s.Second, forExpected)
	default:
		g.firsts, g.seconds = add(s.First, forSpread), add(s.Second, forCount)
	}
	if s.Form == role.FromSE {
		g.estimates.Errors = &g.firsts.Series
	}
	g.units.inCells = g.fields[0].Column.HasUnits && !g.fields[0].purpose.isCount()
	g.walk = s.Walk(len(g.fields) + 1)
	return g
}

// maxFields is the estimate and two more.
const maxFields = 3

// take makes a unit of a row, or sets the row aside.
func (g *gathering) take(row *table.Row) error {
	if row.Continues(g.fields[0].Column) && row.Continues(g.Names...) {
		return nil
	}
	// The first column of a joined name says whether the row is a total.
	var own string
	if len(g.Names) > 0 {
		own = row.Cell(g.Names[0]).Text
	}
	name := row.Join(g.Names)
	// Some downloads label their total in a column of notes.
	if name == "" && isTotal(table.FirstText(row.Row)) >= total {
		name = table.FirstText(row.Row)
		own = name
	}
	if len(name) > job.MaxNameBytes {
		return fmt.Errorf("row %d, column %s: the name is %d bytes long, and the limit is %d", row.Number, g.Names[0], len(name), job.MaxNameBytes)
	}

	var parsed [maxFields]number.Measured
	var outcomes [maxFields]outcome
	numbers := g.readCells(row, &parsed, &outcomes)
	worst := 0
	for k := range g.fields {
		if v := outcomes[worst].verdict; outcomes[k].verdict.isFault() && !v.isFault() || v <= controlled && outcomes[k].verdict > v {
			worst = k
		}
	}
	f, v := g.fields[worst], outcomes[worst].verdict
	switch text := row.Cell(f.Column).Text; {
	case v.isFault():
		a := table.Aside{Name: name, Fault: fmt.Errorf("row %d, %s", row.Number, f.explain(v, text)), Numbers: numbers}
		if isTotal(own) >= total && !g.Options.KeepTotals {
			a.Reason = totalReason
		}
		return g.walk.SetAside(row, a)
	case v > controlled:
		return g.walk.SetAside(row, table.Aside{Name: name, Reason: g.reason(f, v, text), Numbers: numbers, Stated: text != ""})
	case table.HasNoteLabel(row.Cells[0].Text):
		return g.walk.SetAside(row, table.Aside{Name: name, Reason: "it is labelled as a note"})
	}

	if err := g.walk.Accept(row, name); err != nil {
		return err
	}
	if kind := isTotal(own); kind != noTotal || len(g.rows) == 0 && isNation(own) {
		g.totals, g.totalKinds = append(g.totals, len(g.rows)), append(g.totalKinds, kind)
	} else if len(g.rows)-len(g.totals) >= job.MaxUnits {
		return tooManyUnits(row.Number)
	}
	if len(g.totals) > job.MaxUnits {
		return tooManyUnits(row.Number)
	}
	g.rows, g.names = append(g.rows, int32(row.Number)), append(g.names, name)
	if own == "" && len(g.Names) > 0 {
		g.unnamed = append(g.unnamed, int32(row.Number))
	} else if g.Parent != nil && own == row.Cell(g.Parent).Text {
		g.namedAsParent = append(g.namedAsParent, int32(row.Number))
	}
	for k, f := range g.fields {
		if g.hasUnits(f) {
			unit := parsed[k].SpreadUnit
			if !f.shared && parsed[k].HasValue {
				unit = parsed[k].Unit
			}
			if err := g.keepUnit(f, row, unit, outcomes[k].number.Value); err != nil {
				return err
			}
		}
		f.Add(outcomes[k].number, row)
		f.NoteFootnote(parsed[k].Footnoted, row)
		if f.purpose == forMargin {
			g.spreads = append(g.spreads, parsed[k].Spread)
		}
	}
	if v == controlled {
		g.controlled.Add(row.Number, name)
	}
	return nil
}

// readCells reads a row's cell for each field, and counts the cells that hold numbers.
func (g *gathering) readCells(row *table.Row, parsed *[maxFields]number.Measured, outcomes *[maxFields]outcome) (numbers int) {
	measured := false
	for k, f := range g.fields {
		if k > 0 && f.Column == g.fields[k-1].Column && !g.IsFraction() {
			parsed[k] = parsed[k-1]
		} else if g.parse(f, row.Cell(f.Column), &parsed[k]); parsed[k].Status == number.Valid {
			numbers, measured = numbers+1, measured || !f.purpose.isCount()
		}
		outcomes[k] = f.read(&parsed[k].Cell)
	}
	for k, f := range g.fields {
		switch r := &outcomes[k]; {
		case r.verdict == missing && measured && isLetter(row.Cell(f.Column).Text):
			// An agency's letter replaces all of a unit's numbers. One alone is a slip.
			r.verdict = notNumber
		case r.verdict == good && f == g.seconds && f.purpose.isCount():
			// The sd of one observation is no sign of a known value.
			if r.number.Value == 0 || r.number.Value == 1 && g.Form != role.FromCounts && g.Form != role.FromRatio && outcomes[k-1].number.Value == 0 {
				r.verdict = zeroCount
			}
		}
	}
	return numbers
}

// parse reads a cell, in the spellings that its field has, into a zero value.
func (g *gathering) parse(f *field, cell grid.Cell, into *number.Measured) {
	if cell.Stored == "" && !g.IsFraction() {
		if n, ok := number.Plain(cell.Text); ok {
			into.Status, into.HasValue, into.Value = number.Valid, true, n
			return
		}
	}
	switch into.Cell = table.Parse(cell); {
	case g.IsFraction():
		if events, trials, ok := number.ParseFraction(cell.Text); ok {
			into.Cell = number.Cell{Status: number.Valid, HasValue: true, Value: number.Number{Value: events}}
			if f == g.seconds {
				into.Value.Value = trials
			}
		} else if into.Status == number.Valid {
			into.Cell = number.Cell{}
		}
	case into.Status == number.Text && g.units.inCells && g.hasUnits(f):
		if m, ok := number.ParseMeasured(cell.Text); ok {
			*into = m
		}
	}
}

// isLetter leaves out the N with which the US Census also replaces a margin alone.
func isLetter(text string) bool {
	return len(text) == 1 && unicode.IsLetter(rune(text[0])) && text != "N"
}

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
		g.walk.Skipped = append(g.walk.Skipped, job.Skipped{Row: int(g.rows[k]), Name: g.names[k], Reason: why})
	}
	slices.SortStableFunc(g.walk.Skipped, func(a, b job.Skipped) int { return cmp.Compare(a.Row, b.Row) })
	g.rows, g.names, g.spreads = without(g.rows, units), without(g.names, units), without(g.spreads, units)
	for _, f := range g.fields {
		f.Numbers = without(f.Numbers, units)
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
