package page

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
)

func written(t *testing.T, d *view.Document) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, d); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// prose is the text of a page outside its charts and scripts.
func prose(t *testing.T, d *view.Document) string {
	t.Helper()
	tags := regexp.MustCompile(`(?s)<svg.*?</svg>|<script.*?</script>|<style.*?</style>|<[^>]*>`)
	return strings.Join(strings.Fields(strings.NewReplacer("&#39;", "'", "&#34;", `"`).Replace(tags.ReplaceAllString(written(t, d), ""))), " ")
}

func TestSaysWhatTheResultHolds(t *testing.T) {
	low, exact := reporttest.Ladder(9), reporttest.Bracketed(1, job.Full)
	low.Coverage = &job.Coverage{Draws: 200, Covered: 120}
	exact.Table.Source = &job.Source{File: "odds.csv", Scale: "natural logarithm"}
	for _, c := range []struct {
		d             *view.Document
		wants, denies []string
	}{
		{reporttest.Shown(low), []string{"Warning. Joint coverage was 60%", "anywhere from 3 to 7", "lower rank"}, []string{"95% confidence", "--method"}},
		{reporttest.Shown(exact), []string{"Simultaneous 95%", "no other rank", "log estimate", "odds.csv", "rankspan v1.2.3", view.Paper}, []string{"inner ranks", "two intervals", "Warning"}},
		{reporttest.Shown(reporttest.Awkward()), []string{"possibly (4)", "Rows left out (1)", "two intervals", "inner ranks"}, nil},
		{
			reporttest.Shown(reporttest.Ladder(sectionRows+1), view.Options{Title: "Mine", UnitsAre: "schools", Tiers: true, Highlight: []string{"unit 1"}}),
			[]string{"Mine Possible ranks of 5,001 schools", "unit 1 is ranked 5,001", "sharing a tier does not show", "first 5,000 of 5,001 schools"}, nil,
		},
		{reporttest.Shown(reporttest.Grouped(reporttest.Ladder(8), low)), []string{"warnings for 1 of the 2 groups", "year 2002 (warning)", "ordered, on 8 units"}, []string{"2001 (warning)"}},
	} {
		got, notes := prose(t, c.d), c.d.Notes()
		for _, r := range c.d.Rankings {
			notes = append(notes, r.OwnNotes()...)
		}
		for _, note := range notes.Without(view.SkippedTopic) {
			c.wants = append(c.wants, note.ForReader()[1:])
		}
		for _, phrase := range slices.Concat(c.wants, c.denies) {
			if want := slices.Contains(c.wants, phrase); strings.Contains(got, phrase) != want {
				t.Errorf("%s: having %q should be %t", c.d.Heading(), phrase, want)
			}
		}
	}
}

func TestUsersTextAddsNoMarkup(t *testing.T) {
	tags := func(word string) string {
		r := reporttest.Awkward()
		for row := range r.Table.Names {
			r.Table.Names[row] = word
		}
		r.Table.Skipped = []job.Skipped{{Row: 1, Name: word, Reason: word}}
		all := reporttest.Grouped(r, r)
		all.Table.Groups[0].Name, all.Table.Skipped = word, r.Table.Skipped
		all.Table.Source = &job.Source{File: word, Sheet: word, By: word, Scale: word, Filters: []string{word}}
		page := written(t, reporttest.Shown(all, view.Options{Title: word, UnitsAre: word, Highlight: []string{word}, Top: 2, Tiers: true}))
		// A chart breaks its lines by the width of the words.
		return strings.Join(slices.DeleteFunc(regexp.MustCompile(`<[^\s>]*| on\w+="`).FindAllString(page, -1), func(tag string) bool {
			return slices.Contains([]string{"<text", "</text", "<path"}, tag)
		}), "")
	}
	if got, want := tags(`" onx="</script></svg><!--<img>`), tags("x"); got != want {
		t.Errorf("tags\n%s\nwant\n%s", got, want)
	}
}

func TestLargeTableIsDataAndNotMarkup(t *testing.T) {
	d := reporttest.Shown(reporttest.Ladder(2 * sectionRows))
	got := written(t, d)
	_, data, _ := strings.Cut(got, `type="application/json">`)
	data, _, _ = strings.Cut(data, "</script>")
	var table struct{ Rows []json.RawMessage }
	if err := json.Unmarshal([]byte(data), &table); err != nil || len(table.Rows) != d.Len() || strings.Count(got, "<tr>") != sectionRows {
		t.Fatalf("%d rows of data and %d of markup: %v", len(table.Rows), strings.Count(got, "<tr>"), err)
	}
	if got != written(t, d) {
		t.Error("two pages of one result differ")
	}
	for _, room := range []int{0, len(got) / 2, len(got) - 1} {
		if Write(&reporttest.Full{Room: room}, d) == nil {
			t.Errorf("no error with room for %d of %d bytes", room, len(got))
		}
	}
}
