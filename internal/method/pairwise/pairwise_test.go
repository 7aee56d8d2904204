package pairwise

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

type failer interface {
	Helper()
	Fatal(...any)
}

type answer struct {
	merge.Bounds
	Critical
}

func sample(t failer, estimates, ses []float64) *lr.Sample {
	t.Helper()
	s, err := lr.NewSample(estimates, ses)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func solveWith(t failer, v *Solver, s *lr.Sample, o Options, threads int) answer {
	t.Helper()
	bounds, critical, err := v.Solve(context.Background(), s, o, threads)
	if err != nil {
		t.Fatal(err)
	}
	return answer{bounds, critical}
}

func solve(t failer, s *lr.Sample, o Options) answer {
	t.Helper()
	return solveWith(t, new(Solver), s, o, 1)
}

func defaults(stepdown bool) Options {
	return Options{Alpha: 0.05, Stepdown: stepdown, Seed: 1, Draws: 10_000}
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// awkwardTables adds to testkit's tables some whose se spread over up to 1e100.
func awkwardTables(t *rapid.T, minN, maxN int) testkit.Table {
	table := testkit.Tables(minN, maxN).Draw(t, "table")
	if rapid.IntRange(0, 4).Draw(t, "spread") == 4 {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "spreadSeed"), 0))
		for k := range table.SEs {
			table.SEs[k] *= math.Pow(1e96, r.Float64()-0.8)
		}
	}
	return table
}

func someOptions(t *rapid.T) Options {
	return Options{
		Alpha:    rapid.SampledFrom([]float64{0.05, 0.01, 0.1, 0.3, 0.5, 0.9}).Draw(t, "alpha"),
		Stepdown: rapid.IntRange(0, 3).Draw(t, "method") < 3,
		Seed:     rapid.Uint64().Draw(t, "seed"),
		Draws:    rapid.SampledFrom([]int{1000, 99, 400}).Draw(t, "draws"),
	}
}

func TestAgreesWithNaiveTwin(t *testing.T) {
	testkit.Check(t, 400, func(t *rapid.T) {
		table, o := awkwardTables(t, 1, 30), someOptions(t)
		s := sample(t, table.Estimates, table.SEs)
		got := solve(t, s, o)
		c := got.Value
		if censusOf(s).slots > 2 {
			c = naiveCritical(s, o)
		}
		if math.Abs(got.Value-c) > 1e-12 {
			t.Fatalf("critical value %v, want %v", got.Value, c)
		}
		if want := naiveIntervals(s, c); !reflect.DeepEqual(got.Bounds, want) {
			t.Fatalf("got %v, want %v", got.Bounds, want)
		}
		if !(got.StdError >= 0 && got.StdError < 3) {
			t.Fatalf("simulation error %v", got.StdError)
		}
	})
}

func TestBandsCountEveryPair(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		table := awkwardTables(t, 1, 500)
		s, c := sample(t, table.Estimates, table.SEs), rapid.SampledFrom([]float64{math.Pi, 0, 0.377, 20.123}).Draw(t, "c")
		got, err := newTable(s).intervals(context.Background(), c, 1)
		if want := naiveIntervals(s, c); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestBandsOnManyThreads(t *testing.T) {
	table := testkit.Uniform(4200, 40, 1) // three batches a round
	s := sample(t, table.Estimates, table.SEs)
	got, err := newTable(s).intervals(t.Context(), 5, 3)
	if err != nil || !reflect.DeepEqual(got, naiveIntervals(s, 5)) {
		t.Errorf("the counts differ from the twin's; error %v", err)
	}
}

func TestEqualSEIsThePartitioningProcedure(t *testing.T) {
	testkit.Check(t, 100, func(t *rapid.T) {
		table, o := testkit.Tables(1, 6).Draw(t, "table"), defaults(false)
		o.Alpha = testkit.Alphas().Draw(t, "alpha")
		se := rapid.SampledFrom([]float64{0.3, 0.03, 1}).Draw(t, "se")
		s := sample(t, table.Estimates, slices.Repeat([]float64{se}, len(table.SEs)))
		got := solve(t, s, o)
		if want := partitionIntervals(s, got.Value); !reflect.DeepEqual(got.Bounds, want) {
			t.Fatalf("got %v, want %v", got.Bounds, want)
		}
	})
}

func TestStepdownIsNeverWider(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		table, o := awkwardTables(t, 1, 80), someOptions(t)
		s := sample(t, table.Estimates, table.SEs)
		o.Stepdown = false
		tukey := solve(t, s, o)
		o.Stepdown = true
		if stepdown := solve(t, s, o); stepdown.Value > tukey.Value || !tukey.Contains(stepdown.Bounds) {
			t.Fatalf("step-down %v is not within Tukey %v", stepdown, tukey)
		}
	})
}

