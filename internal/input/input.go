// Package input reads a user's table into units with estimates and standard errors.
//
// Package grid cuts the file into cells. The steps here then find the header in the
// first rows (layout), choose the columns (selection), collect their numbers
// (gathering), settle the decimal mark and percent signs from all of them (notation),
// and convert the uncertainty to standard errors. Whatever a step leaves out or
// assumes, it says in a note. Where two readings are likely, it fails and names the
// flag that decides.
package input

import (
	"cmp"
	"fmt"
	"io"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/job"
)

// Read reads a table. It also returns notes for the user, a line each and safe on a
// terminal, even with an error. Every error is a fault.Invalid.
func Read(r io.Reader, o Options) (job.Table, []string, error) {
	var n notes
	table, err := read(r, o, &n)
	return table, n, fault.Invalid(err)
}

func read(r io.Reader, o Options, n *notes) (job.Table, error) {
	if err := o.validate(); err != nil {
		return job.Table{}, err
	}
	file, err := grid.Open(r, o.Options)
	if err != nil {
		return job.Table{}, err
	}
	for _, warning := range file.Warnings {
		n.warn("%s", warning)
	}
	s, err := locate(file.Grids, o, n)
	if err != nil {
		return job.Table{}, err
	}
	s.describe(n)
	g, err := gather(s, n)
	if err != nil {
		return job.Table{}, err
	}
	if err := g.settleNotation(n); err != nil {
		return job.Table{}, err
	}
	estimates, ses, err := g.convert(n)
	if err != nil {
		return job.Table{}, err
	}
	return job.Table{Names: g.finishNames(n), Estimates: estimates, SEs: ses, Skipped: g.skipped}, nil
}

// locate finds the table among the ways to read a file, and chooses its columns.
func locate(grids []grid.Grid, o Options, n *notes) (*selection, error) {
	if grids[0].Format == grid.Workbook {
		return locateSheet(grids, o, n)
	}
	best := findLayout(grids[0], o)
	for _, g := range grids[1:] {
		if best.isConvincing() && best.grid.Format == grid.Delimited {
			break
		}
		if l := findLayout(g, o); l.beats(best) {
			best = l
		}
	}
	return selectColumns(best, o)
}

// locateSheet takes the first sheet that has a table, and one with a header first.
func locateSheet(sheets []grid.Grid, o Options, n *notes) (*selection, error) {
	var (
		names   []string
		chosen  *selection
		closest *layout
		failure error
	)
	for _, sheet := range sheets {
		names = append(names, sheet.Sheet)
		if chosen != nil && chosen.labelled {
			continue
		}
		l := findLayout(sheet, o)
		s, err := selectColumns(l, o)
		switch {
		case err == nil && l.solid > 0 && (chosen == nil || l.labelled), err == nil && len(sheets) == 1:
			chosen = s
		case closest == nil || l.beats(closest):
			closest, failure = l, cmp.Or(err, errNoRows)
		}
	}
	switch {
	case len(sheets) == 1:
		return chosen, failure
	case chosen == nil || !chosen.labelled && closest != nil && closest.isConvincing():
		return nil, fmt.Errorf("sheet %s: %w; the sheets are %s, and --sheet chooses one", quote(closest.grid.Sheet), failure, quoteAll(names))
	}
	n.add("read sheet %s of %s; --sheet chooses another", quote(chosen.grid.Sheet), quoteAll(names))
	return chosen, nil
}
