package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/job"
)

// Walk is one pass over the rows. Its visitor must Accept or SetAside each.
type Walk struct {
	Skipped []job.Skipped
	Footer  []note.Example

	t           *Table
	needed      int
	by          *Column
	accepted    int
	asides      []Aside  // the rows since the last data, from the first that looks like a note
	headerLines []string // to know the header again in files that were appended

	short, long, hidden, ignored note.Tally
	unlabelled                   note.Tally // rows with nothing in a doubtful column that a flag goes by
	unlabelledAt                 int

	filtered int
}

// Walk starts a pass that reads so many of the columns.
func (t *Table) Walk(needed int) *Walk {
	w := &Walk{t: t, needed: needed}
	for _, cells := range t.header {
		w.headerLines = append(w.headerLines, Prose(grid.Row{Cells: cells}).Text)
	}
	return w
}

// Each visits the rows that fit the columns and meet the conditions.
func (w *Walk) Each(visit func(*Row) error) error {
	t := w.t
	for row, err := range t.rows {
		if err != nil {
			return err
		}
		if row.ragged == nil && len(row.fitted) < len(t.Columns) && t.isSpaced() && len(t.Columns) > w.needed {
			// Nothing shows which of the cells is missing.
			row.ragged = raggedError{row.Number, len(row.fitted), len(t.Columns)}
		}
		switch {
		case row.ragged != nil:
			err = w.setAside(row.Row, Aside{Fault: row.ragged, ragged: true})
		case (t.clues.Textual || w.by != nil) && w.repeatsHeader(row.Row):
			w.ignored.Add(row.Number, Prose(row.Row).Text)
		case t.keeps(row.fitted):
			w.checkLabels(row)
			err = visit(row)
		case !w.passesAsNote(row):
			w.checkLabels(row)
			w.filtered++
			if len(w.asides) <= maxFooter {
				w.dropNotes()
			}
		}
		if err != nil {
			return err
		}
	}
	w.closeFooter()
	return nil
}

// repeatsHeader recognises the header of a file that was appended.
func (w *Walk) repeatsHeader(row grid.Row) bool {
	first := FirstText(row)
	return slices.ContainsFunc(w.headerLines, func(line string) bool { return strings.HasPrefix(line, first) && line == Prose(row).Text })
}

// checkLabels notes a row that --where or --by may misjudge, as it may belong to the block above.
func (w *Walk) checkLabels(row *Row) {
	for _, at := range w.t.doubtful {
		matters := w.by != nil && w.by.At == at || slices.ContainsFunc(w.t.conditions, func(on condition) bool {
			return on.at == at && !slices.Contains(on.wanted, "") && !slices.Contains(on.unwanted, "")
		})
		if matters && isEmpty(CellAt(row.fitted, at)) {
			w.unlabelledAt = at
			w.unlabelled.Add(row.Number, FirstText(row.Row))
		}
	}
}

// Accept says that a row gave data.
func (w *Walk) Accept(row *Row, name string) error {
	if err := w.resume(); err != nil {
		return err
	}
	t := w.t
	if w.accepted++; t.isMember {
		return nil
	}
	if size := len(row.fitted); size < len(t.Columns) && t.Grid.Format == grid.Delimited && t.Columns[size].Label != "" {
		w.short.Add(row.Number, name)
	}
	if len(row.Cells) > max(len(t.Columns), t.usualCells) && t.Grid.Delimiter == ',' {
		w.long.Add(row.Number, name)
	}
	if row.Hidden {
		w.hidden.Add(row.Number, name)
	}
	return nil
}

// emptyError is ErrNoRows, with the rows that were left out.
type emptyError struct {
	detail  string
	skipped []job.Skipped
}

func (e *emptyError) Error() string { return ErrNoRows.Error() + e.detail }
func (e *emptyError) Unwrap() error { return ErrNoRows }

// Empty is the error for a walk that accepted no row.
func (w *Walk) Empty() error {
	e := &emptyError{skipped: w.Skipped}
	if len(w.Skipped) > 0 {
		e.detail = fmt.Sprintf(" with numbers: all %d are left out", len(w.Skipped))
	} else if w.filtered > 0 {
		e.detail = " that meet --where" + w.t.usualValues()
	}
	return e
}

// Report says what became of the rows.
func (w *Walk) Report(n *note.Notes) {
	var outside note.Tally
	lines := w.Footer
	if !w.t.isMember {
		lines = slices.Concat(w.t.Titles, lines)
	}
	for _, line := range lines {
		outside.Add(line.Row, line.Text)
	}
	if w.ignored.Count > 0 {
		outside.First = cmp.Or(outside.First, w.ignored.First)
		outside.Count += w.ignored.Count
	}
	if outside.Count > 0 {
		n.Add("not part of the table: %s", outside)
	}
	if blocks := w.t.Filter(w.t.IsBlock); len(blocks) > 0 && !w.t.isMember {
		n.Add("an empty cell takes the label above it in column %s; --fill-down %s leaves it empty", Numbered(blocks), NoFillDown)
	}
	if c := w.unlabelledAt; w.unlabelled.Count > 0 {
		n.Warn("column %s is empty in %s; if a label holds for the rows below it, give --fill-down %s", w.t.Columns[c], w.unlabelled, w.t.Ref(w.t.Columns[c]))
	}
	if w.filtered > 0 {
		n.Add("--where passes over %s", note.Plural(w.filtered, "row"))
	}
	if len(w.Skipped) > 0 {
		n.Add("left out %s: %s", note.Plural(len(w.Skipped), "row"), note.List(len(w.Skipped), 5, func(k int) string {
			s := w.Skipped[k]
			return fmt.Sprintf("%s (%s)", strings.TrimSuffix(note.Example{Row: s.Row, Text: s.Name}.String(), ` ""`), s.Reason)
		}))
	}
	if w.short.Count > 0 {
		n.Warn("fewer cells than the header has in %s; the last columns are taken to be empty", w.short)
	}
	if w.long.Count > 0 {
		n.Warn("more cells than the other rows have in %s; check for a comma inside a number or a name", w.long)
	}
	if w.hidden.Count > 0 {
		n.Warn("hidden rows are ranked too: %s", w.hidden)
	}
}
