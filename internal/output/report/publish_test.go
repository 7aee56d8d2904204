package report

import (
	"bytes"
	"encoding/csv"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// syntax is names that mean something to one of the formats.
var syntax = []string{
	`=1+1`, `-5`, `007`, `TRUE`, `_x0041_`, `50% & $5 #1 a_b`, `\end{longtable}`, `{x^2}~`, `[a](b) <b>|</b>`, "**a** `b` ``c''", `a--b---c,,d`, `"A" \`,
	`www.a.b https://a.b`, `&amp;`, `Zürich Łódź`,
}

// hostile is two groups of such names, with such a title and a warning.
func hostile() *view.Document {
	r := reporttest.Ladder(len(syntax))
	r.Table.Names, r.Table.Estimates[len(syntax)-1], r.Coverage = syntax, -2.5, &job.Coverage{Draws: 200, Covered: 3}
	awkward := reporttest.Ladder(10)
	awkward.Table = reporttest.Awkward().Table
	both := reporttest.Grouped(r, awkward)
	both.Table.Groups[1].Name = "=2+2 #"
	return reporttest.Shown(both, view.Options{Title: `100% of \all_`, UnitsAre: "*a&e*", Highlight: syntax[5:7], Top: 3, Tiers: true, Letters: true})
}

// run runs a real program in a folder, or skips the test without it.
func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("runs " + program)
	}
	if _, err := exec.LookPath(program); err != nil {
		testkit.Missing(t, program)
	}
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

func save(t *testing.T, dir, name, content string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestMarkdownKeepsText(t *testing.T) {
	parser := goldmark.New(goldmark.WithExtensions(extension.GFM))
	cell := regexp.MustCompile(`<(?:h2|td style="text-align:left")>(.*)</(?:h2|td)>`)
	texts := rapid.OneOf(rapid.SampledFrom(syntax), rapid.StringMatching(`[ -?A-~]{1,12}`), rapid.StringMatching(`[\\|*_ a#]{1,6}`))
	testkit.Check(t, 300, func(t *rapid.T) {
		r, name := reporttest.Ladder(1), texts.Draw(t, "name")
		if r.Table.Names[0] = name; strings.TrimSpace(name) == "" {
			return
		}
		var page bytes.Buffer
		if err := parser.Convert([]byte(render(t, "markdown", r, view.Options{Title: name})), &page); err != nil {
			t.Fatal(err)
		}
		found := cell.FindAllStringSubmatch(page.String(), -1)
		if len(found) != 2 || slices.ContainsFunc(found, func(m []string) bool {
			return strings.Contains(m[1], "<") || html.UnescapeString(m[1]) != strings.TrimSpace(name)
		}) {
			t.Fatalf("%q became\n%s", name, &page)
		}
	})
	got := written(t, "markdown", hostile())
	for _, want := range []string{"### year 2001\n\n> **Warning.** Joint coverage was 1.5%", "| lower rank | upper rank | top 3 |", "| **10** |", "sharing a tier does not show"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}

func TestLaTeXCompilesAloneAndAsInput(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "ranks.tex", written(t, "latex", hostile()))
	save(t, dir, "paper.tex", `\documentclass{article}\usepackage[T1]{fontenc}\usepackage{longtable}\begin{document}\input{ranks} The end.\end{document}`)
	for _, name := range []string{"ranks", "paper"} {
		run(t, dir, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name+".tex")
		got := run(t, dir, "pdftotext", "-layout", name+".pdf", "-")
		for _, want := range append(slices.Clone(syntax[:9]), `100% of \all_`, "a--b---c,,d", `"A" \`, "[U+6771]", "Warning. Joint coverage was 1.5%") {
			if !strings.Contains(strings.Join(strings.Fields(got), " "), want) {
				t.Errorf("%s.pdf has no %q:\n%s", name, want, got)
			}
		}
		if strings.Contains(got, "The end.") != (name == "paper") {
			t.Errorf("%s.pdf ends in the wrong place:\n%s", name, got)
		}
	}
}

func TestLibreOfficeReadsTheWorkbook(t *testing.T) {
	dir, d := t.TempDir(), hostile()
	save(t, dir, "ranks.xlsx", written(t, "xlsx", d))
	run(t, dir, "soffice", "-env:UserInstallation=file:///"+strings.TrimPrefix(filepath.ToSlash(dir), "/")+"/profile",
		"--headless", "--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76", "ranks.xlsx")
	content, err := os.ReadFile(filepath.Join(dir, "ranks.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil || len(rows) != 1+d.Len() || strings.Join(rows[0], ",") != "name,estimate,se,rank,lower,upper,top,tier,letters,group" {
		t.Fatalf("%v:\n%s", err, content)
	}
	for k, name := range syntax {
		if got := rows[len(syntax)-k][0]; got != name {
			t.Errorf("%q became %q", name, got)
		}
	}
	if first, last := strings.Join(rows[1][1:], ","), rows[d.Len()][9]; first != "-2.5,0.5,1,1,3,surely,1,a,2001" || last != "=2+2 #" {
		t.Errorf("the first row is %q, and the last group %q", first, last)
	}
}

func TestWorkbook(t *testing.T) {
	file := written(t, "xlsx", hostile())
	book, err := excelize.OpenReader(strings.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	notes, err := book.GetRows("Warnings and notes")
	if err != nil || notes[0][1] != `100% of \all_` || notes[2][0] != "Warning" || !strings.HasPrefix(notes[2][1], "year 2001: joint coverage was 1.5%") {
		t.Errorf("%v: %q", err, notes)
	}
	if file != written(t, "xlsx", hostile()) {
		t.Error("two workbooks of one result differ")
	}
	long := reporttest.Ladder(1)
	long.Table.Names[0] = strings.Repeat("x", 40_000)
	for _, err := range []error{XLSX(&bytes.Buffer{}, reporttest.Shown(long)), FitsXLSX(1 << 20)} {
		if !fault.IsInvalid(err) || err.Error() != text.Terminal(err.Error()) {
			t.Errorf("what a sheet cannot hold gave %v", err)
		}
	}
}
