package table

import (
	"cmp"
	"fmt"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
)

// Locate finds the table among the ways to read a file, and chooses its columns.
func Locate(grids []grid.Grid, o Options, kind Kind, n *note.Notes) (*Table, Reading, error) {
	if grids[0].Format == grid.Workbook {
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
func locateSheet(sheets []grid.Grid, o Options, kind Kind, n *note.Notes) (*Table, Reading, error) {
	var (
		names           []string
		chosen, closest *Table
		reading         Reading
		failure         error
	)
	for _, sheet := range sheets {
		names = append(names, sheet.Sheet)
		if chosen != nil && chosen.Labelled {
			continue
		}
		t := findLayout(sheet, o, kind.Clues())
		r, err := t.choose(kind)
		switch {
		case len(sheets) == 1:
			return t, r, err
		case err == nil && t.solid > 0 && (chosen == nil || t.Labelled):
			chosen, reading = t, r
		case closest == nil || t.beats(closest):
			closest, failure = t, cmp.Or(err, ErrNoRows)
		}
	}
	if chosen == nil || !chosen.Labelled && closest != nil && closest.isConvincing() {
		return closest, nil, fmt.Errorf("sheet %s: %w; the sheets are %s, and --sheet chooses one", note.Quote(closest.Grid.Sheet), failure, note.QuoteAll(names))
	}
	n.Add("read sheet %s of %s; --sheet chooses another", note.Quote(chosen.Grid.Sheet), note.QuoteAll(names))
	return chosen, reading, nil
}
