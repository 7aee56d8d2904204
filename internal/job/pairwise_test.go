package job_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func pairwiseSpec(m job.Method) job.Spec {
	spec := job.DefaultSpec()
	spec.Method = m
	return spec
}

func pairwisePlan(spec job.Spec, table testkit.Table) (*job.Plan, error) {
	return job.NewPlan(spec, job.Table{Names: table.Names, Estimates: table.Estimates, SEs: table.SEs})
}

func pairwiseResult(t interface{ Fatal(...any) }, spec job.Spec, table testkit.Table) *job.Result {
	plan, err := pairwisePlan(spec, table)
	if err != nil {
		t.Fatal(err)
	}
	result, err := embedded.Run(context.Background(), plan, embedded.Options{Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// ICRanks simulates its critical values too, so a few ends may differ by a rank.
// Package pairwise accounts for every difference, and for those from csranks.
func TestPairwiseAgreesWithICRanks(t *testing.T) {
	for kind, method := range map[string]job.Method{"icranks-tukey": job.Tukey, "icranks-seqtukey": job.Stepdown} {
		for _, name := range testkit.Datasets(t, kind) {
			got, want := pairwiseResult(t, pairwiseSpec(method), testkit.Dataset(t, name)).Intervals, testkit.Expected(t, name, kind)
			wantEnds, differ := slices.Concat(want.Lower, want.Upper), 0
			for k, end := range slices.Concat(got.Lower, got.Upper) {
				if end != wantEnds[k] {
					differ++
				}
				if end > wantEnds[k]+1 || end < wantEnds[k]-1 {
					t.Errorf("%s, %s: end %d is %d, want %d", name, kind, k, end, wantEnds[k])
				}
			}
			if differ > 4 {
				t.Errorf("%s, %s: %d ends differ", name, kind, differ)
			}
		}
	}
}

func TestPairwiseIgnoresRowOrderAndMirrorsDescending(t *testing.T) {
	testkit.Check(t, 100, func(t *rapid.T) {
		table := testkit.Tables(1, 30).Draw(t, "table")
		spec := pairwiseSpec(rapid.SampledFrom([]job.Method{job.Stepdown, job.Tukey}).Draw(t, "method"))
		spec.Draws = 200
		want := pairwiseResult(t, spec, table)

		slices.Reverse(table.Estimates)
		slices.Reverse(table.SEs)
		spec.Descending = true
		got, n := pairwiseResult(t, spec, table), len(table.SEs)
		if *got.Critical != *want.Critical {
			t.Fatalf("critical value %v, want %v", got.Critical, want.Critical)
		}
		for row := range n {
			lower, upper := int32(n+1)-got.Intervals.Upper[n-1-row], int32(n+1)-got.Intervals.Lower[n-1-row]
			if lower != want.Intervals.Lower[row] || upper != want.Intervals.Upper[row] {
				t.Fatalf("row %d: %v reversed and descending, but %v", row, got.Intervals, want.Intervals)
			}
		}
	})
}

func TestPairwiseReportsItsCriticalValue(t *testing.T) {
	table, spec := testkit.Uniform(10, 30, 1), pairwiseSpec(job.Tukey)
	first := pairwiseResult(t, spec, table)
	if c := first.Critical; c.Draws != job.DefaultDraws || !(c.StdError > 0 && c.StdError < 0.03) || !first.Exact {
		t.Errorf("unequal se: %+v, exact %v", c, first.Exact)
	}
	spec.Seed++
	if c := pairwiseResult(t, spec, table).Critical; c.Value == first.Critical.Value {
		t.Errorf("two seeds gave %+v", c)
	}
	table.SEs = slices.Repeat([]float64{2}, 10)
	// R: qtukey(0.95, 10, Inf) / sqrt(2).
	if c := pairwiseResult(t, spec, table).Critical; math.Abs(c.Value-3.163683) > 1e-5 || c.Draws != 0 || c.StdError != 0 {
		t.Errorf("equal se: %+v", c)
	}
}

func TestPairwiseRefusesTooFewDraws(t *testing.T) {
	spec := pairwiseSpec(job.Stepdown)
	spec.Alpha, spec.Draws = 0.001, 998
	if _, err := pairwisePlan(spec, testkit.Uniform(5, 10, 1)); !fault.IsInvalid(err) || !strings.Contains(err.Error(), "at least 999") {
		t.Errorf("got %v", err)
	}
}

func TestPairwiseStoppedShardReportsNothing(t *testing.T) {
	spec := pairwiseSpec(job.Stepdown)
	spec.Draws = 10_000_000 // minutes of work
	plan, err := pairwisePlan(spec, testkit.Uniform(5000, 10, 1))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	report, err := job.NewRunner(plan).Run(ctx, job.Shard{Range: plan.Shape.Whole(), Threads: 2})
	if err != nil || !reflect.DeepEqual(report, job.Report{}) {
		t.Errorf("got %v, %v", report, err)
	}
	if _, err := plan.Result(t.Context(), &job.Fold{Done: job.Ranges{plan.Shape.Whole()}}, 1); err == nil {
		t.Error("a fold without figures gave a result")
	}
}

// BenchmarkPairwiseJob is a whole job on one more 100-unit table with the same se.
func BenchmarkPairwiseJob(b *testing.B) {
	table := testkit.Uniform(100, 40, 1)
	for _, method := range []job.Method{job.Tukey, job.Stepdown} {
		b.Run(string(method), func(b *testing.B) {
			for b.Loop() {
				pairwiseResult(b, pairwiseSpec(method), table)
			}
		})
	}
}

func TestShardedDrawsGiveTheAnswerOfOneShard(t *testing.T) {
	units := testkit.Uniform(20_000, 50, 1)
	table := job.Table{Names: units.Names, Estimates: units.Estimates, SEs: units.SEs}
	for _, m := range []job.Method{job.Tukey, job.Stepdown} {
		spec := pairwiseSpec(m)
		spec.Draws = 100
		var results []*job.Result
		for format, size := range []uint64{1, 100} {
			plan, err := job.NewPlanFor(uint32(format+1), spec, table)
			if err != nil || plan.Shape.Size != size {
				t.Fatalf("format %d: %v", format+1, err)
			}
			r, err := embedded.Run(t.Context(), plan, embedded.Options{})
			if err != nil {
				t.Fatal(err)
			}
			results = append(results, r)
		}
		if !reflect.DeepEqual(results[0], results[1]) {
			t.Errorf("%s: the critical values are %v and %v", m, results[0].Critical, results[1].Critical)
		}
	}
}
