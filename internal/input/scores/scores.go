// Package scores reads raw scores of units, and gives each unit's mean.
//
// An item is what a score was earned on: a question, a data set, a site. Scores with
// items are paired. A long table has a row for each score, and a wide one is a matrix
// of units and items. A summary is a row or column, such as a mean, that is made of
// the others and so is neither a unit nor an item.
package scores

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// The values of Kind.Wide.
const (
	UnitsInRows    = "units-in-rows"
	UnitsInColumns = "units-in-columns"
)

// Kind is scores, with the flags that say how to read them.
type Kind struct {
	// Columns, each by its label or its number. Several make one name, or one item.
	Names, Items   []string
	Score, Cluster string
	Ignore         []string // of a wide table

	Wide           string  // or "" for a long table
	Percent        float64 // what a number with a percent sign is divided by, or 0 if no flag says
	KeepTotals     bool
	DropIncomplete bool
}

// Validate refuses flags that no file could satisfy.
func (k Kind) Validate() error {
	switch {
	case !slices.Contains([]string{"", UnitsInRows, UnitsInColumns}, k.Wide):
		return fmt.Errorf("--wide must be %s or %s; got %q", UnitsInRows, UnitsInColumns, k.Wide)
	case k.Wide == "" && len(k.Ignore) > 0:
		return errors.New("--ignore goes with --wide")
	case k.Wide != "" && k.Score != "":
		return errors.New("--score does not go with --wide, where each cell is a score")
	case k.Wide == UnitsInRows && (k.Cluster != "" || len(k.Items) > 0 && !k.isUnpaired()):
		return errors.New("--item and --cluster name columns that describe the items, so they need a long table or --wide " + UnitsInColumns)
	case k.Wide == UnitsInColumns && len(k.Names) > 0:
		return errors.New("--name does not go with --wide " + UnitsInColumns + ", where the header names the units")
	}
	return nil
}

func (k Kind) isUnpaired() bool { return slices.Equal(k.Items, []string{observed.None}) }

// The usual labels.
var (
	itemLabels = observed.NewVocabulary("item task question prompt problem instance example sample doc case test query topic " +
		"dataset benchmark env environment block fold split judge rater")
	// A site may be what is ranked, or where the units were tried.
	placeLabels  = observed.NewVocabulary("site location loc subject trial")
	repeatLabels = observed.NewVocabulary("run seed rep replicate repeat repetition epoch attempt resample")
	scoreLabels  = observed.NewVocabulary("score value result outcome correct iscorrect pass passed success resolved solved accuracy acc yield reward y")
)

// Clues gives the columns that the flags name, and the usual labels.
func (k Kind) Clues() table.Clues {
	flagged := slices.DeleteFunc(slices.Concat(k.Names, k.Items, k.Ignore, []string{k.Score, k.Cluster}), func(label string) bool { return label == "" })
	clues := table.Clues{Flagged: flagged, Textual: true, Usual: func(label string) bool {
		_, isTruth := observed.Truth(label)
		return !isTruth && (observed.Units.Has(label) || isItemLabel(label) || scoreLabels.Has(label))
	}}
	if k.Wide != "" {
		clues.NumberLabels = isWideHeader
	}
	return clues
}

// isItemLabel leaves out the likes of "task 1" and "q1", which are items themselves.
func isItemLabel(label string) bool { return itemLabels.Has(label) || placeLabels.Has(label) }

// Choose gives the columns their roles.
func (k Kind) Choose(t *table.Table) (table.Reading, error) {
	r := &observed.Roles{Table: t}
	r.Flag("name", k.Names...)
	r.Flag("item", k.Items...)
	r.Flag("score", k.Score)
	r.Flag("cluster", k.Cluster)
	if k.Wide != "" {
		return chooseWide(k, r)
	}
	return chooseLong(k, r)
}

// collection is the scores so far, and the labels that their indexes stand for.
type collection struct {
	flags                  Kind
	units, items, clusters observed.Index
	scores                 []reduce.Score
}

