package job_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/hypspace"
	"github.com/rankspan/rankspan/pkg/merge"
)

var orderedAlgorithms = []job.Algorithm{job.Auto, job.Binary, job.Levels, job.Blocks}

var algorithmLimits = map[job.Algorithm]int{
	job.Auto:   job.MaxUnits,
	job.Binary: hypspace.MaxCodeUnits,
	job.Levels: hypspace.MaxCodeUnits,
	job.Blocks: hypspace.MaxBlockUnits,
}

// quickCountUnits is the most units whose hypotheses a test counts; benchmarks do the rest.
const quickCountUnits = 40

func planAlgorithm(a job.Algorithm, alpha float64, table testkit.Table) (*job.Plan, error) {
	spec := job.DefaultSpec()
	spec.Algorithm, spec.Alpha, spec.CoverageDraws = a, alpha, 0
	return job.NewPlan(spec, job.Table{Names: table.Names, Estimates: table.Estimates, SEs: table.SEs})
}

func solveByAlgorithm(t rapid.TB, a job.Algorithm, alpha float64, table testkit.Table) (*job.Plan, *job.Result) {
	t.Helper()
	plan, err := planAlgorithm(a, alpha, table)
	if err != nil {
		t.Fatalf("%s: %v", a, err)
	}
	result, err := embedded.Run(context.Background(), plan, embedded.Options{})
	if err != nil {
		t.Fatalf("%s: %v", a, err)
	}
	return plan, result
}

// enumeratedByRow is the plain enumeration's answer in input order. Units equal
// in estimate and se share the union of their intervals.
func enumeratedByRow(t rapid.TB, alpha float64, table testkit.Table) (merge.Bounds, uint64) {
	plan, _ := solveByAlgorithm(t, job.Auto, alpha, table)
	s := plan.Sample()
	sorted, unrejected := testkit.Enumerate(s, plan.Critical)
	rows := sorted.Clone()
	for k := range s.Len() {
		lower, upper := sorted.Lower[k], sorted.Upper[k]
		for twin := range s.Len() {
			if s.Estimate(twin) == s.Estimate(k) && s.SE(twin) == s.SE(k) {
				lower, upper = min(lower, sorted.Lower[twin]), max(upper, sorted.Upper[twin])
			}
		}
		rows.Lower[s.Row(k)], rows.Upper[s.Row(k)] = lower, upper
	}
	return rows, unrejected
}

func requireEnumerated(t rapid.TB, alpha float64, table testkit.Table) {
	t.Helper()
	want, unrejected := enumeratedByRow(t, alpha, table)
	requireOfAllAlgorithms(t, alpha, table, want, unrejected)
}

func requireOfAllAlgorithms(t rapid.TB, alpha float64, table testkit.Table, want merge.Bounds, unrejected uint64) {
	t.Helper()
	for _, a := range orderedAlgorithms {
		_, got := solveByAlgorithm(t, a, alpha, table)
		if !reflect.DeepEqual(got.Intervals, want) || !got.Exact {
			t.Fatalf("%s gives %v, exact %t; want %v", a, got.Intervals, got.Exact, want)
		}
		var count *job.HypothesisCount
		if a == job.Binary {
			count = &job.HypothesisCount{Total: 1 << (len(table.Names) - 1), Unrejected: unrejected}
		}
		if !reflect.DeepEqual(got.Hypotheses, count) {
			t.Fatalf("%s counts %+v, want %+v", a, got.Hypotheses, count)
		}
	}
}

func TestAlgorithmsEqualPlainEnumeration(t *testing.T) {
	testkit.Check(t, 3000, func(t *rapid.T) {
		requireEnumerated(t, testkit.Alphas().Draw(t, "alpha"), testkit.Tables(1, 13).Draw(t, "table"))
	})
}

func TestAlgorithmsOnOneTwoAndThreeUnits(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		requireEnumerated(t, testkit.Alphas().Draw(t, "alpha"), testkit.Tables(1, 3).Draw(t, "table"))
	})
}

func TestAlgorithmsAtExtremeAlphas(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		alpha := rapid.SampledFrom([]float64{1e-100, 1e-20, 0.999, 1 - 1e-6}).Draw(t, "alpha")
		requireEnumerated(t, alpha, testkit.Tables(1, 12).Draw(t, "table"))
	})
}

func TestAlgorithmsAgreeBeyondPlainEnumeration(t *testing.T) {
	for a, sizes := range map[job.Algorithm][2]int{job.Binary: {14, 30}, job.Levels: {14, 64}, job.Blocks: {14, 300}} {
		t.Run(string(a), func(t *testing.T) {
			testkit.Check(t, 200, func(t *rapid.T) {
				alpha, table := testkit.Alphas().Draw(t, "alpha"), testkit.Tables(sizes[0], sizes[1]).Draw(t, "table")
				_, want := solveByAlgorithm(t, job.Auto, alpha, table)
				if _, got := solveByAlgorithm(t, a, alpha, table); !reflect.DeepEqual(got.Intervals, want.Intervals) {
					t.Fatalf("%v, but auto gives %v", got.Intervals, want.Intervals)
				}
			})
		})
	}
}

