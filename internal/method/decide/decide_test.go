package decide

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

var procedures = []data.Procedure{data.Holm, data.Tukey, data.Stepdown}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func tableOf(t reduce.Table) Table { return Table{nil, t.Estimates, t.SEs, t.Evidence} }

func standard(p data.Procedure) Options {
	return Options{Procedure: p, Alpha: 0.05, Seed: 1, Draws: 10_000}
}

func TestHolmMatchesTheSortedWalk(t *testing.T) {
	testkit.Check(t, 1500, func(t *rapid.T) {
		table, o := drawRequest(t, 14, data.Holm)
		p := must(New(table, o))
		want := naiveIntervals(p, func(_ []int, family []claim) []claim { return naiveHolm(p, family) })
		if _, got := solved(t, table, o); !reflect.DeepEqual(got, want) {
			t.Fatalf("%+v on %+v:\ngot  %v\nwant %v", o, table, got, want)
		}
	})
}

func TestSimulationMatchesTheFullSearch(t *testing.T) {
	testkit.Check(t, 500, func(t *rapid.T) {
		table, o := drawRequest(t, 14, data.Tukey, data.Stepdown, data.Stepdown)
		p := must(New(table, o))
		if !p.Simulated() {
			t.Skip()
		}
		m := must(newModel(t.Context(), p))
		c, got := solved(t, table, o)
		want := naiveIntervals(p, func(members []int, family []claim) []claim {
			drawn := family
			if o.Marginal {
				drawn = claimsOf(p.n, []int{m.firstCopy(members[0])}, o.Claims)
			}
			critical := float64(naiveCritical(m, drawn))
			if got, want := c.Threshold(members[0]).Level, tail(critical, p.drawnDF()); math.Abs(got/want-1) > 1e-4 {
				t.Fatalf("%+v on %+v: level %v, want %v", o, table, got, want)
			}
			return slices.DeleteFunc(family, func(c claim) bool { return m.observed(c.i, c.j) <= critical })
		})
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%+v on %+v:\ngot  %v\nwant %v", o, table, got, want)
		}
	})
}

func TestNoOrderOrSplitMatters(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		table, o := drawRequest(t, 24, procedures...)
		c, want := solved(t, table, o)
		rng := rand.New(rand.NewPCG(o.Seed, 1))
		rows := rng.Perm(len(table.Estimates))
		table = Table{data.Pick(table.Names, rows), data.Pick(table.Estimates, rows), data.Pick(table.SEs, rows), table.Evidence.Subset(rows)}
		o.Only = slices.Clone(o.Only)
		for k, row := range o.Only {
			o.Only[k] = slices.Index(rows, row)
		}
		p := must(New(table, o))
		run := must(p.Open(t.Context(), 3))
		var records []byte
		for start := 0; start < p.Size(); {
			more, end, err := run(t.Context(), Shard{start, min(start+1+rng.IntN(40), p.Size()), 2, func() bool { return rng.IntN(3) == 0 }})
			if err != nil || end <= start {
				t.Fatalf("from %d: end %d, %v", start, end, err)
			}
			records, start = append(records, more...), end
		}
		shuffled := must(NewComparisons(table, o.Question, must(p.Finish(records))))
		got := must(shuffled.Intervals(t.Context(), 2))
		for k, row := range rows {
			if shuffled.Threshold(k) != c.Threshold(row) || got.Lower[k] != want.Lower[row] || got.Upper[k] != want.Upper[row] {
				t.Fatalf("%+v on %+v: row %d has %v, want %v", o, table, k, shuffled.Threshold(k), c.Threshold(row))
			}
		}
	})
}

func TestDecisionsGiveTheIntervals(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		table, o := drawRequest(t, 10, procedures...)
		c, want := solved(t, table, o)
		got := merge.All(want.Len())
		for i := range want.Len() {
			for j := range want.Len() {
				above, below := c.Of(i, j)
				if above {
					got.Lower[i]++
				}
				if below {
					got.Upper[i]--
				}
				if !o.Marginal && above && !c.Above(i, j) || c.Above(i, j) && c.Pair(i, j).P > o.Alpha*1.001 {
					t.Fatalf("%+v on %+v: %d against %d is %+v", o, table, i, j, c.Pair(i, j))
				}
			}
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// The draws must give every difference the variance that the evidence does, singular or not.
func TestFactorGivesTheDifferences(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		table, o := drawRequest(t, 30, data.Tukey)
		p := must(New(table, o))
		if !table.Evidence.Kind.HoldsPairs() || !p.Simulated() {
			return
		}
		m, largest := must(newModel(t.Context(), p)), slices.Max(table.Evidence.DifferenceSEs)
		for a := range m.n {
			for b := range a {
				variance := 0.0
				for k := range m.n {
					gap := m.factor[a*m.n+k]*m.sd[a] - m.factor[b*m.n+k]*m.sd[b]
					variance += gap * gap
				}
				se, weight := m.se(m.rowAt[a], m.rowAt[b]), m.weight[a*m.n+b]
				if math.Abs(math.Sqrt(variance)*largest-se) > 1e-3*largest || se > 0 && math.Abs(variance*weight*weight-1) > 1e-4 {
					t.Fatalf("%+v: slots %d and %d have sd %v and weight %v, for se %v", table, a, b, math.Sqrt(variance), weight, se/largest)
				}
			}
		}
	})
}

