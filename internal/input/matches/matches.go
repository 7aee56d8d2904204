// Package matches reads who met whom and who won, and gives each unit's strength.
//
// A match has two sides, the first and the second. A pair is two columns whose labels
// differ only in a word for the side, such as home_team and away_team; the rest of the
// label is their stem. A notation is a way to write the winner in one cell.
package matches

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// Kind is matches, with the flags that say how to read them.
type Kind struct {
	// Columns, each by its label or its number.
	First, Second, Winner   string
	FirstScore, SecondScore string
	Cluster                 string

	Elo bool
}

// Validate refuses flags that no file could satisfy.
func (k Kind) Validate() error {
	switch {
	case (k.First == "") != (k.Second == ""):
		return errors.New("give both --first and --second")
	case (k.FirstScore == "") != (k.SecondScore == ""):
		return errors.New("give both --first-score and --second-score")
	case k.Winner != "" && k.FirstScore != "":
		return errors.New("--winner and --first-score both say who won; keep one")
	}
	return nil
}

// reading is a table with a row for each match. With no column for the winner or the
// scores, its sides are the winner and the loser.
type reading struct {
	*observed.Roles
	elo bool
}

func (r reading) Read(n *note.Notes) (job.Table, error) {
	observed.Describe(n, r.Chosen)
	for _, c := range r.Filter(func(c *table.Column) bool { return r.IsFree(c) && weightLabels.Has(c.Label) && c.HasValues() }) {
		n.Warn("each row is read as one match, whatever column %s says", c)
	}
	g := r.newWalk()
	if err := g.walk.Each(g.take); err != nil {
		return job.Table{}, err
	}
	if g.walk.Report(n); len(g.matches) == 0 {
		return job.Table{}, g.walk.Empty()
	}
	if err := g.settle(r.Table, n); err != nil {
		return job.Table{}, err
	}
	g.units.WarnOfHeader(n, g.sides[:]...)
	g.units.WarnOfTwins(n, "unit")
	reduced, err := reduce.Matches(reduce.MatchData{Units: g.units.Labels, Clusters: g.clusters.Labels, Matches: g.matches, Elo: r.elo})
	if err != nil {
		return job.Table{}, err
	}
	t := observed.Table(reduced, &g.units, n)
	if reduced.LostMatches > 0 {
		n.Add("left out %d of the %d matches, in which a unit met itself or one that is left out", reduced.LostMatches, len(g.matches))
	}
	return t, nil
}

type matchWalk struct {
	walk            *table.Walk
	sides           [2]*table.Column
	cluster, tied   *table.Column
	winners         *winners        // or nil
	scores          []*table.Series // both, or none
	units, clusters observed.Index
	matches         []reduce.Match
}

func (r reading) newWalk() *matchWalk {
	size := min(r.Grid.SizeHint, observed.MaxObservations)
	g := &matchWalk{
		walk: r.Walk(len(r.Chosen)), sides: [2]*table.Column{r.One("first"), r.One("second")}, cluster: r.One("cluster"), tied: r.One("tie"),
		matches: make([]reduce.Match, 0, size),
	}
	if c := r.One("winner"); c != nil {
		g.winners = newWinners(c, g.sides)
	}
	for _, c := range slices.Concat(r.Of("first-score"), r.Of("second-score")) {
		g.scores = append(g.scores, &table.Series{Column: c, Numbers: make([]number.Number, 0, size)})
	}
	return g
}

func (g *matchWalk) take(row *table.Row) (err error) {
	first, second := strings.TrimSpace(row.Cell(g.sides[0]).Text), strings.TrimSpace(row.Cell(g.sides[1]).Text)
	var m reduce.Match
	aside := g.lacks(row)
	if aside == nil {
		m.Outcome, aside = g.readOutcome(row, first, second)
	}
	if aside != nil {
		aside.Name = strings.TrimSpace(first + " " + second)
		return g.walk.SetAside(row, *aside)
	}
	if len(g.matches) == observed.MaxObservations {
		return observed.TooMany(row.Number, "matches")
	}
	if m.First, err = g.units.Unit(first, row.Number, data.Matches); err != nil {
		return err
	}
	if m.Second, err = g.units.Unit(second, row.Number, data.Matches); err != nil {
		return err
	}
	if g.cluster != nil {
		m.Cluster = g.clusters.Place(row.Cell(g.cluster).Text, row.Number)
	}
	g.matches = append(g.matches, m)
	return g.walk.Accept(row, first)
}

// lacks sets aside a row with no side, or with no cluster.
func (g *matchWalk) lacks(row *table.Row) *table.Aside {
	for _, c := range [...]*table.Column{g.sides[0], g.sides[1], g.cluster} {
		if c != nil && strings.TrimSpace(row.Cell(c).Text) == "" {
			return &table.Aside{Reason: fmt.Sprintf("column %s is empty", c)}
		}
	}
	return nil
}

// readOutcome keeps what a row says of its winner. Unless its sides say that, the
// outcome is known only once all rows are read.
func (g *matchWalk) readOutcome(row *table.Row, first, second string) (reduce.Outcome, *table.Aside) {
	switch {
	case g.winners != nil:
		return 0, g.winners.take(row, first, second)
	case g.scores != nil:
		x, firstAside := g.scores[0].Read(row)
		y, secondAside := g.scores[1].Read(row)
		if aside := cmp.Or(firstAside, secondAside); aside != nil {
			return 0, aside
		}
		g.scores[0].Add(x, row)
		g.scores[1].Add(y, row)
	case g.tied != nil:
		text := row.Cell(g.tied).Text
		if value, isTruth := observed.Truth(text); value == 1 || text == "1" {
			return reduce.Tie, nil
		} else if !isTruth && text != "0" && text != "" {
			return 0, &table.Aside{Fault: fmt.Errorf("row %d, column %s: %s is neither true nor false", row.Number, g.tied, note.Quote(text))}
		}
	}
	return reduce.FirstWins, nil
}

// settle gives the matches their outcomes.
func (g *matchWalk) settle(t *table.Table, n *note.Notes) error {
	if g.winners != nil {
		for k, outcome := range g.winners.settle(n) {
			g.matches[k].Outcome = outcome
		}
	}
	if g.scores == nil {
		return nil
	}
	err := t.Settle(n, g.scores...)
	for k := range g.matches {
		g.matches[k].Outcome = byScores(g.scores[0].Numbers[k].Value, g.scores[1].Numbers[k].Value)
	}
	g.scores = nil
	return err
}

func byScores(first, second float64) reduce.Outcome {
	return [...]reduce.Outcome{reduce.SecondWins, reduce.Tie, reduce.FirstWins}[1+cmp.Compare(first, second)]
}
