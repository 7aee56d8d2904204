package job_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

func fullSpec(alpha float64) job.Spec {
	spec := job.DefaultSpec()
	spec.Method, spec.Alpha = job.Full, alpha
	return spec
}

func fullPlan(spec job.Spec, table testkit.Table) (*job.Plan, error) {
	return job.NewPlan(spec, job.Table{Names: table.Names, Estimates: table.Estimates, SEs: table.SEs})
}

func fullResult(t rapid.TB, spec job.Spec, table testkit.Table, threads int) (*job.Plan, *job.Result) {
	t.Helper()
	plan, err := fullPlan(spec, table)
	if err != nil {
		t.Fatal(err)
	}
	r, err := embedded.Run(context.Background(), plan, embedded.Options{Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	return plan, r
}

func TestFullMeetsTheReferenceAnswers(t *testing.T) {
	for _, name := range testkit.Datasets(t, "full") {
		if name == "synthetic-1000" && testing.Short() {
			continue
		}
		_, r := fullResult(t, fullSpec(0.05), testkit.Dataset(t, name), 0)
		want, wider := testkit.Expected(t, name, "full"), int32(0)
		for row := range want.Lower {
			wider += want.Upper[row] - r.Intervals.Upper[row] + r.Intervals.Lower[row] - want.Lower[row]
		}
		// In this one reference, one end is an outer bound.
		allowed := map[string]int32{"pisa2018-reading": 1}[name]
		if !r.Exact || !want.Contains(r.Intervals) || wider != allowed {
			t.Errorf("%s: %v, exact %v; want %v", name, r.Intervals, r.Exact, want)
		}
	}
}

func TestFullContainsOrdered(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		table, alpha := testkit.Tables(1, 80).Draw(t, "table"), testkit.Alphas().Draw(t, "alpha")
		_, full := fullResult(t, fullSpec(alpha), table, 0)
		_, ordered := solveByAlgorithm(t, job.Auto, alpha, table)
		if !full.Exact || !full.Intervals.Contains(ordered.Intervals) {
			t.Fatalf("full %v, exact %v; ordered %v", full.Intervals, full.Exact, ordered.Intervals)
		}
	})
}

func TestFullGivesOneResultForAnySplit(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		plan, want := fullResult(t, fullSpec(testkit.Alphas().Draw(t, "alpha")), testkit.Tables(1, 60).Draw(t, "table"), 3)
		got, err := plan.Result(t.Context(), foldAtRandom(t, plan, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "split"), 0))), 1)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%+v, %v; want %+v", got, err, want)
		}
	})
}

func TestFullEnclosesTheAnswerAtEveryBudget(t *testing.T) {
	testkit.Check(t, 60, func(t *rapid.T) {
		table, spec := testkit.Tables(1, 40).Draw(t, "table"), fullSpec(testkit.Alphas().Draw(t, "alpha"))
		_, ordered := solveByAlgorithm(t, job.Auto, spec.Alpha, table)
		spec.Budget = time.Hour
		plan, exact := fullResult(t, spec, table, 1)
		var fold job.Fold
		for next, runner := uint64(0), job.NewRunner(plan); next < plan.Shape.Size; next++ {
			r, err := plan.Result(t.Context(), &fold, 1)
			if err != nil {
				t.Fatal(err)
			}
			if !r.Intervals.Contains(exact.Intervals) || !exact.Intervals.Contains(r.Inner) || !r.Inner.Contains(ordered.Intervals) {
				t.Fatalf("after %d ends: outer %v, inner %v; exact %v, ordered %v", next, r.Intervals, r.Inner, exact.Intervals, ordered.Intervals)
			}
			if done := plan.Shape.Progress(&fold).Done; done < next {
				t.Fatalf("after %d ends, progress counts %d", next, done)
			}
			report, err := runner.Run(context.Background(), job.Shard{Range: job.Range{Start: next, End: next + 1}, Known: fold.Partial})
			if err != nil {
				t.Fatal(err)
			}
			fold.Add(report)
		}
	})
}

func TestFullIsUsefulWithNoEndSettled(t *testing.T) {
	spec := fullSpec(0.05)
	spec.Budget = time.Hour
	plan, exact := fullResult(t, spec, testkit.Uniform(300, 150, 1), 0)
	early, err := plan.Result(t.Context(), &job.Fold{}, 1)
	if err != nil {
		t.Fatal(err)
	}
	width := func(b merge.Bounds) (sum int32) {
		for row, lower := range b.Lower {
			sum += b.Upper[row] - lower
		}
		return sum
	}
	if got, least := width(early.Intervals), width(exact.Intervals); early.Exact || got > least*11/10 {
		t.Fatalf("exact %v, with a total width of %d against %d", early.Exact, got, least)
	}
}

