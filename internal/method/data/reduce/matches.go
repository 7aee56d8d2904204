package reduce

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
)

// Outcome is how a match ended.
type Outcome int8

// The outcomes.
const (
	FirstWins Outcome = iota
	SecondWins
	Tie
)

// won is the first side's share of the win.
func (o Outcome) won() float64 { return [...]float64{FirstWins: 1, SecondWins: 0, Tie: 0.5}[o] }

// The Elo scale: 400 points are odds of 10 to 1.
const (
	EloCentre = 1000
	EloScale  = 400 / math.Ln10
)

// Match is one meeting of two units.
type Match struct {
	First, Second, Cluster int32
	Outcome                Outcome
}

// MatchData is matches, with the labels that their indexes stand for.
type MatchData struct {
	Units    []string
	Clusters []string // none if the matches are not clustered
	Matches  []Match
	Elo      bool // give Elo ratings, instead of natural-log strengths with mean 0
}

// Matches fits the Bradley-Terry model, in which i beats j with odds exp(s_i - s_j).
// A finite fit exists only among units that all reach each other through wins or
// ties, so it takes the largest such group and skips the rest.
func Matches(d MatchData) (Table, error) {
	if len(d.Matches) == 0 || len(d.Units) == 0 {
		return Table{}, fault.Invalidf("there are no matches")
	}
	for k, m := range d.Matches {
		if !within(m.First, d.Units) || !within(m.Second, d.Units) || !within(m.Cluster, d.Clusters) || m.Outcome < 0 || m.Outcome > Tie {
			return Table{}, fault.Invalidf("match %d has an unknown unit, cluster or outcome", k+1)
		}
	}
	named, place := order(d.Units), places(d.Units)
	all := tally(d.Matches, place)
	group := largestGroup(all)
	if len(group) < 2 {
		return Table{}, fault.Invalidf("no strength has a finite fit: no two units reach each other through wins or ties")
	}
	if err := data.Matches.CheckUnits(len(group)); err != nil {
		return Table{}, err
	}
	t := Table{Units: data.Pick(named, group)}
	rowOf := slices.Repeat([]int32{-1}, len(place))
	for row, unit := range t.Units {
		rowOf[unit] = int32(row)
	}
	for k, r := range records(len(place), all) {
		if rowOf[named[k]] < 0 {
			t.Skipped = append(t.Skipped, Skipped{named[k], r.whyUnfit()})
		}
	}
	var among []meeting
	for _, m := range all {
		// Rows follow the places, so low stays low.
		if m.sides = (sides{rowOf[named[m.low]], rowOf[named[m.high]]}); m.low >= 0 && m.high >= 0 {
			among = append(among, m)
		}
	}
	if err := t.fit(d, rowOf, among); err != nil {
		return Table{}, err
	}
	return t.inGivenOrder(), t.Evidence.Check(len(group))
}

// fit fills in the table from the matches among its units.
func (t *Table) fit(d MatchData, rowOf []int32, meetings []meeting) error {
	n := len(t.Units)
	e := data.Evidence{Kind: data.Matches, Elo: d.Elo}
	for _, r := range records(n, meetings) {
		e.Counts = append(e.Counts, int64(r.played))
		e.Observations += int64(r.played)
	}
	e.Observations /= 2
	t.LostMatches = len(d.Matches) - int(e.Observations)
	model, err := fitStrengths(n, meetings)
	if err != nil {
		return err
	}
	if len(d.Clusters) > 0 {
		if err := model.cluster(byCluster(d, rowOf), &e); err != nil {
			return err
		}
	}
	centre, scale := 0.0, 1.0
	if d.Elo {
		centre, scale = EloCentre, EloScale
	}
	for i, strength := range model.strengths {
		// Rounding lets equal records tie, and hides the bits in which architectures differ.
		t.Estimates = append(t.Estimates, centre+float64(scale*(math.Round(strength*1e10)/1e10)))
		t.SEs = append(t.SEs, scale*roundedRoot(model.variance(i)))
		for j := range i {
			e.DifferenceSEs = append(e.DifferenceSEs, scale*roundedRoot(model.differenceVariance(i, j)))
		}
	}
	t.Evidence = e
	return nil
}

