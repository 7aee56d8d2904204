package report

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// requireSameAgain saves a result, and writes it with other options from the file and from itself.
func requireSameAgain(t rapid.TB, r *job.Result, saved, later view.Options, formats ...string) {
	file := render(t, "json", r, saved)
	record, options, err := ReadJSON([]byte(file))
	if err != nil {
		t.Fatalf("%v in\n%s", err, file)
	}
	for _, pair := range [][2]view.Options{{options, saved}, {later, later}} {
		d, err := view.New(record, pair[0], reporttest.Shown(r).Version)
		if err != nil {
			t.Fatal(err)
		}
		for _, format := range formats {
			if got, want := written(t, format, d), render(t, format, r, pair[1]); got != want {
				t.Fatalf("%s from JSON:\n%s\nwant\n%s", format, got, want)
			}
		}
	}
}

func TestASavedResultGivesTheSameBytes(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		r := reporttest.Computed(t)
		facts := view.FactsOf(r)
		options := rapid.Custom(func(t *rapid.T) view.Options {
			return view.Options{
				Title: rapid.String().Draw(t, "title"), UnitsAre: rapid.String().Draw(t, "units"), Top: rapid.IntRange(0, 2).Draw(t, "top"),
				Highlight: rapid.SliceOfN(rapid.SampledFrom(facts.Names), 0, 2).Draw(t, "highlight"),
				Tiers:     !facts.Marginal && rapid.Bool().Draw(t, "tiers"), Letters: !facts.Marginal && rapid.Bool().Draw(t, "letters"),
			}
		})
		if rapid.Bool().Draw(t, "grouped") {
			r = reporttest.Grouped(r, r)
			r.Table.Skipped = reporttest.Awkward().Table.Skipped
		}
		requireSameAgain(t, r, options.Draw(t, "saved"), options.Draw(t, "later"), "table", "csv", "json", "markdown", "latex")
	})
	stopped := reporttest.Awkward()
	stopped.Spec.Method, stopped.Spec.Budget, stopped.Hypotheses = job.Full, 1500*time.Millisecond, &job.HypothesisCount{Total: 1 << 63, Unrejected: 7}
	stopped.Table.Source = &job.Source{
		File: "a<b.xlsx", Sheet: "2020", Columns: []job.SourceColumn{{Role: "estimate", Label: "OR"}}, Filters: []string{"a=b"}, Scale: "natural logarithm",
	}
	requireSameAgain(t, stopped, view.Options{Top: 3}, view.Options{Tiers: true}, "table", "json", "xlsx")
}

// firstRelease is a result as the first release wrote it.
const firstRelease = `{"schema_version": 1, "method": "tukey", "algorithm": "auto", "alpha": 0.05, "descending": false, "n": 3, "exact": true, "guaranteed": true,
	"critical_value": {"value": 2.3437, "std_error": 0, "draws": 0}, "units": [
	{"name": "b", "estimate": 2, "se": 1, "rank": 2, "lower": 1, "upper": 3},
	{"name": "c", "estimate": 4, "se": 1, "rank": 3, "lower": 2, "upper": 3},
	{"name": "a", "estimate": 0, "se": 1, "rank": 1, "lower": 1, "upper": 2}], "skipped": []}`

func TestTheFirstReleasesJSONIsRead(t *testing.T) {
	record, _, err := ReadJSON([]byte(firstRelease))
	if err != nil {
		t.Fatal(err)
	}
	d, err := view.New(record, view.Options{Letters: true}, "")
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(d.Rankings[0].Letter, " "); got != "ab b a" || !strings.HasPrefix(d.Claim(), "Simultaneous 95%") {
		t.Errorf("letters %q under the title %q", got, d.Claim())
	}
}

// Whatever becomes of one value, the file is refused or can be written.
func TestADamagedResultIsRefusedOrWhole(t *testing.T) {
	value := regexp.MustCompile(`: (-?[0-9.e+-]+|"[^"]*"|true|false)`)
	testkit.Check(t, 400, func(t *rapid.T) {
		file := render(t, "json", reporttest.Computed(t))
		at := rapid.SampledFrom(value.FindAllStringSubmatchIndex(file, -1)).Draw(t, "place")
		file = file[:at[2]] + rapid.SampledFrom([]string{"0", "-1", "99", "1e308", "null", `""`, `"x"`, `"listed"`, `"bracket"`, "true", "false"}).Draw(t, "value") + file[at[3]:]
		record, options, err := ReadJSON([]byte(file))
		var d *view.Document
		if options.Tiers, options.Letters = true, true; err == nil {
			d, err = view.New(record, options, "")
		}
		if err != nil && !fault.IsInvalid(err) {
			t.Fatal(err)
		}
		for _, format := range []string{"table", "json", "latex"} {
			if err == nil {
				written(t, format, d)
			}
		}
	})
	for _, file := range []string{"", "name,estimate,se", "[]", "{}", `{"schema_version": 1, "groups": []}`, strings.Replace(firstRelease, `"lower": 2`, `"lower": 4`, 1)} {
		if _, _, err := ReadJSON([]byte(file)); !fault.IsInvalid(err) {
			t.Errorf("%q: %v", file, err)
		}
	}
}
