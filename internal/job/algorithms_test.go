package job_test

import (
	"context"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

var orderedAlgorithms = []job.Algorithm{job.Auto, job.Binary, job.Levels, job.Blocks}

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
func enumeratedByRow(plan *job.Plan) (merge.Bounds, uint64) {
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
	plan, _ := solveByAlgorithm(t, job.Auto, alpha, table)
	want, unrejected := enumeratedByRow(plan)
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

func BenchmarkAlgorithms(b *testing.B) {
	for _, row := range testkit.Rows(b, filepath.Join(testkit.DataDir(b), "expected", "counts.csv")) {
		table := testkit.Dataset(b, row[0])
		for _, a := range orderedAlgorithms[1:] {
			b.Run(string(a)+"/"+row[0], func(b *testing.B) {
				for b.Loop() {
					_, got := solveByAlgorithm(b, a, 0.05, table)
					if !reflect.DeepEqual(got.Intervals, testkit.Expected(b, row[0], "ordered")) {
						b.Fatal("wrong intervals")
					}
					if a == job.Binary && strconv.FormatUint(got.Hypotheses.Unrejected, 10) != row[1] {
						b.Errorf("%d unrejected, want %s", got.Hypotheses.Unrejected, row[1])
					}
				}
			})
		}
	}
}
