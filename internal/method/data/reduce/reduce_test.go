package reduce

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func labels(n int) []string {
	all := make([]string, n)
	for k := range all {
		all[k] = strconv.Itoa(k)
	}
	return all
}

func must(t Table, err error) Table {
	if err != nil {
		panic(err)
	}
	return t
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-8*math.Abs(want)+1e-13 }

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if !fault.IsInvalid(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

// grid is paired scores, with a row for each unit. NaN is no score.
func grid(rows ...[]float64) ScoreData {
	d := ScoreData{Units: labels(len(rows)), Items: labels(len(rows[0]))}
	for unit, row := range rows {
		for item, value := range row {
			if !math.IsNaN(value) {
				d.Scores = append(d.Scores, Score{Unit: int32(unit), Item: int32(item), Value: value})
			}
		}
	}
	return d
}

// jackknife is the se of a mean, from leaving out each cluster in turn.
func jackknife(values []float64, clusterOf func(k int) int, clusters int) float64 {
	whole, squares := stat.Mean(values, nil), 0.0
	for out := range clusters {
		var rest []float64
		for k, value := range values {
			if clusterOf(k) != out {
				rest = append(rest, value)
			}
		}
		squares += math.Pow(stat.Mean(rest, nil)-whole, 2)
	}
	return math.Sqrt(squares * float64(clusters-1) / float64(clusters))
}

func TestScoresMatchTheJackknife(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		rows, items := make([][]float64, 1+rng.IntN(6)), 2+rng.IntN(20)
		for unit := range rows {
			for range items {
				rows[unit] = append(rows[unit], rng.NormFloat64())
			}
		}
		d, clusters := grid(rows...), items
		if rng.IntN(2) == 0 {
			clusters = 2 + rng.IntN(items-1)
			d.Clusters = labels(clusters)
		}
		clusterOf := func(item int) int { return min(item, clusters-1) }
		for k, s := range d.Scores {
			d.Scores[k].Cluster = int32(clusterOf(int(s.Item)))
		}
		paired := must(Scores(d))
		d.Items = nil
		unpaired := must(Scores(d))
		last := float64(items - clusters + 1)
		df := max(float64(items*items)/(float64(clusters-1)+last*last)-1, 1)
		for i, row := range rows {
			for _, got := range []Table{paired, unpaired} {
				if !near(got.Estimates[i], stat.Mean(row, nil)) || !near(got.SEs[i], jackknife(row, clusterOf, clusters)) {
					t.Fatalf("unit %d of %+v", i, got)
				}
			}
			if !near(paired.Evidence.DF, df) || !near(unpaired.Evidence.DFs[i], df) {
				t.Fatalf("df %v and %v, want %v", paired.Evidence.DF, unpaired.Evidence.DFs, df)
			}
			for j := range i {
				gaps := slices.Clone(row)
				for k := range gaps {
					gaps[k] -= rows[j][k]
				}
				if got, want := paired.Evidence.DifferenceSEs[data.PairIndex(i, j)], jackknife(gaps, clusterOf, clusters); !near(got, want) {
					t.Fatalf("pair %d, %d: se %v, want %v", i, j, got, want)
				}
			}
		}
	})
}

func TestNoOrderMatters(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		const n, items, clusters = 5, 9, 4
		scores, matches := ScoreData{Units: labels(n)}, MatchData{Units: labels(n)}
		if rng.IntN(2) == 0 {
			scores.Items = labels(items)
		}
		if rng.IntN(2) == 0 {
			scores.Clusters, matches.Clusters = labels(clusters), labels(clusters)
		}
		for k := range int32(3 * n * items) {
			scores.Scores = append(scores.Scores, Score{k % n, k % items, k % items % clusters, rng.NormFloat64()})
			matches.Matches = append(matches.Matches, Match{k % n, rng.Int32N(n), rng.Int32N(clusters), Outcome(rng.IntN(3))})
		}
		before := []Table{must(Scores(scores)), must(Matches(matches))}

		// Reverse the indexes, keeping the labels of units and clusters but not those of items.
		for _, names := range [][]string{scores.Units, scores.Clusters, matches.Units, matches.Clusters} {
			slices.Reverse(names)
		}
		for k, s := range scores.Scores {
			m := matches.Matches[k]
			scores.Scores[k] = Score{n - 1 - s.Unit, items - 1 - s.Item, clusters - 1 - s.Cluster, s.Value}
			matches.Matches[k] = Match{n - 1 - m.First, n - 1 - m.Second, clusters - 1 - m.Cluster, m.Outcome}
		}
		shuffled := rng.Perm(len(scores.Scores))
		scores.Scores, matches.Matches = data.Pick(scores.Scores, shuffled), data.Pick(matches.Matches, shuffled)
		for k, after := range []Table{must(Scores(scores)), must(Matches(matches))} {
			slices.Reverse(after.Estimates)
			slices.Reverse(after.SEs)
			if after.Evidence = after.Evidence.Subset([]int{4, 3, 2, 1, 0}); !reflect.DeepEqual(after, before[k]) {
				t.Fatalf("got  %+v\nwant %+v", after, before[k])
			}
		}
	})
}