// roundedRoot is a square root to 36 bits.
func roundedRoot(variance float64) float64 {
	fraction, exponent := math.Frexp(math.Sqrt(max(variance, 0)))
	return math.Ldexp(math.Round(fraction*0x1p36), exponent-36)
}

// record is a number of matches and of wins. Both are exact, so they add up alike in any order.
type record struct{ played, won float64 }

func (r record) whyUnfit() string {
	switch {
	case r.played == 0:
		return "it met no other unit"
	case r.won == r.played:
		return "it won every match, so its strength has no finite fit"
	case r.won == 0:
		return "it lost every match, so its strength has no finite fit"
	}
	return "no chains of wins or ties link it both ways with the ranked units, so its strength has no finite fit"
}

// sides is two units, the one with the lower number first.
type sides struct{ low, high int32 }

func (s sides) compare(t sides) int { return cmp.Or(int(s.low-t.low), int(s.high-t.high)) }

// meeting is the record of low against high.
type meeting struct {
	sides
	record
}

// renumbered returns a match between the units' new numbers, unless one is negative or they are the same.
func (m Match) renumbered(number []int32) (_ meeting, ok bool) {
	a, b, won := number[m.First], number[m.Second], m.Outcome.won()
	if a > b {
		a, b, won = b, a, 1-won
	}
	return meeting{sides{a, b}, record{1, won}}, a >= 0 && a != b
}

// tally adds up the matches of each pair, in the order of the units' new numbers.
func tally(matches []Match, number []int32) []meeting {
	var meetings []meeting
	at := map[sides]int{}
	for _, match := range matches {
		m, ok := match.renumbered(number)
		if k, seen := at[m.sides]; seen {
			meetings[k].played++
			meetings[k].won += m.won
		} else if ok {
			at[m.sides], meetings = len(meetings), append(meetings, m)
		}
	}
	slices.SortFunc(meetings, func(a, b meeting) int { return a.compare(b.sides) })
	return meetings
}

// records is each unit's record against all the others.
func records(n int, meetings []meeting) []record {
	all := make([]record, n)
	for _, m := range meetings {
		all[m.low].played += m.played
		all[m.high].played += m.played
		all[m.low].won += m.won
		all[m.high].won += m.played - m.won
	}
	return all
}

// largestGroup is the largest set of units that reach each other, ascending. Among
// sets of one size it takes the one with the first unit.
func largestGroup(meetings []meeting) []int {
	beat := simple.NewDirectedGraph()
	for _, m := range meetings {
		low, high := simple.Node(m.low), simple.Node(m.high)
		if m.won > 0 {
			beat.SetEdge(simple.Edge{F: low, T: high})
		}
		if m.won < m.played {
			beat.SetEdge(simple.Edge{F: high, T: low})
		}
	}
	var best []int
	for _, nodes := range topo.TarjanSCC(beat) {
		group := make([]int, len(nodes))
		for k, node := range nodes {
			group[k] = int(node.ID())
		}
		if slices.Sort(group); len(group) > len(best) || len(group) == len(best) && group[0] < best[0] {
			best = group
		}
	}
	return best
}

// byCluster lists the matches among the rows for each cluster that has any.
func byCluster(d MatchData, rowOf []int32) [][]meeting {
	place, clusters := places(d.Clusters), make([][]meeting, len(d.Clusters))
	for _, match := range d.Matches {
		if m, ok := match.renumbered(rowOf); ok {
			k := place[match.Cluster]
			clusters[k] = append(clusters[k], m)
		}
	}
	for _, meetings := range clusters {
		slices.SortFunc(meetings, func(a, b meeting) int { return cmp.Or(a.compare(b.sides), cmp.Compare(a.won, b.won)) })
	}
	return slices.DeleteFunc(clusters, func(meetings []meeting) bool { return len(meetings) == 0 })
}
