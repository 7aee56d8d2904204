package reduce

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
)

// Score is one observation of a unit.
type Score struct {
	Unit, Item, Cluster int32
	Value               float64
}

// ScoreData is scores, with the labels that their indexes stand for.
type ScoreData struct {
	Units    []string
	Items    []string // none if the scores are not paired
	Clusters []string // none if they are not clustered
	Scores   []Score
	// DropIncomplete skips the units that lack an item, instead of leaving out those items.
	DropIncomplete bool
}

// Scores makes each unit's mean score. Its variance is the jackknife's, leaving out one
// cluster at a time, on one degree of freedom fewer than the effective number of clusters.
// With clusters of one size, or none, that is the usual t test on the clusters' means.
func Scores(d ScoreData) (Table, error) {
	s, err := newScored(d)
	if err != nil {
		return Table{}, err
	}
	reduce := s.unpaired
	if len(d.Items) > 0 {
		reduce = s.paired
	}
	if err := reduce(); err != nil {
		return Table{}, err
	}
	for _, column := range [][]float64{s.Estimates, s.SEs, s.Evidence.DifferenceSEs} {
		for k, x := range column {
			column[k] = math.Ldexp(x, s.exponent)
		}
	}
	return s.inGivenOrder(), s.Evidence.Check(len(s.Units))
}

// scored is a table of scores in the making. Until the end, its units are in the order of their names.
type scored struct {
	Table
	given    ScoreData
	byUnit   [][]entry
	exponent int // values are held over 2^exponent, so that their cubes do not overflow
}

// entry is a score of some unit. Its group is its item if the scores are paired,
// and otherwise its cluster's place, or 0.
type entry struct {
	group int32
	value float64
}

func newScored(d ScoreData) (*scored, error) {
	if len(d.Scores) == 0 || len(d.Units) == 0 {
		return nil, fault.Invalidf("there are no scores")
	}
	sizes, largest := make([]int, len(d.Units)), 0.0
	for k, s := range d.Scores {
		if !within(s.Unit, d.Units) || !within(s.Item, d.Items) || !within(s.Cluster, d.Clusters) {
			return nil, fault.Invalidf("score %d has a unit, item or cluster with no label", k+1)
		}
		if math.IsNaN(s.Value) || math.IsInf(s.Value, 0) {
			return nil, fault.Invalidf("a score of %q is %v, not a finite number", d.Units[s.Unit], s.Value)
		}
		sizes[s.Unit]++
		largest = max(largest, math.Abs(s.Value))
	}
	s := &scored{given: d, byUnit: make([][]entry, len(d.Units)), Table: Table{Units: order(d.Units)}}
	_, s.exponent = math.Frexp(largest)
	for unit, size := range sizes {
		s.byUnit[unit] = make([]entry, 0, size)
	}
	place := places(d.Clusters)
	for _, score := range d.Scores {
		e := entry{value: math.Ldexp(score.Value, -s.exponent) + 0} // adding 0 makes -0 into 0
		if len(d.Items) > 0 {
			e.group = score.Item
		} else if len(place) > 0 {
			e.group = place[score.Cluster]
		}
		s.byUnit[score.Unit] = append(s.byUnit[score.Unit], e)
	}
	for _, entries := range s.byUnit {
		slices.SortFunc(entries, func(a, b entry) int {
			if a.group != b.group {
				return int(a.group - b.group)
			}
			return cmp.Compare(a.value, b.value)
		})
	}
	s.skip("it has no scores", func(entries []entry) bool { return len(entries) == 0 })
	return s, nil
}

// skip leaves out the units whose scores are unfit.
func (s *scored) skip(reason string, unfit func([]entry) bool) {
	s.Units = slices.DeleteFunc(s.Units, func(unit int) bool {
		out := unfit(s.byUnit[unit])
		if out {
			s.Skipped = append(s.Skipped, Skipped{unit, reason})
		}
		return out
	})
}