func TestFullShardStopsWhenToldAndKeepsItsBounds(t *testing.T) {
	plan, _ := fullResult(t, fullSpec(0.05), testkit.Uniform(60, 60, 1), 0)
	runner, shard := job.NewRunner(plan), job.Shard{Range: job.Range{Start: 10, End: 120}}

	shard.Yield = func() bool { return true }
	if report, err := runner.Run(context.Background(), shard); err != nil || report.Done != (job.Range{Start: 10, End: 11}) {
		t.Fatalf("a shard that yields at once did %v: %v", report.Done, err)
	}

	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	ends := 0
	shard.Yield = func() bool {
		if ends++; ends == 5 {
			cancel()
		}
		return false
	}
	report, err := runner.Run(ctx, shard)
	if settled := plan.Shape.Progress(&job.Fold{Partial: report.Partial}).Done; err != nil || report.Done.Len() != 5 || settled < 5 {
		t.Fatalf("a shard cancelled after 5 ends did %v and settled %d: %v", report.Done, settled, err)
	}
}

func TestFullRefusesTablesBeyondItsLimits(t *testing.T) {
	for alpha, most := range map[float64]int{0.05: job.MaxFullUnits, 0.3: job.MaxFullUnitsNotConcave} {
		if _, err := fullPlan(fullSpec(alpha), testkit.Uniform(most, 100, 1)); err != nil {
			t.Errorf("%d units at alpha %v: %v", most, alpha, err)
		}
		_, err := fullPlan(fullSpec(alpha), testkit.Uniform(most+1, 100, 1))
		if !fault.IsInvalid(err) || !strings.Contains(err.Error(), fmt.Sprintf("at most %d units", most)) {
			t.Errorf("%d units at alpha %v: %v", most+1, alpha, err)
		}
	}
}

func TestFullStopsInItsFinish(t *testing.T) {
	spec := fullSpec(0.05)
	spec.Budget = time.Hour
	plan, err := fullPlan(spec, testkit.Uniform(300, 150, 1))
	if err != nil {
		t.Fatal(err)
	}
	if r, err := plan.Result(endedQuietly{t.Context()}, &job.Fold{}, 1); !errors.Is(err, context.Canceled) {
		t.Fatalf("%+v, %v", r, err)
	}
}

// Pairs and single units cost the same here, and their stacks would outgrow the cap on memory.
func TestFullReportsWhatTheCapLeavesOpen(t *testing.T) {
	if testing.Short() {
		t.Skip("it settles 56,000 ends")
	}
	table := remapUnits(testkit.Uniform(14_000, 1, 1), func(row int, _, _ float64) (float64, float64) { return 1.46 * float64(row), 1 })
	table.SEs[7000] = 4 // the ordered answer closes every end where the se are equal
	_, r := fullResult(t, fullSpec(0.05), table, 1)
	if r.Exact || r.Met() == len(r.Rank) || !r.Intervals.Contains(r.Inner) {
		t.Fatalf("exact %v, with %d units met", r.Exact, r.Met())
	}
	if _, again := fullResult(t, fullSpec(0.05), table, 3); !reflect.DeepEqual(again, r) {
		t.Fatal("the result depends on the threads")
	}
}

func TestFullKeepsTheCoverageThatOrderedMisses(t *testing.T) {
	for _, name := range []string{"truth-two-groups", "truth-one-noisy"} {
		spec := job.DefaultSpec()
		spec.Method, spec.Study = job.Simulate, &job.Study{Methods: []job.Method{job.Full, job.Ordered}, Tables: 2000}
		if testing.Short() {
			spec.Study.Tables = 500
		}
		_, r := fullResult(t, spec, testkit.Dataset(t, name), 0)
		full, ordered := r.Study[0].Rate(), r.Study[1].Rate()
		t.Logf("%s: full covers %v, ordered %v", name, full, ordered)
		if full < 1-spec.Alpha || ordered > 0.7 {
			t.Fail()
		}
	}
}

// The targets on two cores are 50 ms for a real table, 1 s for synthetic-300, and 4 s for dense-10000.
func BenchmarkFull(b *testing.B) {
	run := func(name string, table testkit.Table) {
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprintf("%s/threads=%d", name, threads), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, r := fullResult(b, fullSpec(0.05), table, threads); !r.Exact {
						b.Fatal("some ends are not settled")
					}
				}
			})
		}
	}
	run("dense-10000", testkit.Uniform(10_000, 1000, 1))
	for _, name := range []string{"pisa2018-reading", "traveltime2011-1dec", "synthetic-100", "synthetic-300", "synthetic-1000"} {
		run(name, testkit.Dataset(b, name))
	}
}
