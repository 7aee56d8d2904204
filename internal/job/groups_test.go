package job_test

import (
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func grouped(tables ...testkit.Table) (all job.Table) {
	for k, t := range tables {
		all.Groups = append(all.Groups, job.Group{Name: strconv.Itoa(k), Table: job.Table{Names: t.Names, Estimates: t.Estimates, SEs: t.SEs}})
	}
	return all
}

func TestEachGroupEqualsItsOwnRunForAnySplit(t *testing.T) {
	testkit.Check(t, 150, func(t *rapid.T) {
		spec := job.DefaultSpec()
		spec.Method = rapid.SampledFrom(job.MethodsWith(job.GivesIntervals)).Draw(t, "method")
		spec.Descending, spec.Draws = rapid.Bool().Draw(t, "descending"), 100
		if spec.Method.Has(job.TakesAlgorithm) {
			spec.Algorithm = rapid.SampledFrom(job.Algorithms()).Draw(t, "algorithm")
		}
		if spec.Method.Has(job.TakesCheck) {
			spec.CoverageDraws = rapid.IntRange(0, 3).Draw(t, "check")
		}
		spec.Marginal = spec.Method.Has(job.TakesQuestions) && rapid.Bool().Draw(t, "marginal")
		table := grouped(rapid.SliceOfN(testkit.Tables(1, 12), 1, 4).Draw(t, "groups")...)
		plan, err := job.NewPlan(spec, table)
		if err != nil {
			t.Fatal(err)
		}
		got, err := plan.Result(t.Context(), foldAtRandom(t, plan, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "split"), 0))), 1)
		if err != nil {
			t.Fatal(err)
		}
		for k, group := range table.Groups {
			own, err := job.NewPlan(spec, group.Table)
			if err != nil {
				t.Fatal(err)
			}
			if want, err := embedded.Run(t.Context(), own, embedded.Options{}); err != nil || !reflect.DeepEqual(got.Groups[k], want) {
				t.Fatalf("group %d: got %+v\nwant %+v, %v", k, got.Groups[k], want, err)
			}
		}
	})
}

func TestABudgetLeavesEveryGroupValid(t *testing.T) {
	spec := fullSpec(0.05)
	spec.Budget = time.Hour
	tables := []testkit.Table{testkit.Uniform(30, 10, 1), testkit.Uniform(20, 10, 2), testkit.Uniform(25, 10, 3)}
	plan, err := job.NewPlan(spec, grouped(tables...))
	if err != nil {
		t.Fatal(err)
	}
	fold, err := embedded.RunRanges(t.Context(), plan, job.Ranges{{End: 70}}, embedded.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, err := plan.Result(t.Context(), fold, 1)
	if err != nil || !got.Groups[0].Exact {
		t.Fatalf("got %+v, %v", got, err)
	}
	for k, table := range tables {
		_, want := fullResult(t, spec, table, 1)
		if g := got.Groups[k]; !g.Intervals.Contains(want.Intervals) || !want.Intervals.Contains(g.Inner) {
			t.Errorf("group %d: %v is not between %v and %v", k, want.Intervals, g.Inner, g.Intervals)
		}
	}
}

func TestBadGroupsAreNamed(t *testing.T) {
	small, large := testkit.Uniform(3, 10, 1), testkit.Uniform(64, 10, 1)
	for want, c := range map[string]struct {
		change func(*job.Spec)
		table  job.Table
	}{
		`group "1": the table has no rows`: {func(*job.Spec) {}, grouped(small, testkit.Table{})},
		"over 2^64 hypotheses":             {func(s *job.Spec) { s.Algorithm = job.Binary }, grouped(large, large)},
		`no unit is named "x"`:             {func(s *job.Spec) { s.Method, s.Only = job.Tukey, []string{small.Names[0], "x"} }, grouped(small)},
		"takes no groups":                  {studyOf(5, job.Ordered), grouped(small)},
	} {
		spec := job.DefaultSpec()
		c.change(&spec)
		if _, err := job.NewPlan(spec, c.table); !fault.IsInvalid(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