// remapUnits returns a copy of the table with each unit changed.
func remapUnits(table testkit.Table, change func(row int, estimate, se float64) (float64, float64)) testkit.Table {
	changed := testkit.Table{Names: table.Names}
	for row := range table.Names {
		estimate, se := change(row, table.Estimates[row], table.SEs[row])
		changed.Estimates, changed.SEs = append(changed.Estimates, estimate), append(changed.SEs, se)
	}
	return changed
}

func TestAlgorithmsIgnoreShiftScaleAndRowOrder(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		alpha, table := testkit.Alphas().Draw(t, "alpha"), testkit.Tables(1, 12).Draw(t, "table")
		want, unrejected := enumeratedByRow(t, alpha, table)
		shifted := remapUnits(table, func(_ int, y, se float64) (float64, float64) { return y + 0x1p40, se })
		requireOfAllAlgorithms(t, alpha, shifted, want, unrejected)
		scaled := remapUnits(table, func(_ int, y, se float64) (float64, float64) { return y * 0x1p-200, se * 0x1p-200 })
		requireOfAllAlgorithms(t, alpha, scaled, want, unrejected)

		from := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "shuffle"), 0)).Perm(len(table.Names))
		moved := want.Clone()
		shuffled := remapUnits(table, func(row int, _, _ float64) (float64, float64) {
			moved.Lower[row], moved.Upper[row] = want.Lower[from[row]], want.Upper[from[row]]
			return table.Estimates[from[row]], table.SEs[from[row]]
		})
		requireOfAllAlgorithms(t, alpha, shuffled, moved, unrejected)
	})
}

func TestAlgorithmsOnFarClustersAndUnevenSEs(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		alpha, table := testkit.Alphas().Draw(t, "alpha"), testkit.Tables(2, 12).Draw(t, "table")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "change"), 0))
		requireEnumerated(t, alpha, remapUnits(table, func(_ int, y, se float64) (float64, float64) {
			return y + float64(random.IntN(3))*0x1p36, se
		}))
		requireEnumerated(t, alpha, remapUnits(table, func(_ int, y, se float64) (float64, float64) {
			return y, se * math.Pow(1e3, float64(random.IntN(3)-1))
		}))
	})
}

// foldAtRandom runs shards in any order, some of them repeats or overlaps, some
// yielding at once, and some told nothing of the others.
func foldAtRandom(t *rapid.T, plan *job.Plan, random *rand.Rand) *job.Fold {
	fold, runners := &job.Fold{}, []*job.Runner{job.NewRunner(plan), job.NewRunner(plan)}
	for !plan.Shape.Complete(fold) {
		gaps := fold.Done.Gaps(plan.Shape.Whole())
		shard := job.Shard{Range: gaps[random.IntN(len(gaps))]}
		if random.IntN(4) == 0 {
			shard.Range = plan.Shape.Whole()
		}
		if len(gaps) < 8 && random.IntN(8) > 0 {
			shard.Start += random.Uint64N(shard.Len())
			shard.End -= random.Uint64N(shard.Len())
		}
		if random.IntN(2) == 0 {
			shard.Known.Inner = fold.Inner.Clone()
		}
		if random.IntN(2) == 0 {
			shard.Yield = func() bool { return true }
		}
		report, err := runners[random.IntN(len(runners))].Run(context.Background(), shard)
		if err == nil {
			err = plan.Shape.Check(report)
		}
		if err != nil || report.Done.Len() == 0 {
			t.Fatalf("shard %v finished %v: %v", shard.Range, report.Done, err)
		}
		for range 1 + random.IntN(2) {
			fold.Add(report)
		}
	}
	return fold
}

func TestAlgorithmsGiveOneResultForAnySplit(t *testing.T) {
	for a, units := range map[job.Algorithm]int{job.Auto: 30, job.Binary: 26, job.Levels: 40, job.Blocks: 100} {
		t.Run(string(a), func(t *testing.T) {
			testkit.Check(t, 150, func(t *rapid.T) {
				plan, want := solveByAlgorithm(t, a, testkit.Alphas().Draw(t, "alpha"), testkit.Tables(1, units).Draw(t, "table"))
				got, err := plan.Result(t.Context(), foldAtRandom(t, plan, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "split"), 0))), 1)
				if err != nil || !reflect.DeepEqual(got, want) {
					t.Fatalf("%+v, %v; want %+v", got, err, want)
				}
			})
		})
	}
}

func TestBinaryRefusesAFoldThatMiscounts(t *testing.T) {
	plan, _ := solveByAlgorithm(t, job.Binary, 0.05, testkit.Uniform(10, 10, 1))
	for name, counts := range map[string][]uint64{
		"no counts":           nil,
		"a code lost":         {5, 511},
		"a code twice":        {5, 513},
		"none unrejected":     {0, 512},
		"too many unrejected": {513, 512},
	} {
		fold := &job.Fold{Done: job.Ranges{plan.Shape.Whole()}, Partial: job.Partial{Inner: merge.Points(10), Counts: counts}}
		if _, err := plan.Result(t.Context(), fold, 1); err == nil {
			t.Errorf("%s: it gave a result", name)
		}
	}
}