func TestShiftAndScaleChangeNothing(t *testing.T) {
	testkit.Check(t, 100, func(t *rapid.T) {
		table, o := testkit.Tables(1, 40).Draw(t, "table"), someOptions(t)
		want := solve(t, sample(t, table.Estimates, table.SEs), o)
		scale := rapid.SampledFrom([]float64{1, 0x1p-1000, 0x1p980}).Draw(t, "scale")
		for k := range table.SEs {
			table.Estimates[k] = (table.Estimates[k] + 0x1p40) * scale
			table.SEs[k] *= scale
		}
		if got := solve(t, sample(t, table.Estimates, table.SEs), o); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestEdgeTables(t *testing.T) {
	const huge, tiny = math.MaxFloat64, math.SmallestNonzeroFloat64
	cases := []struct {
		name           string
		estimates, ses []float64
		want           merge.Bounds
		simulated      bool
	}{
		{"one unit", []float64{3}, []float64{1}, merge.All(1), false},
		{"two just within 1.96 se", []float64{0, 9.79}, []float64{3, 4}, merge.All(2), false},
		{"two just beyond it", []float64{0, 9.81}, []float64{3, 4}, merge.Points(2), false},
		{"all pairs differ", []float64{0, 100, 200, 300}, []float64{1, 2, 3, 4}, merge.Points(4), true},
		{"none differs", []float64{0, 0.1, 0.2, 0.3}, []float64{1, 2, 3, 4}, merge.All(4), true},
		{"none differs at equal se", []float64{0, 0, 0, 1}, ones(4), merge.All(4), false},
		{"all known", []float64{1, 2, 2}, []float64{0, 0, 0}, merge.Bounds{Lower: []int32{1, 2, 2}, Upper: []int32{1, 3, 3}}, false},
		{"known values one step apart", []float64{0, tiny, 1}, []float64{0, 0, 1e300},
			merge.Bounds{Lower: []int32{1, 2, 1}, Upper: []int32{2, 3, 3}}, false},
		{"the distance overflows", []float64{-huge, huge}, []float64{huge, huge}, merge.All(2), false},
		{"and is significant", []float64{-huge, huge}, []float64{huge / 2, huge / 2}, merge.Points(2), false},
		{"the quotient overflows", []float64{-huge, 0, huge}, []float64{tiny, tiny, 2 * tiny}, merge.Points(3), true},
		{"subnormal se", []float64{0, 3 * tiny}, []float64{tiny, tiny}, merge.Points(2), false},
		{"se differ by 1e100", []float64{0, 1e-49, 1}, []float64{1e-50, 1e-50, 0.99e50},
			merge.Bounds{Lower: []int32{1, 2, 1}, Upper: []int32{2, 3, 3}}, true},
	}
	for _, c := range cases {
		for _, stepdown := range []bool{false, true} {
			got := solve(t, sample(t, c.estimates, c.ses), defaults(stepdown))
			if !reflect.DeepEqual(got.Bounds, c.want) || (got.Draws > 0) != c.simulated || (got.StdError > 0) != c.simulated {
				t.Errorf("%s, step-down %v: got %v, want %v, simulated %v", c.name, stepdown, got, c.want, c.simulated)
			}
		}
	}
}

// One solver serves many goroutines, which fill its memory and overflow it.
func TestThreadsAndMemoryChangeNothing(t *testing.T) {
	var shared Solver
	var all sync.WaitGroup
	for k := range 16 {
		table, o := testkit.Uniform(300, 100, uint64(k&1)), defaults(k&2 == 0)
		o.Draws, o.Alpha, o.Seed = 2000, 0.3, uint64(k&4)
		if k&8 == 0 {
			table.SEs = ones(300)
		}
		s := sample(t, table.Estimates, table.SEs)
		want := solve(t, s, o)
		all.Go(func() {
			for _, threads := range []int{2, 7} {
				bounds, critical, err := shared.Solve(t.Context(), s, o, threads)
				if err != nil || !reflect.DeepEqual(answer{bounds, critical}, want) {
					t.Errorf("case %d on %d threads: got %v, %v; want %v", k, threads, critical, err, want.Critical)
				}
			}
		})
	}
	all.Wait()
}

// expiring is a context that ends after it has been asked a number of times.
type expiring struct {
	context.Context
	left atomic.Int64
}

func (e *expiring) Err() error {
	if e.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestStopsAtAnyPointAndRemembersNothingPartial(t *testing.T) {
	table, o := testkit.Uniform(200, 100, 1), defaults(true)
	o.Draws = 2000
	s := sample(t, table.Estimates, table.SEs)
	want := solve(t, s, o)
	for checks := int64(0); ; checks++ {
		var v Solver
		ctx := &expiring{Context: t.Context()}
		ctx.left.Store(checks)
		bounds, critical, err := v.Solve(ctx, s, o, 1)
		if err == nil {
			if got := (answer{bounds, critical}); checks < 10 || !reflect.DeepEqual(got, want) {
				t.Fatalf("finished after %d checks with %v, want %v", checks, got, want)
			}
			return
		}
		if !errors.Is(err, context.Canceled) || !reflect.DeepEqual(solveWith(t, &v, s, o, 1), want) {
			t.Fatalf("stopping after %d checks gave %v or spoiled the next answer", checks, err)
		}
	}
}
