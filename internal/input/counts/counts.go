// Package counts reads how often each unit was chosen in one sample, and gives its share.
package counts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rankspan/rankspan/internal/input/estimates"
	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// Kind is counts, with the flags that say how to read them.
type Kind struct {
	Names      []string
	Count      string
	KeepTotals bool
}

// The usual labels.
var (
	countLabels  = observed.NewVocabulary("count counts n freq frequency votes responses respondents number cases")
	answerLabels = observed.NewVocabulary("answer option choice response category party")
)

// Clues gives the columns that the flags name, and the usual labels.
func (k Kind) Clues() table.Clues {
	return table.Clues{
		Flagged: slices.DeleteFunc(append([]string{k.Count}, k.Names...), func(label string) bool { return label == "" }),
		Usual:   func(label string) bool { return countLabels.Has(label) || answerLabels.Has(label) },
	}
}

// Choose gives the columns their roles.
func (k Kind) Choose(t *table.Table) (table.Reading, error) {
	r := &observed.Roles{Table: t}
	r.Flag("name", k.Names...)
	r.Flag("count", k.Count)
	// Whole percentages would pass for a sample of 100.
	isCount := func(c *table.Column) bool {
		return c.HasValues() && !c.Percent && !slices.Contains([]heading.Role{heading.Name, heading.Code, heading.Aside}, c.Role) &&
			!observed.Vocabulary{"share", "proportion"}.Has(c.Label) && (c.Label != "" || !t.IsIndex(c))
	}
	r.Guess("count",
		func(c *table.Column) bool { return table.SameLabel(c.Label, "count") },
		func(c *table.Column) bool { return c.HasValues() && !c.Percent && countLabels.Has(c.Label) },
		func(c *table.Column) bool { return isCount(c) && c.Fractions == 0 },
		isCount)
	r.Need("count")
	r.Guess("name", func(c *table.Column) bool { return answerLabels.Has(c.Label) && !t.HasLabel("name") })
	r.GuessName(func(*table.Column) bool { return false })
	r.Guess("name", func(c *table.Column) bool { return c.At == 0 })
	if r.Need("name"); r.Err != nil {
		return nil, r.Err
	}
	return reading{r, k}, nil
}

type reading struct {
	*observed.Roles
	flags Kind
}

func (r reading) Read(n *note.Notes) (job.Table, error) {
	names, series := r.Of("name"), &table.Series{Column: r.One("count"), Counts: true}
	if len(names) > 1 || !table.SameLabel(names[0].Label, "name") || !table.SameLabel(series.Column.Label, "count") {
		observed.Describe(n, r.Chosen)
	}
	var units observed.Index
	var cells []note.Example
	w := r.Walk(len(r.Chosen))
	err := w.Each(func(row *table.Row) error {
		if row.Continues(series.Column) && row.Continues(names...) {
			return nil
		}
		name := row.Join(names)
		x, aside := series.Read(row)
		if aside != nil {
			aside.Name = name
			return w.SetAside(row, *aside)
		}
		series.Add(x, row)
		cells = append(cells, note.Example{Row: row.Number, Text: row.Cell(series.Column).Text})
		units.Add(cmp.Or(name, fmt.Sprint("row ", row.Number)), row.Number)
		return cmp.Or(units.CheckUnits(data.Counts), w.Accept(row, name))
	})
	if err != nil {
		return job.Table{}, err
	}
	if w.Report(n); len(cells) == 0 {
		return job.Table{}, w.Empty()
	}
	if err := r.Settle(n, series); err != nil {
		return job.Table{}, err
	}
	for k, x := range series.Numbers {
		if x.Percent || x.Value < 0 || x.Value != math.Floor(x.Value) {
			return job.Table{}, fmt.Errorf("row %d, column %s: %s is not a count, which is a whole number and not negative", cells[k].Row, series.Column, note.Quote(cells[k].Text))
		}
	}
	t, err := r.shares(series.Values(), &units, n)
	t.Skipped = append(t.Skipped, w.Skipped...)
	slices.SortStableFunc(t.Skipped, func(a, b job.Skipped) int { return cmp.Compare(a.Row, b.Row) })
	return t, err
}

// shares leaves out the totals, which are named so and are the largest count. As
// "All" may be an answer, such a name must also have the others' sum.
func (r reading) shares(counts []float64, units *observed.Index, n *note.Notes) (job.Table, error) {
	var kept []int
	var totals []reduce.Skipped
	var repeated []string
	seen, largest, sum := map[string]bool{}, slices.Max(counts), floats.Sum(counts)
	for unit, name := range units.Labels {
		isTotal := counts[unit] == largest && estimates.IsTotal(name) && (2*largest >= sum || slices.Contains(observed.Words(name), "total"))
		if isTotal && !r.flags.KeepTotals && len(counts) > 2 {
			totals = append(totals, reduce.Skipped{Unit: unit, Reason: "it is a total; --keep-totals ranks it"})
			continue
		}
		if seen[name] {
			repeated = append(repeated, name)
		}
		kept, seen[name] = append(kept, unit), true
	}
	if len(repeated) > 0 {
		n.Warn("duplicate names are kept as separate units of one sample: %s; if the table holds several samples, give --where COLUMN=VALUE or --by COLUMN", note.QuoteAll(repeated))
	}
	units.WarnOfTwins(n, "unit")
	reduced, err := reduce.Counts(data.Pick(counts, kept))
	if err != nil {
		return job.Table{}, err
	}
	reduced.Units, reduced.Skipped = kept, totals
	return observed.Table(reduced, units, n), nil
}

// LooksCounted reports whether a table has a column of counts, and no other of whole numbers.
func LooksCounted(t *table.Table) bool {
	whole := t.Filter(func(c *table.Column) bool { return c.HasValues() && c.Fractions == 0 })
	return len(whole) == 1 && countLabels.Has(whole[0].Label) && len(t.Columns) <= 3
}