func TestAlgorithmsRefuseTablesBeyondTheirLimits(t *testing.T) {
	for _, a := range orderedAlgorithms[1:] {
		limit := algorithmLimits[a]
		if _, err := planAlgorithm(a, 0.05, testkit.Uniform(limit, 100, 1)); err != nil {
			t.Errorf("%s at its limit: %v", a, err)
		}
		_, err := planAlgorithm(a, 0.05, testkit.Uniform(limit+1, 100, 1))
		if !fault.IsInvalid(err) || !strings.Contains(err.Error(), "--algorithm auto") {
			t.Errorf("%s beyond its limit: %v", a, err)
		}
	}
}

// endedQuietly has ended, but only Err tells, so a shard gets as far as building its tables.
type endedQuietly struct{ context.Context }

func (endedQuietly) Err() error { return context.Canceled }

func TestAShardStoppedWhileOpeningLeavesTheRunnerUsable(t *testing.T) {
	for _, a := range []job.Algorithm{job.Binary, job.Blocks} {
		plan, want := solveByAlgorithm(t, a, 0.05, testkit.Uniform(24, 12, 1))
		runner, shard, fold := job.NewRunner(plan), job.Shard{Range: plan.Shape.Whole()}, job.Fold{}
		if report, err := runner.Run(endedQuietly{t.Context()}, shard); err != nil || !reflect.DeepEqual(report, job.Report{}) {
			t.Fatalf("%s: a stopped shard gave %+v, %v", a, report, err)
		}
		report, err := runner.Run(t.Context(), shard)
		if err != nil {
			t.Fatal(err)
		}
		fold.Add(report)
		if got, err := plan.Result(t.Context(), &fold, 1); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %+v, %v; want %+v", a, got, err, want)
		}
	}
}

func TestAlgorithmsAtSixtyFourUnits(t *testing.T) {
	const n = hypspace.MaxCodeUnits
	flat := remapUnits(testkit.Uniform(n, 1, 1), func(row int, _, _ float64) (float64, float64) { return float64(row), 1e6 })
	requireOfAllAlgorithms(t, 0.05, flat, merge.All(n), 1<<(n-1))
	known := remapUnits(flat, func(_ int, y, _ float64) (float64, float64) { return y, 0 })
	requireOfAllAlgorithms(t, 0.05, known, merge.Points(n), 1)
}

// requireReferenceAnswer runs an algorithm on a reference table.
func requireReferenceAnswer(t testing.TB, a job.Algorithm, name string, threads int) {
	t.Helper()
	plan, err := planAlgorithm(a, 0.05, testkit.Dataset(t, name))
	if err != nil {
		t.Fatal(err)
	}
	got, err := embedded.Run(t.Context(), plan, embedded.Options{Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	if want := testkit.Expected(t, name, "ordered"); !reflect.DeepEqual(got.Intervals, want) {
		t.Errorf("%v, want %v", got.Intervals, want)
	}
	if a == job.Binary {
		want := []string{name, strconv.FormatUint(got.Hypotheses.Unrejected, 10)}
		counts := testkit.Rows(t, filepath.Join(testkit.DataDir(t), "expected", "counts.csv"))
		if !slices.ContainsFunc(counts, func(row []string) bool { return slices.Equal(row, want) }) {
			t.Errorf("the count %v is not among %v", want, counts)
		}
	}
}

func TestAlgorithmsMeetTheReferenceAnswers(t *testing.T) {
	for _, name := range testkit.Datasets(t, "ordered") {
		n := len(testkit.Dataset(t, name).Names)
		for _, a := range orderedAlgorithms {
			slow := a == job.Binary && (n > quickCountUnits || testing.Short() && n > quickCountUnits/2)
			if n <= algorithmLimits[a] && !slow {
				t.Run(name+"/"+string(a), func(t *testing.T) { requireReferenceAnswer(t, a, name, 2) })
			}
		}
	}
}

// BenchmarkAlgorithms times whole jobs and checks their answers, among them the
// counts that are too slow for a test.
func BenchmarkAlgorithms(b *testing.B) {
	for _, run := range []struct {
		algorithm job.Algorithm
		name      string
		threads   int
	}{
		{job.Binary, "pisa2018-math", 2},
		{job.Binary, "traveltime2011", 1},
		{job.Binary, "traveltime2011", 2},
		{job.Binary, "traveltime2011-1dec", 2},
		{job.Levels, "traveltime2011", 2},
		{job.Blocks, "traveltime2011", 2},
		{job.Blocks, "synthetic-100", 2},
		{job.Blocks, "synthetic-1000", 2},
	} {
		b.Run(fmt.Sprintf("%s/%s/threads=%d", run.algorithm, run.name, run.threads), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				requireReferenceAnswer(b, run.algorithm, run.name, run.threads)
			}
		})
	}
}
