//go:build browser

package page

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
)

const (
	names   = `[...document.querySelectorAll("td[data-key=name]")].map((cell) => cell.firstChild.textContent)`
	status  = `document.querySelector("[role=status]").textContent`
	focused = `(document.activeElement.ariaLabel ?? document.activeElement.textContent)`
	sides   = `[...document.querySelectorAll(".standing dd")].map((e) => e.textContent).join("|")`
)

func (b *browser) want(expression, want string) {
	b.t.Helper()
	if got := b.eval(expression); got != want {
		b.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func (b *browser) click(label string) {
	b.t.Helper()
	b.eval(fmt.Sprintf(`[...document.querySelectorAll("button, a")].find((e) => e.textContent === %q).click()`, label))
}

func (b *browser) search(s string) {
	b.t.Helper()
	b.eval(`(document.querySelector("input").focus(), document.querySelector("input").select())`)
	b.call("Input.insertText", params{Text: s})
}

// TestInBrowser has parts, and not several tests, since starting Chromium takes longer than most of them.
func TestInBrowser(t *testing.T) {
	b := startBrowser(t)
	for _, part := range []struct {
		name string
		run  func(*browser)
	}{
		{"names", keepsNamesAsText}, {"sorting", sorts}, {"paging", pages}, {"who beats whom", agreesOnWhoBeatsWhom},
		{"keyboard", worksByKeyboard}, {"phone", fitsAPhone}, {"groups", hasGroups}, {"frame", worksInAFrame}, {"print", prints},
	} {
		t.Run(part.name, func(t *testing.T) {
			b.t = t
			b.resize(1200)
			part.run(b)
		})
	}
}

func keepsNamesAsText(b *browser) {
	r := reporttest.Awkward()
	d := reporttest.Shown(r)
	b.open(d)
	var byRank []string
	for _, row := range d.Rankings[0].ByRank() {
		byRank = append(byRank, text.Terminal(r.Table.Names[row]))
	}
	b.click("=1+1")
	b.want(names, strings.Join(byRank, ","))
	b.want(`[window.hacked, document.images.length, document.scripts.length]`, ",0,2")
	b.want(`document.querySelector("figure svg").getBoundingClientRect().height > 100`, "true")
	b.want(`[...document.querySelectorAll("svg text")].some((e) => e.textContent === "</text></svg><!--<script>")`, "true")

	// Searching is literal, and ignores case and accents.
	for query, want := range map[string]string{"ZURICH": `"Zürich", A&E`, "東京": "東京大学", "1+1": "=1+1", "<img": r.Table.Names[1], ".*": ""} {
		b.search(query)
		b.want(names, want)
	}
}

// Numbers sort as numbers, in names too.
func sorts(b *browser) {
	r := reporttest.Ladder(4)
	r.Table.Names, r.Table.SEs = []string{"b 10", "B 9", "a", "c"}, []float64{9, 100, 20, 0.5}
	r.Table.Estimates, r.Spec.Top = []float64{10, 9, -2, -30}, 1
	b.open(reporttest.Shown(r))
	for _, step := range [][2]string{
		{"rank", "b 10,B 9,a,c"}, {"name", "a,B 9,b 10,c"}, {"name", "c,b 10,B 9,a"},
		{"se", "c,b 10,a,B 9"}, {"estimate", "c,a,B 9,b 10"}, {"top 1", "c,a,B 9,b 10"}, {"top 1", "b 10,c,a,B 9"},
	} {
		b.click(step[0])
		b.want(names, step[1])
	}
	b.want(`[...document.querySelectorAll("th[aria-sort]")].map((e) => e.textContent + e.ariaSort)`, "top 1descending")
}

// Sorting, searching and choosing reach all of a large table.
func pages(b *browser) {
	b.open(reporttest.Shown(reporttest.Ladder(20_000)))
	b.want(names+".length", "500")
	b.click("Next")
	b.want(status, "501 to 1,000 of 20,000")
	b.want(names+"[0]", "unit 19500")
	b.click("name")
	b.want(names+".slice(0, 2)", "unit 1,unit 2")
	b.search("unit 1777")
	b.want(status, "1 to 11 of 11 that match “unit 1777”")
	b.click("unit 1777")
	b.want(`[...document.querySelectorAll(".standing dt")].map((e) => e.textContent.match(/\(.*/))`, "(18,219),(8),(1,772)")
}

func agreesOnWhoBeatsWhom(b *browser) {
	for _, c := range []struct {
		decisions  view.Decisions
		descending bool
	}{
		{decisions: view.Decisions{Rule: view.Apart}},
		{decisions: view.Decisions{Rule: view.ByThreshold, Critical: 2}},
		{decisions: view.Decisions{Rule: view.ByThreshold, Critical: 2}, descending: true},
		{decisions: view.Decisions{Rule: view.Listed, Listed: func(i, j int) bool { return i > j && (i+j)%3 > 0 }}},
	} {
		d := reporttest.Shown(reporttest.Ladder(11))
		r := d.Rankings[0]
		r.Decisions, r.Descending, r.SEs[4] = c.decisions, c.descending, 3
		b.open(d)
		for chosen := range r.Len() {
			var lists [3][]string
			for _, row := range r.ByRank() {
				switch {
				case r.Beats(row, chosen):
					lists[0] = append(lists[0], r.Names[row])
				case r.Beats(chosen, row):
					lists[2] = append(lists[2], r.Names[row])
				case row != chosen:
					lists[1] = append(lists[1], r.Names[row])
				}
			}
			b.click(r.Names[chosen])
			b.want(sides+`.replaceAll("none", "")`, strings.Join(lists[0], "; ")+"|"+strings.Join(lists[1], "; ")+"|"+strings.Join(lists[2], "; "))
			b.want(`["above", "level", "below"].map((side) => document.querySelectorAll(".tag." + side).length)`,
				fmt.Sprintf("%d,%d,%d", len(lists[0]), len(lists[1]), len(lists[2])))
		}
	}

	// Marginal intervals support no comparison.
	r := reporttest.Ladder(5)
	r.Spec.Method, r.Spec.Marginal = job.Stepdown, true
	b.open(reporttest.Shown(r))
	b.want(`[document.querySelectorAll("tbody button").length, document.querySelector(".hint").checkVisibility()]`, "0,false")
}

func worksByKeyboard(b *browser) {
	b.open(reporttest.Shown(reporttest.Ladder(501)))
	step := func(want string, keys ...string) {
		b.t.Helper()
		b.press(keys...)
		b.want(focused, want)
	}
	step("Search names", "Tab", "Enter", "Tab")
	step("Next", "Tab", "Tab", "Enter", "Enter")
	b.want(names, "unit 1")
	step("name", "Tab", "Tab", " ")
	step("unit 3", "Tab", "Tab", "Tab", "Tab", "Tab", "Tab", "ArrowDown", "ArrowDown", "ArrowUp", "Enter")
	b.want(sides+`.split("|").slice(1)`, "unit 7; unit 6; unit 5; unit 4; unit 2; unit 1,none")
	b.want(`[document.activeElement.ariaExpanded, getComputedStyle(document.activeElement).outlineStyle]`, "true,solid")
	step("unit 4", "Tab", "Escape")
	b.want(sides, "")
}

func fitsAPhone(b *browser) {
	b.resize(390)
	long := reporttest.Bracketed(1128, job.Full)
	long.Table.Names[1127] = strings.Repeat("Memorial", 20)
	for _, r := range []*job.Result{reporttest.Awkward(), long, reporttest.Grouped(reporttest.Ladder(13), reporttest.Ladder(65))} {
		b.open(reporttest.Shown(r, view.Options{Title: strings.Repeat("W", 60), Top: 3, Tiers: true, Letters: true}))
		b.eval(`document.querySelector("tbody button").click()`)
		b.want(`[innerWidth, document.documentElement.scrollWidth]`, "390,390")
		b.want(`[...document.querySelectorAll("td[data-key], .bar, .narrow svg, .narrow text, .standing dd")].filter((e) => {
			const box = e.getBoundingClientRect();
			return !e.checkVisibility() || box.left < 0 || box.right > 390;
		}).map((e) => e.outerHTML).slice(0, 1)`, "")
		b.want(`[document.querySelector(".bar").offsetWidth > 300, document.querySelector(".wide").checkVisibility()]`, "true,false")
	}
}

func hasGroups(b *browser) {
	groups := slices.Repeat([]*job.Result{reporttest.Ladder(6)}, 30)
	groups[29] = reporttest.Ladder(3)
	b.open(reporttest.Shown(reporttest.Grouped(groups...)))
	b.click("year 2030")
	b.want(`document.activeElement.querySelector("h2").textContent`, "year 2030")
	b.press("Tab")
	b.call("Input.insertText", params{Text: "unit 2"})
	b.want(`["#ranking-1", "#ranking-30"].map((id) => document.querySelector(id + " tbody").rows.length)`, "6,1")
}

// A notebook gives the page to a frame as text.
func worksInAFrame(b *browser) {
	b.load(`<!DOCTYPE html><iframe srcdoc="` + html.EscapeString(written(b.t, reporttest.Shown(reporttest.Ladder(9)))) + `"></iframe>`)
	b.press("Tab", "Enter", "Tab")
	b.call("Input.insertText", params{Text: "unit 2"})
	b.want(`[frames[0].location.href, frames[0].document.querySelector("tbody").rows.length]`, "about:srcdoc,1")
}

func prints(b *browser) {
	row := regexp.MustCompile(`(?m)^ *\d+ +unit \d+ `)
	for _, r := range []*job.Result{reporttest.Ladder(600), reporttest.Grouped(reporttest.Ladder(13), reporttest.Ladder(160))} {
		d := reporttest.Shown(r)
		b.open(d)
		shown, printed := b.eval(names), 0
		for k, page := range b.print() {
			rows := len(row.FindAllString(page, -1))
			headed := strings.Contains(page, "lower") && strings.Contains(page, "name") && strings.Contains(page, "year 200") == d.Grouped()
			if printed += rows; rows > 0 && !headed {
				b.t.Fatalf("page %d has no headings:\n%s", k+1, page)
			}
		}
		if printed != d.Len() {
			b.t.Errorf("%d of %d rows were printed", printed, d.Len())
		}
		b.want(names, shown)
	}
}