func (s *scored) unpaired() error {
	clustered := len(s.given.Clusters) > 0
	s.skip("it has only one score, which gives no se", func(entries []entry) bool { return len(entries) == 1 })
	if clustered {
		s.skip("its scores all lie in one cluster, which gives no se", func(entries []entry) bool { return len(groupSizes(entries)) == 1 })
	}
	if len(s.Units) == 0 {
		return fault.Invalidf("no unit has two scores, in two clusters if there are any, so there is no se")
	}
	if err := data.Unpaired.CheckUnits(len(s.Units)); err != nil {
		return err
	}
	e := data.Evidence{Kind: data.Unpaired}
	var skew skewness
	seen := map[int32]bool{}
	for _, unit := range s.Units {
		entries := s.byUnit[unit]
		var sizes []int
		df := float64(len(entries) - 1)
		if clustered {
			sizes = groupSizes(entries)
			df = clusteredDF(sizes)
			e.Imbalance = max(e.Imbalance, imbalance(sizes))
			for _, entry := range entries {
				seen[entry.group] = true
			}
		}
		sums := s.addRow(values(entries), sizes)
		skew.add(momentsOf(sums, make([]float64, len(sums))), len(sums))
		e.DFs = append(e.DFs, df)
		e.Observations += int64(len(entries))
	}
	e.Clusters, e.Skew = int64(len(seen)), skew.typical()
	s.Evidence = e
	return nil
}

// addRow appends the mean and se of the values, which lie in runs of the given
// sizes, or each alone. It returns each run's sum of residuals, in place of the values.
// A run that is larger than the others pulls the mean its way, so its sum is raised.
func (s *scored) addRow(values []float64, sizes []int) []float64 {
	count, centre := len(values), mean(values)
	floats.AddConst(-centre, values)
	sums := values
	if sizes != nil {
		sums = sums[:0]
		for _, size := range sizes {
			leverage := float64(len(sizes)-1) * float64(count) / (float64(len(sizes)) * float64(count-size))
			sums, values = append(sums, leverage*floats.SumCompensated(values[:size])), values[size:]
		}
	}
	s.Estimates = append(s.Estimates, centre)
	s.SEs = append(s.SEs, momentsOf(sums, make([]float64, len(sums))).se(len(sums), count))
	return sums
}

// mean is exact for equal values, and the same for equal sums of whole numbers.
func mean(values []float64) float64 {
	return min(max(floats.SumCompensated(values)/float64(len(values)), slices.Min(values)), slices.Max(values))
}

func values(entries []entry) []float64 {
	all := make([]float64, len(entries))
	for k, e := range entries {
		all[k] = e.value
	}
	return all
}

// groupSizes is the lengths of the runs of one group.
func groupSizes(entries []entry) []int {
	var sizes []int
	for k, e := range entries {
		if k == 0 || e.group != entries[k-1].group {
			sizes = append(sizes, 0)
		}
		sizes[len(sizes)-1]++
	}
	return sizes
}

// moments is the sums of the squares and cubes of some residuals.
type moments struct{ squares, cubes float64 }

// momentsOf takes the residuals a - b.
func momentsOf(a, b []float64) moments {
	var squares, cubes float64
	b = b[:len(a)]
	for k, x := range a {
		d := x - b[k]
		square := float64(d * d)
		squares += square
		cubes += float64(square * d)
	}
	return moments{squares, cubes}
}

// se is that of a mean of count observations, from the residuals of their clusters.
func (m moments) se(clusters, count int) float64 {
	return math.Sqrt(m.squares*float64(clusters)/float64(clusters-1)) / float64(count)
}

// skewness averages the squared skewness of several samples.
type skewness struct{ sum, samples float64 }

func (s *skewness) add(m moments, size int) {
	if spread := m.squares * math.Sqrt(m.squares); spread > 0 {
		ratio := m.cubes / spread
		s.sum += float64(ratio * ratio * float64(size))
		s.samples++
	}
}

func (s *skewness) typical() float64 { return math.Sqrt(s.sum / max(s.samples, 1)) }