func TestNearCopiesKeepTheirDigits(t *testing.T) {
	for _, scale := range []float64{1, 0x1p600, 0x1p-600} {
		a := []float64{1000 * scale, -3000 * scale, 500 * scale, 70 * scale}
		b := []float64{a[0] + 0x1p-20*scale, a[1] - 0x1p-20*scale, a[2] + 0x1p-20*scale, a[3] - 0x1p-20*scale}
		got := must(Scores(grid(a, b, a))).Evidence.DifferenceSEs
		if !near(got[0]/scale/0x1p-20, 1/math.Sqrt(3)) || got[1] != 0 {
			t.Errorf("scale %v: got %v", scale, got)
		}
	}
}

func TestWhatScoresLeaveOut(t *testing.T) {
	none := math.NaN()
	d := grid([]float64{1, 2, 3, 4}, []float64{2, none, 5, 1}, []float64{none, none, none, none})
	d.Scores = append(d.Scores, Score{Unit: 0, Item: 0, Value: 3})
	got := must(Scores(d))
	if !slices.Equal(got.Estimates, []float64{3, 8.0 / 3}) || !slices.Equal(got.LostItems, []int{1}) || got.Repeats != 1 ||
		!slices.Equal(got.Skipped, []Skipped{{2, "it has no scores"}}) {
		t.Errorf("got %+v", got)
	}

	d = grid([]float64{1, 2, 3}, []float64{none, 1, none}, []float64{4, 2, 1})
	_, err := Scores(d)
	if e, ok := errors.AsType[*IncompleteError](err); !ok || !reflect.DeepEqual(*e, IncompleteError{3, 2, []int{1}}) {
		t.Errorf("got %v", err)
	}
	d.DropIncomplete = true
	if got := must(Scores(d)); !slices.Equal(got.Units, []int{0, 2}) || got.Evidence.Observations != 3 {
		t.Errorf("got %+v", got)
	}
	d.Items = nil
	if got := must(Scores(d)); len(got.Skipped) != 1 || !strings.Contains(got.Skipped[0].Reason, "only one score") {
		t.Errorf("got %+v", got)
	}

	_, err = Scores(grid([]float64{1}, []float64{2}))
	refused(t, err, "only one item")
	_, err = Scores(grid([]float64{1, math.Inf(1)}))
	refused(t, err, "not a finite number")
	d = grid([]float64{1, 2}, []float64{3, 5})
	d.Clusters = labels(2)
	_, err = Scores(d)
	refused(t, err, "only one cluster")
	d.Scores[0].Cluster = 1
	_, err = Scores(d)
	refused(t, err, "lies in two clusters")
}

