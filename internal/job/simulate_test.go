package job_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func planFor(t testing.TB, table testkit.Table, change func(*job.Spec)) *job.Plan {
	t.Helper()
	spec := job.DefaultSpec()
	change(&spec)
	plan, err := job.NewPlan(spec, job.Table{Names: table.Names, Estimates: table.Estimates, SEs: table.SEs})
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func resultFor(t testing.TB, table testkit.Table, change func(*job.Spec)) *job.Result {
	t.Helper()
	r, err := embedded.Run(t.Context(), planFor(t, table, change), embedded.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func studyOf(tables int, methods ...job.Method) func(*job.Spec) {
	return func(s *job.Spec) { s.Method, s.Study = job.Simulate, &job.Study{Methods: methods, Tables: tables} }
}

// Two units are told apart when |y1 - y2| > 1.96 sqrt(se1² + se2²).
func TestStudyOfTwoUnitsMatchesTheNormalDistribution(t *testing.T) {
	const tables, z = 4000, 1.959964
	below := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	for _, apart := range []float64{0, 0.2, 2} {
		table := testkit.Table{Names: []string{"a", "b"}, Estimates: []float64{5 * apart, 0}, SEs: []float64{3, 4}}
		width, coverage := below(z-apart)-below(-z-apart), 1-below(-z-apart)
		if apart == 0 {
			coverage = width // a tie needs both ranks
		}
		for _, got := range resultFor(t, table, studyOf(tables, job.Ordered, job.Bracket)).Study {
			if math.Abs(got.Rate()-coverage) > 0.012 || math.Abs(got.MeanWidth-width) > 0.03 {
				t.Errorf("%v se apart: got %+v, want coverage %.3f and width %.3f", apart, got, coverage, width)
			}
		}
	}
}

func TestCoverageCheckFindsTheShortfall(t *testing.T) {
	for _, c := range []struct {
		dataset   string
		low, high float64
		warns     bool
	}{{"truth-two-groups", 0.5, 0.7, true}, {"truth-one-noisy", 0.29, 0.49, true}, {"pisa2018-math", 0.96, 1, false}} {
		got := resultFor(t, testkit.Dataset(t, c.dataset), func(*job.Spec) {}).Coverage
		if got.Draws != 200 || got.Rate() < c.low || got.Rate() > c.high || got.ClearlyBelow(0.05) != c.warns {
			t.Errorf("%s: got %+v", c.dataset, got)
		}
	}
}

// With 200 draws at 0.95, 19 or more misses have chance 0.0058, and 18 or more 0.0121.
func TestClearlyBelow(t *testing.T) {
	for covered, want := range map[int]bool{200: false, 182: false, 181: true, 0: true} {
		if got := (job.Coverage{Draws: 200, Covered: covered}).ClearlyBelow(0.05); got != want {
			t.Errorf("%d covered: got %v", covered, got)
		}
	}
}

func TestCoverageCheckRunsUnaskedOnlyWhereCheap(t *testing.T) {
	for _, c := range []struct {
		method         job.Method
		units          int
		alpha          float64
		asked, planned int
	}{
		{job.Ordered, 2000, 0.05, job.AutoCoverage, 200},
		{job.Bracket, 10, 0.05, job.AutoCoverage, 200},
		{job.Ordered, 2410, 0.05, job.AutoCoverage, 165},
		{job.Ordered, 40_000, 0.05, job.AutoCoverage, 10},
		{job.Ordered, 40_001, 0.05, job.AutoCoverage, 0},
		{job.Ordered, 10, 0.5, job.AutoCoverage, 0},
		{job.Stepdown, 10, 0.05, job.AutoCoverage, 0},
		{job.Ordered, 10, 0.05, 0, 0},
		{job.Ordered, 2001, 0.5, 7, 7},
	} {
		plan := planFor(t, testkit.Uniform(c.units, 10, 1), func(s *job.Spec) { s.Method, s.Alpha, s.CoverageDraws = c.method, c.alpha, c.asked })
		if plan.Spec.CoverageDraws != c.planned {
			t.Errorf("%+v: planned %d", c, plan.Spec.CoverageDraws)
		}
	}
}

func TestCoverageCheckIsAStudyAndLeavesTheAnswerAlone(t *testing.T) {
	table := testkit.Uniform(14, 4, 3)
	study := resultFor(t, table, studyOf(200, job.Ordered)).Study[0]
	slices.Reverse(table.Estimates)
	slices.Reverse(table.SEs)
	for _, algorithm := range []job.Algorithm{job.Auto, job.Binary, job.Levels, job.Blocks} {
		checked := resultFor(t, table, func(s *job.Spec) { s.Algorithm = algorithm })
		plain := resultFor(t, table, func(s *job.Spec) { s.Algorithm, s.CoverageDraws = algorithm, 0 })
		if *checked.Coverage != study.Coverage {
			t.Errorf("%s: the check gives %+v, and the study %+v", algorithm, checked.Coverage, study)
		}
		if checked.Coverage, checked.Spec.CoverageDraws = nil, 0; !reflect.DeepEqual(checked, plain) {
			t.Errorf("%s: got %+v, want %+v", algorithm, checked, plain)
		}
	}
}

func TestSimulationsIgnoreTheSplit(t *testing.T) {
	table, random := testkit.Uniform(9, 3, 5), rand.New(rand.NewPCG(1, 1))
	for name, change := range map[string]func(*job.Spec){
		"check":        func(*job.Spec) {},
		"binary check": func(s *job.Spec) { s.Algorithm = job.Binary },
		"study":        studyOf(20, job.MethodsWith(job.GivesIntervals)...),
		"test": func(s *job.Spec) {
			s.Method, s.Hypothesis = job.Test, &hypothesis.Hypothesis{Blocks: [][]int{{3}, {1, 2}, {0}, {8}}}
		},
	} {
		plan := planFor(t, table, change)
		runner, fold := job.NewRunner(plan), job.Fold{}
		for !plan.Shape.Complete(&fold) {
			if _, err := plan.Result(t.Context(), &fold, 1); err == nil {
				t.Fatalf("%s: a result from %v", name, fold.Done)
			}
			gaps := fold.Done.Gaps(plan.Shape.Whole())
			shard := job.Shard{Range: gaps[random.IntN(len(gaps))], Yield: func() bool { return random.IntN(8) == 0 }}
			shard.Start += random.Uint64N(shard.Len())
			report, err := runner.Run(t.Context(), shard)
			if err != nil || report.Done.Len() == 0 {
				t.Fatalf("%s: shard %v gave %v, %v", name, shard.Range, report.Done, err)
			}
			fold.Add(report)
			fold.Add(report)
		}
		got, err := plan.Result(t.Context(), &fold, 1)
		if want := resultFor(t, table, change); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v; want %+v", name, got, err, want)
		}
	}
}

func TestBadSimulationsAreRefused(t *testing.T) {
	table := testkit.Uniform(3, 3, 5)
	test := func(blocks ...[]int) func(*job.Spec) {
		return func(s *job.Spec) { s.Method, s.Hypothesis = job.Test, &hypothesis.Hypothesis{Blocks: blocks} }
	}
	for want, change := range map[string]func(*job.Spec){
		"at least one method":     studyOf(10),
		"listed twice":            studyOf(10, job.Full, job.Full),
		`unknown method "test"`:   studyOf(10, job.Test),
		"draws must be":           studyOf(0, job.Full),
		"only to method simulate": func(s *job.Spec) { s.Study = &job.Study{} },
		"row 4 of a table with 3": test([]int{0}, []int{3}),
		"empty block":             test([]int{0, 1}, nil),
		"ordered and bracket":     func(s *job.Spec) { s.Method, s.CoverageDraws = job.Tukey, 5 },
	} {
		spec := job.DefaultSpec()
		change(&spec)
		_, err := job.NewPlan(spec, job.Table{Names: table.Names, Estimates: table.Estimates, SEs: table.SEs})
		if !fault.IsInvalid(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
