package job_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func using(m job.Method) func(*job.Spec) { return func(s *job.Spec) { s.Method = m } }

func TestDistinctFollowsItsCertificateInAnyRowOrder(t *testing.T) {
	table := testkit.Uniform(40, 20, 1)
	r := resultFor(t, table, using(job.Distinct))
	if r.FellBack() || !r.Guaranteed() || !reflect.DeepEqual(r.Intervals, r.Certificate.Intervals(table.Estimates)) {
		t.Fatalf("got %+v", r)
	}
	reversed := testkit.Uniform(40, 20, 1)
	slices.Reverse(reversed.Estimates)
	slices.Reverse(reversed.SEs)
	other := resultFor(t, reversed, using(job.Distinct))
	slices.Reverse(other.Intervals.Lower)
	slices.Reverse(other.Intervals.Upper)
	if !reflect.DeepEqual(other.Intervals, r.Intervals) {
		t.Errorf("got %v, want %v", other.Intervals, r.Intervals)
	}
}

func TestDistinctFallsBackOnStepdown(t *testing.T) {
	table := testkit.Table{Names: []string{"a", "b", "c"}, Estimates: []float64{0, 3, 40}, SEs: []float64{0.01, 1, 10}}
	r, want := resultFor(t, table, using(job.Distinct)), resultFor(t, table, using(job.Stepdown))
	if !r.FellBack() || !reflect.DeepEqual(r.Intervals, want.Intervals) || *r.Critical != *want.Critical {
		t.Errorf("got %+v, want %+v", r, want)
	}
}

// With all true values equal, distinct often leaves out some rank, but seldom the one that it promises.
func TestAStudyJudgesDistinctByItsOwnPromise(t *testing.T) {
	tied := resultFor(t, testkit.Uniform(60, 0, 1), studyOf(400, job.Distinct, job.Tukey)).Study
	if !tied[0].TiesBroken || tied[1].TiesBroken || tied[0].ClearlyBelow(0.05) || tied[0].MeanWidth >= tied[1].MeanWidth {
		t.Errorf("got %+v", tied)
	}
	if apart := resultFor(t, testkit.Uniform(60, 5, 1), studyOf(100, job.Distinct)).Study[0]; apart.TiesBroken || apart.ClearlyBelow(0.05) {
		t.Errorf("got %+v", apart)
	}
}

func TestNoMethodThatIgnoresTheDFClaimsAGuarantee(t *testing.T) {
	units := testkit.Uniform(12, 20, 1)
	table := job.Table{Names: units.Names, Estimates: units.Estimates, SEs: units.SEs, Evidence: data.Evidence{DF: 3}}
	for _, m := range job.MethodsWith(job.GivesIntervals) {
		r := job.Result{Spec: job.Spec{Method: m}, Table: table}
		if allows := m.Has(job.TakesDF); r.Guaranteed() != allows || (len(r.Warnings()) == 0) != allows {
			t.Errorf("%s: guaranteed is %v, with the warnings %q", m, r.Guaranteed(), r.Warnings())
		}
	}
}