// With equal se and equal correlations, Tukey's value is the studentized range over √2.
func TestKnownCriticalValues(t *testing.T) {
	const n = 10
	matrix := make([][]float64, n)
	for i := range matrix {
		matrix[i] = slices.Repeat([]float64{-1.0 / n}, n) // singular
		matrix[i][i]++
	}
	dependent := tableOf(must(reduce.Covariance(nil, make([]float64, n), nil, matrix)))
	independent := Table{Estimates: dependent.Estimates, SEs: dependent.SEs}
	for df, studentized := range map[float64]float64{0: 4.474, 5: 6.995, 30: 4.824} {
		for _, table := range []Table{dependent, independent} {
			table.Evidence.DF = df
			c, _ := solved(t, table, standard(data.Tukey))
			if got := c.Threshold(0); math.Abs(got.Critical-studentized/math.Sqrt2) > 3.5*got.StdError || got.StdError > 0.015*got.Critical {
				t.Errorf("%v, df %v: got %+v, want %.3f", table.Evidence.Kind, df, got, studentized/math.Sqrt2)
			}
		}
	}
	// One unit against the others is Dunnett's comparison.
	for claims, want := range map[Claims]float64{Both: 2.69, Above: 2.42} {
		o := standard(data.Tukey)
		o.Question = Question{Marginal: true, Claims: claims}
		if c, _ := solved(t, independent, o); math.Abs(c.Threshold(3).Critical-want) > 0.05 {
			t.Errorf("claims %d: got %+v, want %v", claims, c.Threshold(3), want)
		}
	}
	c, _ := solved(t, Table{Estimates: []float64{0, 1}, SEs: []float64{1, 2}, Evidence: data.Evidence{DF: 10}}, standard(data.Stepdown))
	if got := c.Threshold(0); math.Abs(got.Critical-2.228139) > 1e-6 || got.StdError != 0 {
		t.Errorf("two units: got %+v", got)
	}
}

func TestScoresThatDoNotVary(t *testing.T) {
	for _, paired := range []bool{true, false} {
		for items, want := range map[int]bool{3: false, 30: true} {
			d := reduce.ScoreData{Units: labels(4)}
			if paired {
				d.Items = labels(items)
			}
			for item := range items {
				for unit, value := range []float64{0, 0.3, 0.3, math.Nextafter(0.3, 1)} {
					d.Scores = append(d.Scores, reduce.Score{Unit: int32(unit), Item: int32(item), Value: value})
				}
			}
			for _, p := range procedures {
				c, _ := solved(t, tableOf(must(reduce.Scores(d))), standard(p))
				if c.Above(1, 0) != want || c.Above(2, 1) || c.Above(1, 2) || paired && c.Above(3, 2) {
					t.Errorf("%s, paired %v, %d items: %+v, %+v, %+v", p, paired, items, c.Threshold(0), c.Pair(1, 0), c.Pair(3, 2))
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	flat := func(n int) Table { return Table{Estimates: make([]float64, n), SEs: slices.Repeat([]float64{1}, n)} }
	for want, c := range map[string]struct {
		n      int
		change func(*Options)
	}{
		"unknown procedure":     {3, func(o *Options) { o.Procedure = "full" }},
		"at least 19; got 18":   {3, func(o *Options) { o.Draws = 18 }},
		"too small to simulate": {3, func(o *Options) { o.Alpha = 1e-9 }},
		"is 1000000; got":       {3, func(o *Options) { o.Draws = 1_000_001 }},
		"is 9999; got":          {10_001, func(o *Options) { o.Marginal = true }},
		"too many units to ask": {20_001, func(o *Options) { o.Marginal, o.Procedure = true, data.Holm }},
		"only names row 4":      {3, func(o *Options) { o.Only = []int{3} }},
	} {
		o := standard(data.Stepdown)
		c.change(&o)
		if _, err := New(flat(c.n), o); !fault.IsInvalid(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	// No three points lie at these distances.
	table := flat(3)
	table.Evidence = data.Evidence{Kind: data.Covariance, DifferenceSEs: []float64{1, 1, 5}}
	if _, err := Solve(t.Context(), table, standard(data.Tukey)); !fault.IsInvalid(err) {
		t.Errorf("got %v", err)
	}
	for _, p := range procedures {
		if _, err := must(New(flat(3), standard(p))).Finish([]byte{1, 2, 3}); err == nil {
			t.Errorf("%s took broken records", p)
		}
	}
}

func TestRunStopsWithItsContext(t *testing.T) {
	table := must(made(data.Paired, 20, 5, false, rand.New(rand.NewPCG(1, 1))))
	for _, marginal := range []bool{false, true} {
		o := standard(data.Stepdown)
		o.Marginal = marginal
		p := must(New(table, o))
		run := must(p.Open(t.Context(), 1))
		ctx, cancel := context.WithCancel(t.Context())
		_, end, err := run(ctx, Shard{End: p.Size(), Yield: func() bool { cancel(); return false }})
		if cancel(); end != p.Grain() || err != nil {
			t.Errorf("marginal %v: end %d, %v", marginal, end, err)
		}
		if _, err := p.Open(ctx, 1); err == nil {
			t.Errorf("marginal %v: opened after the end", marginal)
		}
	}
}

// Where both true rates are 0.95, thirty passes in a row come one time in five.
func TestOneConstantSampleIsNoKnownValue(t *testing.T) {
	const sd = 0.218
	tests := newTests(Table{
		Estimates: []float64{1, 0.95}, SEs: []float64{0, sd / math.Sqrt(1000)},
		Evidence: data.Evidence{Kind: data.Unpaired, DFs: []float64{29, 999}},
	})
	want := sd * math.Sqrt(1.0/30+1.0/1000)
	if se, p := tests.se(0, 1), tests.p(0, 1); math.Abs(se/want-1) > 1e-12 || se != tests.se(1, 0) || p < 0.1 || tests.df(0, 1) > 31 {
		t.Errorf("got the se %v and the p-value %v, want the se %v", se, p, want)
	}
}
