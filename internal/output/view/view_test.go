package view_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func TestNotes(t *testing.T) {
	with := func(r *job.Result, change func(*job.Result)) *job.Result { change(r); return r }
	checked := func(covered int) *job.Result {
		return with(reporttest.Ladder(5), func(r *job.Result) { r.Coverage = &job.Coverage{Draws: 200, Covered: covered} })
	}
	for _, c := range []struct {
		r       *job.Result
		want    string
		warning bool
	}{
		{reporttest.Ladder(5), "method ordered does not guarantee its coverage", false},
		{reporttest.Bracketed(5, job.Bracket), "method bracket does not guarantee its coverage", false},
		{reporttest.Bracketed(5, job.Bracket), "meet for 0 of 5 units (0%), so the result is not exact", false},
		{reporttest.Bracketed(1, job.Bracket), "meet for 1 of 1 unit (100%), so the result is exact", false},
		{reporttest.Bracketed(2, job.Full), "method full guarantees its joint coverage", false},
		{with(reporttest.Bracketed(5, job.Full), func(r *job.Result) { r.Spec.Budget = 2e9 }), "valid but may be wider than needed; a --budget above 2s", true},
		{checked(186), "(186 of 200 simulated tables, seed 1); passing this check is no guarantee", false},
		{checked(121), "clearly below 95%: these intervals are likely too narrow; use --method distinct, --method full or --method stepdown", true},
		{with(reporttest.Ladder(5), func(r *job.Result) { r.Hypotheses = &job.HypothesisCount{Total: 1 << 37, Unrejected: 5} }), "5 of 137,438,953,472 are unrejected", false},
		{with(reporttest.Ladder(5), func(r *job.Result) {
			r.Spec.Method, r.Critical = job.Stepdown, &job.CriticalValue{Value: 2.72783, StdError: 0.0151, Draws: 10000}
		}), "critical value 2.7278 at the last step, with simulation error 0.015 (10,000 draws, seed 1)", false},
		{with(reporttest.Ladder(5), func(r *job.Result) { r.Spec.Method, r.Critical = job.Tukey, &job.CriticalValue{Value: 2} }), "2.0000, with no simulation error", false},
	} {
		notes := reporttest.Shown(c.r).Notes()
		if !slices.ContainsFunc(notes, func(n view.Note) bool {
			return strings.Contains(n.ForUser(), c.want) && (n.Weight == view.Warning) == c.warning
		}) {
			t.Errorf("no %q (warning: %v) in %+v", c.want, c.warning, notes)
		}
	}
}

func TestByRankIsAStableSort(t *testing.T) {
	testkit.Check(t, 100, func(t *rapid.T) {
		n := rapid.IntRange(1, 30).Draw(t, "n")
		r := &view.Facts{N: n, Rank: rapid.SliceOfN(rapid.Int32Range(1, int32(n)), n, n).Draw(t, "ranks")}
		want := make([]int, n)
		for row := range want {
			want[row] = row
		}
		slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(r.Rank[a], r.Rank[b]) })
		if got := r.ByRank(); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
