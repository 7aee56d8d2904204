//go:build browser

package page

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
)

const (
	names  = `[...document.querySelectorAll("#units tbody tr")].map((row) => row.cells[1].textContent)`
	status = `document.getElementById("status").textContent`
)

func (b *browser) want(expression, want string) {
	b.t.Helper()
	if got := b.eval(expression); got != want {
		b.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func (b *browser) click(label string) {
	b.t.Helper()
	b.eval(fmt.Sprintf(`[...document.querySelectorAll("button")].find((button) => button.textContent === %q).click()`, label))
}

func (b *browser) search(s string) {
	b.t.Helper()
	b.eval(`(document.getElementById("search").focus(), document.getElementById("search").select())`)
	b.call("Input.insertText", params{Text: s})
}

func TestInBrowser(t *testing.T) {
	b := startBrowser(t)

	// Names stay text.
	r := reporttest.Awkward()
	b.open(r)
	var byRank []string
	for _, row := range reporttest.Shown(r).Rankings[0].ByRank() {
		byRank = append(byRank, text.Terminal(r.Table.Names[row]))
	}
	b.want(names, strings.Join(byRank, ","))
	b.want(`[window.hacked, document.images.length, document.scripts.length]`, ",0,2")
	b.want(`document.querySelector("figure svg").getBoundingClientRect().height > 100`, "true")
	b.want(`[...document.querySelectorAll("svg text")].some((e) => e.textContent === "</text></svg><!--<script>")`, "true")

	// Searching is literal, and ignores case and accents.
	for query, want := range map[string]string{"ZURICH": `"Zürich", A&E`, "東京": "東京大学", "1+1": "=1+1", "<img": r.Table.Names[1], ".*": ""} {
		b.search(query)
		b.want(names, want)
	}

	// Numbers sort as numbers, in names too.
	r = reporttest.Ladder(4)
	r.Table.Names, r.Table.SEs = []string{"b 10", "B 9", "a", "c"}, []float64{9, 100, 20, 0.5}
	r.Table.Estimates, r.Spec.Top = []float64{10, 9, -2, -30}, 1
	b.open(r)
	for _, step := range [][2]string{
		{"rank", "b 10,B 9,a,c"}, {"name", "a,B 9,b 10,c"}, {"name", "c,b 10,B 9,a"},
		{"se", "c,b 10,a,B 9"}, {"estimate", "c,a,B 9,b 10"}, {"top 1", "c,a,B 9,b 10"}, {"top 1", "b 10,c,a,B 9"},
	} {
		b.click(step[0])
		b.want(names, step[1])
	}
	b.want(`[...document.querySelectorAll("th[aria-sort]")].map((e) => e.textContent + e.ariaSort)`, "top 1descending")

	// A large table is paged, and sorting and searching reach all of it.
	b.open(reporttest.Ladder(100_000))
	b.want(names+".length", fmt.Sprint(pageRows))
	b.click("Next")
	b.want(status, "501 to 1,000 of 100,000")
	b.want(names+"[0]", "unit 99500")
	b.click("name")
	b.want(names+".slice(0, 2)", "unit 1,unit 2")
	b.search("unit 7777")
	b.want(status, "1 to 11 of 11")
	b.want(names+".slice(0, 2)", "unit 7777,unit 77770")
}
