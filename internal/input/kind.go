package input

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/counts"
	"github.com/rankspan/rankspan/internal/input/estimates"
	"github.com/rankspan/rankspan/internal/input/matches"
	"github.com/rankspan/rankspan/internal/input/role"
	"github.com/rankspan/rankspan/internal/input/scores"
	"github.com/rankspan/rankspan/internal/input/table"
)

// The values of Data.Kind.
const (
	Estimates = "estimates"
	Scores    = "scores"
	Matches   = "matches"
	Counts    = "counts"
)

// Kinds lists the values of Data.Kind.
func Kinds() []string { return []string{Estimates, Scores, Matches, Counts} }

// Data are the flags that say what kind of data a file holds, and those that only some
// kinds take. Columns are given by label or by number.
type Data struct {
	Kind    string // "" is Estimates
	Cluster string

	Covariance, CovarianceSheet string // the path of a second file, and its sheet

	Score, Wide    string
	Items, Ignore  []string
	DropIncomplete bool

	First, Second, Winner   string
	FirstScore, SecondScore string
	Elo                     bool

	Count string
}

// validate refuses a flag of another kind of data.
func (d Data) validate() error {
	kind := cmp.Or(d.Kind, Estimates)
	if !slices.Contains(Kinds(), kind) {
		return fmt.Errorf("--data must be one of %s; got %q", strings.Join(Kinds(), ", "), d.Kind)
	}
	for _, f := range []struct {
		flag  string
		given bool
		kinds []string
	}{
		{"covariance", d.Covariance != "", []string{Estimates}},
		{"cluster", d.Cluster != "", []string{Scores, Matches}},
		{"score", d.Score != "", []string{Scores}},
		{"wide", d.Wide != "", []string{Scores}},
		{"item", d.Items != nil, []string{Scores}},
		{"ignore", d.Ignore != nil, []string{Scores}},
		{"drop-incomplete", d.DropIncomplete, []string{Scores}},
		{"first", d.First != "", []string{Matches}},
		{"second", d.Second != "", []string{Matches}},
		{"winner", d.Winner != "", []string{Matches}},
		{"first-score", d.FirstScore != "", []string{Matches}},
		{"second-score", d.SecondScore != "", []string{Matches}},
		{"elo", d.Elo, []string{Matches}},
		{"count", d.Count != "", []string{Counts}},
	} {
		if f.given && !slices.Contains(f.kinds, kind) {
			return fmt.Errorf("--%s goes with --data %s", f.flag, strings.Join(f.kinds, " or --data "))
		}
	}
	if d.CovarianceSheet != "" && d.Covariance == "" {
		return errors.New("--covariance-sheet goes with --covariance")
	}
	return nil
}

// kind is the kind of data that the flags ask for.
func (o Options) kind() (table.Kind, error) {
	d, c := o.Data, o.Columns
	if err := cmp.Or(d.validate(), c.Validate()); err != nil {
		return nil, err
	}
	if d.Kind == "" || d.Kind == Estimates {
		c.Covariance = d.Covariance != ""
		return estimates.Kind{Options: c}, nil
	}
	shared := role.Options{Names: c.Names, Estimate: c.Estimate, DF: c.DF, Percent: c.Percent, KeepTotals: c.KeepTotals}
	if !reflect.DeepEqual(c, shared) {
		return nil, fmt.Errorf("--data %s works out the uncertainty itself, and takes no flag about that, such as --se, --sd or --level", d.Kind)
	}
	switch d.Kind {
	case Scores:
		k := scores.Kind{
			Names: c.Names, Items: d.Items, Score: cmp.Or(d.Score, c.Estimate), Cluster: d.Cluster, Ignore: d.Ignore, Wide: d.Wide,
			Percent: map[string]float64{role.PercentPoints: 1, role.PercentFraction: 100}[c.Percent], KeepTotals: c.KeepTotals, DropIncomplete: d.DropIncomplete,
		}
		return k, k.Validate()
	case Counts:
		return counts.Kind{Names: c.Names, Count: cmp.Or(d.Count, c.Estimate), KeepTotals: c.KeepTotals}, nil
	}
	if len(c.Names) > 0 || c.Estimate != "" {
		return nil, errors.New("--data matches takes its units from --first and --second, and has no --name or --estimate")
	}
	k := matches.Kind{First: d.First, Second: d.Second, Winner: d.Winner, FirstScore: d.FirstScore, SecondScore: d.SecondScore, Cluster: d.Cluster, Elo: d.Elo}
	return k, k.Validate()
}
