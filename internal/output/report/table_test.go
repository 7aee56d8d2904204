package report

import (
	"strings"
	"testing"

	pretty "github.com/jedib0t/go-pretty/v6/text"
	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func shown(t rapid.TB, r *job.Result, win Window) string {
	var out strings.Builder
	if err := Table(&out, reporttest.Shown(r), win); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTableAlignsWideNames(t *testing.T) {
	r := reporttest.Bracketed(4, job.Bracket)
	r.Table.Names = []string{"東京大学", "Zu\u0308rich", "a\x1b\nb", "a name that is far too long for its window"}
	const want = `rank  name                      estimate   se  lower  upper  inner  1      4
   1  a name that is far too ~      1.25  0.5      1      3    1-2  o===--
   2  a b                           2.50  0.5      1      4    1-3  ==o===--
   3  Zu` + "\u0308" + `rich                        3.75  0.5      1      4    2-4  --==o===
   4  東京大学                      5.00  0.5      2      4    3-4    --==o=
`
	if got := shown(t, r, Window{Width: 78, ASCII: true}); !strings.HasPrefix(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTableFitsTheWindow(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		r, width := anyResult(t), rapid.IntRange(24, 160).Draw(t, "width")
		r.Table.Skipped = []job.Skipped{{Row: 1, Name: r.Table.Names[0], Reason: r.Table.Names[0]}}
		plain := shown(t, r, Window{Width: width})
		for line := range strings.SplitSeq(plain, "\n") {
			if text.Width(line) > width || line != text.Terminal(line) {
				t.Fatalf("%q is too wide or not plain text", line)
			}
		}
		if colored := shown(t, r, Window{Width: width, Color: true}); colored == plain || pretty.StripEscape(colored) != plain {
			t.Fatalf("colour changed the text:\n%s\n%s", colored, plain)
		}
	})
}

func TestOnlyATerminalShortens(t *testing.T) {
	r := reporttest.Ladder(1000)
	r.Table.Names[0] = strings.Repeat("long", 1000)
	if got := shown(t, r, Window{}); strings.Count(got, " unit ") != 999 || !strings.Contains(got, r.Table.Names[0]) || len(got) > 250_000 {
		t.Errorf("a file got %d units in %d bytes", strings.Count(got, " unit "), len(got))
	}
	got := shown(t, r, Window{Width: 80})
	if strings.Count(got, " unit ") != 59 || !strings.Contains(got, "940 more rows") || !strings.Contains(got, "\n1000  long") {
		t.Errorf("a terminal got\n%s", got)
	}
}

func TestFooterNamesGroupsAndSkippedRows(t *testing.T) {
	r := reporttest.Ladder(18)
	r.Spec.Top, r.Table.Skipped = 3, []job.Skipped{{Row: 7, Name: "x", Reason: "no se"}, {Row: 9, Reason: "no estimate"}}
	got := shown(t, r, Window{})
	for _, want := range []string{
		"surely (1): unit 18\n", "possibly (4): unit 17; unit 16; unit 15; unit 14\n", "surely not (13): unit 13;", "unit 4; and 3 more\n",
		"left out 2 rows: row 7 x (no se); row 9 (no estimate)\n",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}
