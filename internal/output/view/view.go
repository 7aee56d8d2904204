// Package view is a result as its readers see it. Whatever a result says is worded here, once,
// and every format, the chart and the page only lay it out.
//
// A Record is the facts that a job found. It is what JSON stores, so all else can be made
// again from that file. A Document is a record with a publisher's Options. It has a Ranking for
// each group of the table, or a single one. A ranking's rows are the units that it reports, in
// input order. A unit beats another when the method has shown that it ranks before it.
package view

import (
	"cmp"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
)

// Options change how a result is presented, and none of its intervals.
type Options struct {
	Title     string
	UnitsAre  string   // a plural, such as hospitals
	Highlight []string // names of units
	Top       int      // say which units are among the first Top; 0 for no such question
	Tiers     bool
	Letters   bool
}

// Document is all that one output shows.
type Document struct {
	Options
	Version  string        // of the program that writes it
	Source   *job.Source   // nil if it is not known
	Rankings []*Ranking    // at least one
	Skipped  []job.Skipped // rows that belong to no group

	grouped bool
	notes   Notes
}

// Ranking is the intervals of one table or group.
type Ranking struct {
	Facts
	*Options
	Tier   []int32  // by row, from 1; with Options.Tiers
	Letter []string // by row; with Options.Letters

	document    *Document
	highlighted map[string]bool
	letterCount int
	notes, own  Notes
}

// New presents a record. It refuses options that do not suit it.
func New(record Record, o Options, version string) (*Document, error) {
	if err := o.Check(record.outline()); err != nil {
		return nil, err
	}
	o.Title, o.UnitsAre = plain(o.Title), plain(o.UnitsAre)
	d := &Document{Options: o, Version: version, Source: record.Source, Skipped: record.Skipped, grouped: record.Grouped}
	highlighted := map[string]bool{}
	for _, name := range o.Highlight {
		highlighted[strings.TrimSpace(name)] = true
	}
	for _, facts := range record.Rankings {
		r := &Ranking{Facts: facts, Options: &d.Options, document: d, highlighted: highlighted}
		r.sumUp()
		d.Rankings = append(d.Rankings, r)
	}
	d.word()
	return d, nil
}

// plain is a user's text as one line.
func plain(s string) string { return strings.TrimSpace(text.Terminal(s)) }

// Grouped reports whether the table was ranked in groups, even if it had only one.
func (d *Document) Grouped() bool { return d.grouped }

// By is the label of the column that parts the groups, as plain text, if it is known.
func (d *Document) By() string {
	if d.Source == nil {
		return ""
	}
	return plain(d.Source.By)
}

// Len is the number of rows in all the rankings.
func (d *Document) Len() (rows int) {
	for _, r := range d.Rankings {
		rows += r.Len()
	}
	return rows
}

// Units is the publisher's word for the units, in the plural.
func (o *Options) Units() string { return cmp.Or(o.UnitsAre, "units") }

// Count is a number of units with their noun: 24 hospitals.
func (o *Options) Count(n int) string {
	if n == 1 {
		return "1 unit"
	}
	return text.Count(n) + " " + o.Units()
}

// Label names the ranking's group, as plain text: year 2018. It is empty without groups.
func (r *Ranking) Label() string {
	if !r.document.grouped {
		return ""
	}
	return cmp.Or(r.document.By(), "group") + " " + cmp.Or(plain(r.Group), "(blank)")
}

// Highlighted reports whether the publisher has singled out a row.
func (r *Ranking) Highlighted(row int) bool {
	return len(r.highlighted) > 0 && r.highlighted[strings.TrimSpace(r.Names[row])]
}
