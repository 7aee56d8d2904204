package view_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// naiveBeats asks the result itself, by the rows that it reports.
func naiveBeats(r *job.Result) func(i, j int) bool {
	rows, c := r.Reported(), r.Comparisons()
	return func(i, j int) bool {
		if rows != nil {
			i, j = rows[i], rows[j]
		}
		switch {
		case c == nil:
			return r.Intervals.Upper[i] < r.Intervals.Lower[j]
		case r.Spec.Descending:
			return c.Above(i, j)
		}
		return c.Above(j, i)
	}
}

func TestTiersAndLettersFollowTheDecisions(t *testing.T) {
	testkit.Check(t, 400, func(t *rapid.T) {
		result := reporttest.Computed(t)
		d, err := view.New(view.RecordOf(result), view.Options{Tiers: true, Letters: true}, "")
		if result.Spec.Marginal != fault.IsInvalid(err) {
			t.Fatalf("marginal: %v, error: %v", result.Spec.Marginal, err)
		}
		if err != nil {
			return
		}
		r, beats := d.Rankings[0], naiveBeats(result)
		for j := range r.Len() {
			last := int32(0) // of the tiers that beat j
			for i := range r.Len() {
				if beats(i, j) {
					last = max(last, r.Tier[i])
				}
				if r.Beats(i, j) != beats(i, j) || strings.ContainsAny(r.Letter[i], r.Letter[j]) == (beats(i, j) || beats(j, i)) {
					t.Fatalf("rows %d and %d: Beats says %v, and their letters are %q and %q", i, j, r.Beats(i, j), r.Letter[i], r.Letter[j])
				}
			}
			if r.Tier[j] != last+1 {
				t.Fatalf("row %d is in tier %d, and the last tier to beat it is %d", j, r.Tier[j], last)
			}
		}
	})
}

func TestRowOrderChangesNoTierOrLetter(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		r := reporttest.Computed(t)
		if r.Spec.Marginal || len(r.Spec.Only) > 0 {
			return
		}
		rows := rapid.Permutation(new(view.FactsOf(r)).ByRank()).Draw(t, "rows")
		table := job.Table{
			Names: data.Pick(r.Table.Names, rows), Estimates: data.Pick(r.Table.Estimates, rows), SEs: data.Pick(r.Table.SEs, rows),
			Evidence: r.Table.Evidence.Subset(rows),
		}
		both := view.Options{Tiers: true, Letters: true}
		first, second := reporttest.Shown(r, both).Rankings[0], reporttest.Shown(reporttest.Run(t, r.Spec, table), both).Rankings[0]
		if !slices.Equal(data.Pick(first.Tier, rows), second.Tier) || !slices.Equal(data.Pick(first.Letter, rows), second.Letter) {
			t.Fatalf("%v %q became %v %q", first.Tier, first.Letter, second.Tier, second.Letter)
		}
	})
}

func TestBeatsAtTheEndsOfTheFloats(t *testing.T) {
	spec := job.DefaultSpec()
	spec.Method = job.Tukey
	for se, want := range map[float64][]int32{0: {1, 2, 3}, 1e-300: {1, 2, 3}, 5e307: {1, 1, 2}, 1.7e308: {1, 1, 1}} {
		table := job.Table{Names: []string{"a", "b", "c"}, Estimates: []float64{-1.5e308, 0, 1.5e308}, SEs: []float64{se, se, se}}
		if got := reporttest.Shown(reporttest.Run(t, spec, table), view.Options{Tiers: true}).Rankings[0].Tier; !slices.Equal(got, want) {
			t.Errorf("se %v: tiers %v, want %v", se, got, want)
		}
	}
}