func TestCovariance(t *testing.T) {
	for want, matrix := range map[string][][]float64{
		"not square":            {{1, 0, 0}, {0, 1}, {0, 0, 1}},
		"has 2 rows":            {{1, 0}, {0, 1}},
		"not a finite number":   {{1, 0, 0}, {0, 1, math.NaN()}, {0, 0, 1}},
		"not symmetric":         {{1, 0.5, 0}, {0.4, 1, 0}, {0, 0, 1}},
		"a negative variance, ": {{1, 0, 0}, {0, -1, 0}, {0, 0, 1}},
		"beyond the product":    {{1, 2, 0}, {2, 1, 0}, {0, 0, 1}},
		"some combination":      {{1, -0.6, -0.6}, {-0.6, 1, -0.6}, {-0.6, -0.6, 1}},
		"at odds with the se":   {{1, 0, 0}, {0, 1.2, 0}, {0, 0, 1}},
	} {
		_, err := Covariance(labels(3), []float64{1, 2, 3}, []float64{1, 1, 1}, matrix)
		refused(t, err, want)
	}
	if _, err := Covariance(nil, []float64{0}, []float64{1}, [][]float64{{1.1}}); err != nil {
		t.Errorf("an se with two digits: %v", err)
	}
	// Singular, then singular and rounded, then with a known value.
	for _, c := range []struct {
		matrix [][]float64
		want   []float64
	}{
		{[][]float64{{2, -1, -1}, {-1, 2, -1}, {-1, -1, 2}}, []float64{6, 6, 6}},
		{[][]float64{{0.6666, -0.3334, -0.3334}, {-0.3334, 0.6666, -0.3334}, {-0.3334, -0.3334, 0.6666}}, []float64{2.0013332, 2.0013332, 2.0013332}},
		{[][]float64{{0, 0, 0}, {0, 4, 1}, {0, 1, 9}}, []float64{4, 9, 11}},
	} {
		got := must(Covariance(nil, []float64{1, 2, 3}, nil, c.matrix)).Evidence.DifferenceSEs
		if !slices.EqualFunc(got, c.want, func(se, variance float64) bool { return near(se*se, variance) }) {
			t.Errorf("%v: got %v", c.matrix, got)
		}
	}
}

func TestMatches(t *testing.T) {
	// 0 takes 3 of 4 from 1. Then 2 only wins, 3 only loses, 4 and 5 meet only each other, and 6 only itself.
	d := MatchData{Units: labels(7), Matches: []Match{
		{0, 1, 0, FirstWins}, {1, 0, 0, SecondWins}, {0, 1, 0, Tie}, {1, 0, 0, Tie},
		{2, 0, 0, FirstWins}, {3, 0, 0, SecondWins}, {4, 5, 0, Tie}, {6, 6, 0, Tie},
	}}
	got := must(Matches(d))
	se := 1 / math.Sqrt(4*0.75*0.25)
	if !slices.Equal(got.Units, []int{0, 1}) || !near(got.Estimates[0], math.Log(3)/2) || !near(got.SEs[1], se/2) ||
		!near(got.Evidence.DifferenceSEs[0], se) || got.LostMatches != 4 || len(got.Skipped) != 5 {
		t.Fatalf("got %+v", got)
	}
	for k, want := range []string{"won every", "lost every", "no chains", "no chains", "met no other"} {
		if s := got.Skipped[k]; s.Unit != k+2 || !strings.Contains(s.Reason, want) {
			t.Errorf("got %+v, want %q", s, want)
		}
	}
	d.Elo = true
	if got := must(Matches(d)); !near(got.Estimates[0], 1000+200*math.Log10(3)) || !near(got.Evidence.DifferenceSEs[0], se*400/math.Ln10) {
		t.Errorf("got %+v", got)
	}
	d.Clusters = labels(1)
	_, err := Matches(d)
	refused(t, err, "one cluster")
	_, err = Matches(MatchData{Units: labels(2), Matches: []Match{{0, 1, 0, FirstWins}}})
	refused(t, err, "no two units reach each other")
}

// Each unit of a ladder beats the next 1,000 times to 1, so the strengths span hundreds.
func TestMatchesFarApart(t *testing.T) {
	const n = 40
	d := MatchData{Units: labels(n)}
	for i := range int32(n - 1) {
		d.Matches = append(d.Matches, slices.Repeat([]Match{{i, i + 1, 0, FirstWins}}, 1000)...)
		d.Matches = append(d.Matches, Match{i, i + 1, 0, SecondWins})
	}
	if got := must(Matches(d)).Estimates; !near(got[0]-got[n-1], (n-1)*math.Log(1000)) {
		t.Errorf("got %v", got)
	}
}

func TestCounts(t *testing.T) {
	got := must(Counts([]float64{0, 25, 75}))
	if !slices.Equal(got.Estimates, []float64{0, 0.25, 0.75}) || !near(got.SEs[1], math.Sqrt(3)/40) || got.Evidence.Check(3) != nil {
		t.Errorf("got %+v", got)
	}
	for want, counts := range map[string][]float64{"got 1.5": {1.5}, "got -1": {-1}, "every count is 0": {0, 0}, "2^53": {1, math.Inf(1)}} {
		_, err := Counts(counts)
		refused(t, err, want)
	}
}
