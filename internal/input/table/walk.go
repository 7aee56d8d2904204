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

// Row is a row below the header, valid until the next one.
type Row struct {
	grid.Row
	fitted []grid.Cell // one for each column, or fewer
}

// Cell is the row's cell in a column.
func (r *Row) Cell(c *Column) grid.Cell { return CellAt(r.fitted, c.At) }

// Walk is one pass over the rows. Its visitor must Accept or SetAside each.
type Walk struct {
	Skipped []job.Skipped
	Footer  []note.Example

	t           *Table
	needed      int
	accepted    int
	asides      []Aside  // the rows since the last data, from the first that looks like a note
	headerLines []string // to know the header again in files that were appended

	short, long, hidden, ignored note.Tally
	filtered                     int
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
	var row Row
	for raw, err := range t.Grid.Rows {
		if err != nil {
			return err
		}
		if raw.Number < t.start {
			continue
		}
		row.Row = raw
		row.fitted, err = t.fit(raw)
		if err == nil && len(row.fitted) < len(t.Columns) && t.isSpaced() && len(t.Columns) > w.needed {
			// Nothing shows which of the cells is missing.
			err = raggedError{raw.Number, len(row.fitted), len(t.Columns)}
		}
		switch {
		case err != nil:
			err = w.setAside(raw, Aside{Fault: err, ragged: true})
		case !t.keeps(row.fitted):
			w.filtered++
		default:
			err = visit(&row)
		}
		if err != nil {
			return err
		}
	}
	w.closeFooter()
	return nil
}

// Accept says that a row gave data.
func (w *Walk) Accept(row *Row, name string) error {
	if err := w.resume(); err != nil {
		return err
	}
	t := w.t
	w.accepted++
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

// Empty is the error for a walk that accepted no row.
func (w *Walk) Empty() error {
	switch {
	case len(w.Skipped) > 0:
		return fmt.Errorf("%w with numbers: all %d are left out", ErrNoRows, len(w.Skipped))
	case w.filtered > 0:
		return fmt.Errorf("%w that meet --where", ErrNoRows)
	}
	return ErrNoRows
}

// Report says what became of the rows.
func (w *Walk) Report(n *note.Notes) {
	var outside note.Tally
	for _, line := range slices.Concat(w.t.Titles, w.Footer) {
		outside.Add(line.Row, line.Text)
	}
	if w.ignored.Count > 0 {
		outside.First = cmp.Or(outside.First, w.ignored.First)
		outside.Count += w.ignored.Count
	}
	if outside.Count > 0 {
		n.Add("not part of the table: %s", outside)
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
