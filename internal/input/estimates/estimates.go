// Package estimates turns the rows of a table into units with an estimate and an se.
//
// A gathering collects the numbers of the chosen columns, each in a field. Their
// notation, which is the decimal mark and any percent signs, is then settled from
// all of them, rows of totals are left out, and the uncertainty is converted to an se.
// A parent is a row that pools others, its children, as a state does its counties.
package estimates

import (
	"strings"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/role"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
)

// Kind is the kind of data that has a row for each unit.
type Kind struct{ role.Options }

// Clues gives the columns that the flags name.
func (k Kind) Clues() table.Clues { return table.Clues{Flagged: k.Flagged()} }

// Choose gives the columns their roles.
func (k Kind) Choose(t *table.Table) (table.Reading, error) {
	s, err := role.Select(t, k.Options)
	if err != nil {
		return nil, err
	}
	return reading{s}, nil
}

type reading struct{ *role.Selection }

func (r reading) Read(n *note.Notes) (job.Table, error) {
	r.Describe(n)
	g, err := gather(r.Selection, n)
	if err != nil {
		return job.Table{}, err
	}
	if err := g.settlePercent(n); err != nil {
		return job.Table{}, err
	}
	estimates, ses, err := g.convert(n)
	if err != nil {
		return job.Table{}, err
	}
	g.warnOfParents(estimates, ses, n)
	units := job.Table{Names: g.finishNames(n), Estimates: estimates, SEs: ses, Skipped: g.walk.Skipped, Source: &job.Source{Scale: strings.Join(g.scales, ", ")}}
	if r.Options.DF != nil {
		units.Evidence.DF = *r.Options.DF
	}
	return units, nil
}
