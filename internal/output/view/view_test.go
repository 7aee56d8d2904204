package view_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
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

func TestATitleClaimsALevelOnlyWhereTheMethodGivesIt(t *testing.T) {
	result := func(change func(*job.Result)) *job.Result {
		r := reporttest.Ladder(5)
		r.Spec.Method = job.Holm
		change(r)
		return r
	}
	unpaired := func(df float64) *job.Result {
		return result(func(r *job.Result) {
			r.Table.Evidence = data.Evidence{Kind: data.Unpaired, DFs: slices.Repeat([]float64{df}, 5)}
		})
	}
	for want, r := range map[string]*job.Result{
		"Possible ranks of 6 schools, with no guaranteed confidence level":                                reporttest.Ladder(6),
		"Simultaneous 95% confidence intervals for the ranks of 5 schools":                                result(func(*job.Result) {}),
		"Simultaneous 95% upper confidence bounds for the ranks of 5 schools":                             result(func(r *job.Result) { r.Spec.Side = job.UpperSide }),
		"Simultaneous 95% confidence intervals for the ranks of 1 of 5 schools":                           result(func(r *job.Result) { r.Spec.Only = []string{"unit 2"} }),
		"Marginal 95% confidence intervals for the ranks of 5 schools, each valid alone and not together": result(func(r *job.Result) { r.Spec.Marginal = true }),
		"Approximate simultaneous 95% confidence intervals for the ranks of 5 schools":                    unpaired(100),
		"Possible ranks of 5 schools, with no guaranteed confidence level":                                unpaired(3),
		"Possible ranks of schools within each year, with no guaranteed confidence level":                 reporttest.Grouped(unpaired(100), unpaired(3)),
	} {
		if got := reporttest.Shown(r, view.Options{UnitsAre: "schools"}).Heading(); got != want {
			t.Errorf("got  %q\nwant %q", got, want)
		}
	}
}

func TestAReaderIsToldOfNoFlag(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		for _, note := range reporttest.Shown(reporttest.Computed(t)).Notes() {
			if strings.Contains(note.Sentence(), "--") {
				t.Fatal(note.Sentence())
			}
		}
	})
}

func TestACheckThatWasTooCostlyIsAWarning(t *testing.T) {
	wide := reporttest.Ladder(50)
	wide.Spec.Alpha = 0.4
	for r, want := range map[*job.Result]string{
		reporttest.Ladder(50): "",
		wide:                  "method distinct, full or stepdown would guarantee",
		reporttest.Ladder(job.MaxFullUnits + 40_000): "method distinct or stepdown would guarantee",
	} {
		warnings := reporttest.Shown(r).Notes().Warnings()
		if want == "" && len(warnings) > 0 || want != "" && (len(warnings) != 1 || !strings.Contains(warnings[0].ForReader(), want)) {
			t.Errorf("%d units: %+v, want %q", r.Table.Len(), warnings, want)
		}
	}
}

func TestGroupsShareWhatIsTrueOfAll(t *testing.T) {
	low := reporttest.Ladder(5)
	low.Coverage = &job.Coverage{Draws: 200, Covered: 3}
	d := reporttest.Shown(reporttest.Grouped(reporttest.Ladder(5), low))
	own := d.Rankings[1].LabelledNotes()
	if len(d.Notes().Warnings()) > 0 || len(d.Rankings[0].OwnNotes()) > 0 || len(own) != 1 || !strings.HasPrefix(own[0].Text, "year 2002: joint coverage was 1.5%") {
		t.Errorf("shared %+v, and the second group's own %+v", d.Notes(), own)
	}
}
