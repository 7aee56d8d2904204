package rank

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// Data is what Of can rank: Estimates, Scores, Matches or Counts.
type Data interface {
	table() (job.Table, error)
}

// Estimates are normal, and independent unless they have a covariance.
type Estimates struct {
	Names  []string // default "1", "2" and so on
	Values []float64
	SEs    []float64 // 0 marks a known value. With a covariance they may be left out
	// Covariance has a row and a column for each value, and may be singular.
	Covariance [][]float64
	DF         float64 // the degrees of freedom of the se; 0 if they are known
}

func (e Estimates) table() (t job.Table, err error) {
	names, err := named(e.Names, len(e.Values))
	if err != nil {
		return t, err
	}
	t = job.Table{Names: names, Estimates: e.Values, SEs: e.SEs}
	if e.Covariance != nil {
		if len(e.SEs) > 0 && len(e.SEs) != len(e.Values) {
			return t, fault.Invalidf("%d estimates but %d standard errors", len(e.Values), len(e.SEs))
		}
		reduced, err := reduce.Covariance(names, e.Values, e.SEs, e.Covariance)
		if err != nil {
			return t, err
		}
		t = tableOf(reduced, names)
	}
	t.Evidence.DF = e.DF
	return t, nil
}

// Score is one observation of a unit. Either all scores have an Item, and are paired
// by it, or none has. The same holds of Cluster.
type Score struct {
	Unit, Item, Cluster string
	Value               float64
}

// Scores ranks units by their mean score. Repeats on an item are averaged, and an item
// that some unit lacks is left out, with a warning.
type Scores []Score

func (scores Scores) table() (job.Table, error) {
	var (
		units, items, clusters labels
		d                      reduce.ScoreData
	)
	for _, s := range scores {
		d.Scores = append(d.Scores, reduce.Score{Unit: units.index(s.Unit), Item: items.index(s.Item), Cluster: clusters.index(s.Cluster), Value: s.Value})
	}
	var itemErr, clusterErr error
	d.Units = units.names
	d.Items, itemErr = items.allOrNone("an item")
	d.Clusters, clusterErr = clusters.allOrNone("a cluster")
	if err := cmp.Or(itemErr, clusterErr); err != nil {
		return job.Table{}, err
	}
	reduced, err := reduce.Scores(d)
	t := tableOf(reduced, d.Units)
	for _, item := range reduced.LostItems {
		t.Skipped = append(t.Skipped, job.Skipped{Name: d.Items[item], Reason: "some unit has no score on this item"})
	}
	return t, fault.Invalid(err)
}

// Match is one meeting of two units. The higher score wins, and equal scores are a tie.
// Either all matches have a Cluster or none has.
type Match struct {
	First, Second, Cluster  string
	FirstScore, SecondScore float64
}

// Matches ranks units by Bradley-Terry strength, as a natural logarithm with mean 0.
// Units with no finite strength are left out, with a warning.
type Matches []Match

func (matches Matches) table() (job.Table, error) {
	var (
		units, clusters labels
		d               reduce.MatchData
		err             error
	)
	for k, m := range matches {
		match := reduce.Match{First: units.index(m.First), Second: units.index(m.Second), Cluster: clusters.index(m.Cluster)}
		switch {
		case m.FirstScore > m.SecondScore:
			match.Outcome = reduce.FirstWins
		case m.FirstScore < m.SecondScore:
			match.Outcome = reduce.SecondWins
		case m.FirstScore == m.SecondScore:
			match.Outcome = reduce.Tie
		default:
			return job.Table{}, fault.Invalidf("row %d: a score is not a number", k+1)
		}
		d.Matches = append(d.Matches, match)
	}
	d.Units = units.names
	if d.Clusters, err = clusters.allOrNone("a cluster"); err != nil {
		return job.Table{}, err
	}
	reduced, err := reduce.Matches(d)
	return tableOf(reduced, d.Units), err
}

// Counts ranks the categories of one multinomial sample by their shares.
type Counts struct {
	Names  []string // default "1", "2" and so on
	Values []int
}

func (c Counts) table() (job.Table, error) {
	names, err := named(c.Names, len(c.Values))
	if err != nil {
		return job.Table{}, err
	}
	counts := make([]float64, len(c.Values))
	for k, count := range c.Values {
		counts[k] = float64(count)
	}
	reduced, err := reduce.Counts(counts)
	return tableOf(reduced, names), err
}

func tableOf(reduced reduce.Table, names []string) job.Table {
	t := job.Table{Names: data.Pick(names, reduced.Units), Estimates: reduced.Estimates, SEs: reduced.SEs, Evidence: reduced.Evidence}
	for _, s := range reduced.Skipped {
		t.Skipped = append(t.Skipped, job.Skipped{Name: names[s.Unit], Reason: s.Reason})
	}
	return t
}

// named gives n units their default names, if they have none.
func named(names []string, n int) ([]string, error) {
	if names == nil {
		names = make([]string, n)
		for k := range names {
			names[k] = strconv.Itoa(k + 1)
		}
	}
	if len(names) != n {
		return nil, fault.Invalidf("%d names for %d values", len(names), n)
	}
	return names, nil
}

// labels numbers names in order of first appearance.
type labels struct {
	names   []string
	indexes map[string]int32
}

func (l *labels) index(name string) int32 {
	k, seen := l.indexes[name]
	if !seen {
		if l.indexes == nil {
			l.indexes = map[string]int32{}
		}
		k = int32(len(l.names))
		l.names, l.indexes[name] = append(l.names, name), k
	}
	return k
}

// allOrNone is the names, or nil if every row left this label empty.
func (l *labels) allOrNone(what string) ([]string, error) {
	switch {
	case !slices.Contains(l.names, ""):
		return l.names, nil
	case len(l.names) == 1:
		return nil, nil
	}
	return nil, fault.Invalidf("some rows have %s and some do not", what)
}
