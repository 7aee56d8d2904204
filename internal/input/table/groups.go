package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/job"
)

// maxGroupedCells bounds the memory of --by, which holds the rows until it has seen them all.
const maxGroupedCells = 50_000_000

// emptyGroup names the group of the rows whose cell is empty.
const emptyGroup = "(empty)"

// grouping reads each group of rows as a table of its own.
type grouping struct {
	by     *Column
	walk   *Walk
	groups []*group
}

type group struct {
	value   string // as its first row spells it
	rows    []grid.Row
	reading Reading
}

func (g *group) name() string { return cmp.Or(g.value, emptyGroup) }

func (g *group) blame(err error) error { return fmt.Errorf("group %s: %w", note.Quote(g.name()), err) }

// chooseInGroups splits the rows by a column, and has the kind choose the columns of each group.
func (t *Table) chooseInGroups(kind Kind) (Reading, error) {
	by, err := t.Find("--by", t.options.By)
	if err != nil {
		return nil, err
	}
	r := &grouping{by: by, walk: t.Walk(len(t.Columns))}
	r.walk.by = by
	if err := r.split(); err != nil {
		return nil, err
	}
	if len(r.groups) == 0 {
		return nil, r.walk.Empty()
	}
	prose := slices.Concat(t.Titles, r.walk.Footer)
	for _, g := range r.groups {
		if g.reading, err = kind.Choose(t.member(g, by, prose)); err != nil {
			return nil, g.blame(err)
		}
	}
	return r, nil
}

// split sorts the rows into groups, whose values differ as --where tells values apart.
func (r *grouping) split() error {
	w, cells := r.walk, 0
	index := map[string]*group{}
	return w.Each(func(row *Row) error {
		value := key(row.Cell(r.by))
		g := index[value]
		if g == nil {
			g = index[fold(value)]
		}
		if (g == nil || value == "") && w.passesAsNote(row) {
			return nil
		}
		if g == nil {
			if len(r.groups) == job.MaxGroups {
				return fmt.Errorf("row %d: too many groups: the limit is %d", row.Number, job.MaxGroups)
			}
			g = &group{value: strings.Clone(value)}
			index[value], index[fold(value)], r.groups = g, g, append(r.groups, g)
		}
		if cells += len(row.fitted); cells > maxGroupedCells {
			return fmt.Errorf("row %d: --by takes at most %d cells; choose some groups with --where", row.Number, maxGroupedCells)
		}
		g.rows = append(g.rows, row.copied())
		return w.Accept(row, FirstText(row.Row))
	})
}

// fold maps the strings that strings.EqualFold holds equal to one of them.
func fold(s string) string {
	return strings.Map(func(r rune) rune {
		least := r
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			least = min(least, other)
		}
		return least
	}, s)
}

// member is the table of one group's rows.
func (t *Table) member(g *group, by *Column, prose []note.Example) *Table {
	m := *t
	m.isMember, m.Titles, m.doubtful = true, prose, nil
	m.conditions = append(slices.Clip(t.conditions), condition{at: by.At, wanted: []string{g.value}})
	m.Grid.SizeHint = len(g.rows)
	m.Grid.Rows = func(yield func(grid.Row, error) bool) {
		for _, row := range g.rows {
			if !yield(row, nil) {
				return
			}
		}
	}
	m.Columns = make([]*Column, len(t.Columns))
	for at, c := range t.Columns {
		m.Columns[at] = &Column{Heading: c.Heading, At: at, Label: c.Label, Parts: c.Parts}
	}
	m.resample()
	m.survey()
	return &m
}

// Uses lists the column of the groups, and those that any group reads.
func (r *grouping) Uses() []Use {
	uses := []Use{{Role: ByRole, Column: r.by}}
	for _, g := range r.groups {
		for _, u := range g.reading.Uses() {
			if !slices.ContainsFunc(uses, func(known Use) bool { return known.Role == u.Role && known.Column.At == u.Column.At }) {
				uses = append(uses, u)
			}
		}
	}
	return uses
}

// Read reads the groups. One that has no row with numbers is left out.
func (r *grouping) Read(n *note.Notes) (job.Table, error) {
	var (
		all    job.Table
		digest note.Digest
		empty  []string
		scales []string
		units  int
	)
	r.walk.Report(n)
	for _, g := range r.groups {
		var notes note.Notes
		part, err := g.reading.Read(&notes)
		if none, ok := errors.AsType[*emptyError](err); ok {
			all.Skipped, empty = append(all.Skipped, none.skipped...), append(empty, g.name())
			continue
		}
		if digest.Add(g.name(), notes); err != nil {
			digest.Report(n)
			return job.Table{}, g.blame(err)
		}
		if units += part.Len(); units > job.MaxUnits {
			return job.Table{}, fmt.Errorf("too many units in all the groups: the limit is %d", job.MaxUnits)
		}
		if part.Source != nil && !slices.Contains(scales, part.Source.Scale) {
			scales = append(scales, part.Source.Scale)
		}
		part.Source = nil
		all.Groups = append(all.Groups, job.Group{Name: g.name(), Table: part})
	}
	digest.Report(n)
	if len(empty) > 0 {
		n.Add("left out %s with no numbers: %s", note.Plural(len(empty), "group"), note.QuoteAll(empty))
	}
	if len(all.Groups) == 0 {
		return job.Table{}, fmt.Errorf("%w with numbers", ErrNoRows)
	}
	slices.SortStableFunc(all.Skipped, func(a, b job.Skipped) int { return cmp.Compare(a.Row, b.Row) })
	all.Source = &job.Source{Scale: strings.Join(scales, ", or ")}
	return all, nil
}
