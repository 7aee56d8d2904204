package table

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
)

// Locate finds the table among the ways to read a file, and chooses its columns. If
// that fails, it still returns the table that the error is about.
func Locate(grids []grid.Grid, o Options, kind Kind, n *note.Notes) (*Table, Reading, error) {
	if grids[0].Format == grid.Workbook && len(grids) > 1 {
		return locateSheet(grids, o, kind, n)
	}
	best := findLayout(grids[0], o, kind.Clues())
	for _, g := range grids[1:] {
		if best.isConvincing() && best.Grid.Format == grid.Delimited {
			break
		}
		if t := findLayout(g, o, kind.Clues()); t.beats(best) {
			best = t
		}
	}
	reading, err := best.choose(kind)
	return best, reading, err
}

// locateSheet takes the first sheet that has a table, and one with a header first.
// If none can be read, the error is about the first that could be with more flags,
// so that those flags meet the same sheet.
func locateSheet(sheets []grid.Grid, o Options, kind Kind, n *note.Notes) (*Table, Reading, error) {
	var (
		chosen, closest *Table
		reading         Reading
		failure         error
	)
	names := make([]string, len(sheets))
	for k, sheet := range sheets {
		names[k] = sheet.Sheet
	}
	isPromising := func(t *Table, err error) bool { return t.isConvincing() && !errors.Is(err, errNoColumn) }
	for _, sheet := range sheets {
		t := findLayout(sheet, o, kind.Clues())
		r, err := t.choose(kind)
		switch {
		case err == nil && t.solid > 0 && (chosen == nil || t.Labelled):
			chosen, reading = t, r
		case closest == nil || !isPromising(closest, failure) && (isPromising(t, err) || t.beats(closest)):
			closest, failure = t, cmp.Or(err, ErrNoRows)
		}
		// Flags that answer one of a sheet's questions, and leave another, are meant for that sheet.
		_, asks := errors.AsType[*Question](err)
		if chosen != nil && chosen.Labelled || asks && t == closest && t.isConvincing() && len(t.clues.Flagged) > 0 {
			break
		}
	}
	if chosen == nil || !chosen.Labelled && closest != nil && closest.isConvincing() {
		return closest, nil, fmt.Errorf("sheet %s: %w; the sheets are %s, and --sheet %[1]s keeps to this one",
			note.Quote(closest.Grid.Sheet), failure, note.QuoteAll(names))
	}
	n.Add("read sheet %s of %s; --sheet chooses another", note.Quote(chosen.Grid.Sheet), note.QuoteAll(names))
	return chosen, reading, nil
}