func (c *collection) unit(name string, row int, paired bool) (int32, error) {
	if paired {
		return c.units.Unit(name, row, data.Paired)
	}
	return c.units.Unit(name, row, data.Unpaired)
}

// table reduces the scores, and says what was left out.
func (c *collection) table(n *note.Notes) (job.Table, error) {
	c.units.WarnOfTwins(n, "unit")
	c.items.WarnOfTwins(n, "item")
	reduced, err := reduce.Scores(reduce.ScoreData{
		Units: c.units.Labels, Items: c.items.Labels, Clusters: c.clusters.Labels, Scores: c.scores, DropIncomplete: c.flags.DropIncomplete,
	})
	if incomplete, ok := errors.AsType[*reduce.IncompleteError](err); ok {
		advice := "--item none ranks the scores as unpaired"
		if len(incomplete.Units) < len(c.units.Labels) {
			advice = fmt.Sprintf("--drop-incomplete leaves out instead the %s with items missing (%s), and %s",
				note.Plural(len(incomplete.Units), "unit"), listOf(&c.units, incomplete.Units), advice)
		}
		return job.Table{}, fmt.Errorf("%w; %s", err, advice)
	} else if err != nil {
		return job.Table{}, err
	}
	if reduced.Repeats > 0 {
		n.Add("averaged %s with others of the same unit and item", note.Plural(reduced.Repeats, "repeated score"))
	}
	if lost := reduced.LostItems; len(lost) > 0 {
		n.Add("left out %s that some unit lacks: %s; --drop-incomplete leaves out those units instead", note.Plural(len(lost), "item"), listOf(&c.items, lost))
	}
	return observed.Table(reduced, &c.units, n), nil
}

func listOf(x *observed.Index, places []int) string {
	return note.List(len(places), 5, func(k int) string { return note.Quote(x.Labels[places[k]]) })
}

// column is a series of scores, which may be true and false.
type column struct {
	table.Series
	truth, bare, other note.Example // the first that is true or false, that has no percent sign, and that is not 0 or 1
}

func (c *column) read(row *table.Row) (number.Number, *table.Aside) {
	text := row.Cell(c.Column).Text
	value, isTruth := observed.Truth(text)
	if isTruth {
		remember(&c.truth, row, text)
		return number.Number{Value: value}, nil
	}
	x, aside := c.Read(row)
	if aside == nil && x.Value != 0 {
		if !x.Percent {
			remember(&c.bare, row, text)
		}
		if x.Value != 1 {
			remember(&c.other, row, text)
		}
	}
	return x, aside
}

func remember(e *note.Example, row *table.Row, text string) {
	if e.Row == 0 {
		*e = note.Example{Row: row.Number, Text: text}
	}
}

// settle gives the scores their values, on one scale.
func (k Kind) settle(t *table.Table, n *note.Notes, columns ...*column) error {
	var all []*table.Series
	var signed, bare *column
	for _, c := range columns {
		if c.truth.Row > 0 && c.other.Row > 0 {
			return fmt.Errorf("row %d, column %s: %s is not a number, as %s is", c.truth.Row, c.Column, note.Quote(c.truth.Text), c.other)
		}
		if all = append(all, &c.Series); c.Percent.Row > 0 {
			signed = c
		}
		if c.bare.Row > 0 {
			bare = c
		}
	}
	if signed != nil && bare != nil && k.Percent == 0 {
		return fmt.Errorf("row %d, column %s has no percent sign, but %s has one; give --percent points to read 12%% as 12, or --percent fraction to read it as 0.12",
			bare.bare.Row, bare.Column, signed.Percent)
	}
	if err := t.Settle(n, all...); err != nil || k.Percent == 0 {
		return err
	}
	for _, s := range all {
		for at := range s.Numbers {
			if s.Numbers[at].Percent {
				s.Numbers[at].Value /= k.Percent
			}
		}
	}
	return nil
}
