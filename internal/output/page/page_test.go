package page

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
)

func written(t *testing.T, r *job.Result) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, reporttest.Shown(r)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestSaysWhatTheResultHolds(t *testing.T) {
	low := reporttest.Ladder(9)
	low.Coverage = &job.Coverage{Draws: 200, Covered: 120}
	for r, wants := range map[*job.Result][]string{
		low:                               {"ordered does not guarantee its coverage", "Warning.</b> Joint coverage was 60%", "anywhere from 3 to 7"},
		reporttest.Bracketed(1, job.Full): {"full guarantees its joint coverage", "no other rank"},
		reporttest.Awkward():              {"bracket does not guarantee", "possibly (4)", "Rows left out (1)", "two intervals"},
	} {
		got := written(t, r)
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("no %q on the page of %s", want, r.Spec.Method)
			}
		}
	}
}

func TestNamesAddNoMarkup(t *testing.T) {
	awkward, tame := reporttest.Awkward(), reporttest.Awkward()
	tame.Table.Skipped[0].Name = "x"
	for row, name := range tame.Table.Names {
		tame.Table.Names[row] = strings.Repeat("x", min(len(name), 1))
	}
	tags := func(r *job.Result) string {
		return strings.Join(regexp.MustCompile(`<[^\s>]*`).FindAllString(written(t, r), -1), "")
	}
	if got, want := tags(awkward), tags(tame); got != want {
		t.Errorf("tags\n%s\nwant\n%s", got, want)
	}
}

func TestLargeTableIsDataAndNotMarkup(t *testing.T) {
	r := reporttest.Ladder(3 * pageRows)
	got := written(t, r)
	_, data, _ := strings.Cut(got, `type="application/json">`)
	data, _, _ = strings.Cut(data, "</script>")
	var rows [][]string
	if err := json.Unmarshal([]byte(data), &rows); err != nil || len(rows) != r.Table.Len() || strings.Count(got, "<tr>") != 1+pageRows {
		t.Fatalf("%d rows of data and %d of markup: %v", len(rows), strings.Count(got, "<tr>"), err)
	}
	if got != written(t, r) {
		t.Error("two pages of one result differ")
	}
	for _, room := range []int{0, len(got) / 2, len(got) - 1} {
		if Write(&reporttest.Full{Room: room}, reporttest.Shown(r)) == nil {
			t.Errorf("no error with room for %d of %d bytes", room, len(got))
		}
	}
}
