package grid_test

import (
	"archive/zip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// lines writes each row of a grid as its number and its cells, unmerged.
func lines(g grid.Grid) (all []string, err error) {
	for row, err := range g.Rows {
		if err != nil {
			return all, err
		}
		var cells []string
		for _, cell := range row.Unmerged() {
			if cell.Stored != "" && cell.Stored != cell.Text {
				cell.Text += "=" + cell.Stored
			}
			cells = append(cells, cell.Text)
		}
		text := fmt.Sprintf("%d %s", row.Number, strings.Join(cells, "|"))
		if row.Hidden {
			text += " hidden"
		}
		all = append(all, text)
	}
	return all, nil
}

func firstGrid(file string, o grid.Options) ([]string, error) {
	opened, err := grid.Open(strings.NewReader(file), o)
	if err != nil {
		return nil, err
	}
	return lines(opened.Grids[0])
}

// longName makes texts that fill several records of an .xls file, in both widths.
func longName(k int) string { return fmt.Sprint(k, strings.Repeat([]string{"é", "東"}[k%2], 1500+k)) }

func mixedWorkbook(t testing.TB) string {
	book := excelize.NewFile()
	const sheet = "Sheet1"
	for k, row := range [][]any{
		{"Scores"}, {"Year", "Area", "Score"}, {nil, nil, "Mean", "SE"},
		{2031, "Zürich", 481.25, 0.015}, {nil, "東京", -3, 0.125}, {}, {nil, 7, 0.1234567891, true},
		{2027, "Elbia", 1e15, 45413},
	} {
		must(t, book.SetSheetRow(sheet, fmt.Sprint("A", k+1), &row))
	}
	for _, cells := range [][2]string{{"A1", "D1"}, {"A2", "A3"}, {"C2", "D2"}, {"A4", "A7"}} {
		must(t, book.MergeCell(sheet, cells[0], cells[1]))
	}
	for cell, format := range map[string]string{"C4": "0.0", "D4": "0.0%", "B7": "000", "D8": "d-mmm"} {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		must(t, err)
		must(t, book.SetCellStyle(sheet, cell, cell, style))
	}
	must(t, book.SetRowVisible(sheet, 5, false))
	for _, name := range []string{"Texts", "Formulas"} {
		_, err := book.NewSheet(name)
		must(t, err)
	}
	for k := range 8 {
		must(t, book.SetCellStr("Texts", fmt.Sprint("A", k+1), longName(k)))
	}
	for k, formula := range []string{"1/4", `"a"&"b"`, "1/0", "1<2"} {
		must(t, book.SetCellFormula("Formulas", fmt.Sprintf("%c1", 'A'+k), formula))
	}
	must(t, book.SetSheetVisible("Formulas", false))
	var file strings.Builder
	must(t, book.Write(&file))
	return file.String()
}

func legacyFixture(t testing.TB) string {
	data, err := os.ReadFile("testdata/scores.xls")
	must(t, err)
	return string(data)
}

func TestBothFormatsOfWorkbook(t *testing.T) {
	want := []string{
		"1 Scores", "2 Year|Area|Score", "3 Year||Mean|SE", "4 2031|Zürich|481.3=481.25|1.5%", "5 2031|東京|-3|0.125 hidden",
		"7 2031|007=7|0.1234567891|TRUE", "8 2027|Elbia|1000000000000000|1-May",
	}
	for name, data := range map[string]string{"xlsx": mixedWorkbook(t), "xls": legacyFixture(t)} {
		file, err := grid.Open(strings.NewReader(data), grid.Options{})
		must(t, err)
		if len(file.Grids) != 2 || !slices.Equal(file.Sheets(), []string{"Sheet1", "Texts", "Formulas"}) {
			t.Fatalf("%s: got %d grids of %q", name, len(file.Grids), file.Sheets())
		}
		if got, err := lines(file.Grids[0]); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q and %v", name, got, err)
		}
		texts, err := lines(file.Grids[1])
		must(t, err)
		for k := range 8 {
			if texts[k] != fmt.Sprint(k+1, " ", longName(k)) {
				t.Errorf("%s: long text %d differs", name, k)
			}
		}
		for row, err := range file.Grids[0].Rows {
			must(t, err)
			if covered := slices.Contains([]int{3, 5, 7}, row.Number); row.Covered(0) != covered || covered && row.Cells[0].Text != "" {
				t.Errorf("%s: row %d has %v, and covered is %v", name, row.Number, row.Cells, row.Covered(0))
			}
		}
	}
	if got, err := firstGrid(legacyFixture(t), grid.Options{Sheet: "formulas"}); err != nil || !slices.Equal(got, []string{"1 0.25|ab|#DIV/0!|TRUE"}) {
		t.Errorf("the formulas gave %q and %v", got, err)
	}
}

func TestLegacyExportOfTheOECD(t *testing.T) {
	data, err := os.ReadFile(filepath.Join(testkit.DataDir(t), "pisa2022.xls"))
	must(t, err)
	got, err := firstGrid(string(data), grid.Options{})
	must(t, err)
	if text := strings.Join(got, "\n"); !strings.Contains(text, "Year/Study|Jurisdiction|Average|Standard Error\n13 |2022|Australia|487=487.08") {
		t.Errorf("got %.1000s", text)
	}
}

// A cut loses the end of the records, or only what lies unused behind them.
func TestCutLegacyWorkbook(t *testing.T) {
	data := legacyFixture(t)
	whole, err := firstGrid(data, grid.Options{})
	must(t, err)
	for size := 4; size < len(data); size += 509 {
		if got, err := firstGrid(data[:size], grid.Options{}); err == nil && !slices.Equal(got, whole) || err != nil && !strings.Contains(err.Error(), "damaged") {
			t.Fatalf("%d bytes gave %q and %v", size, got, err)
		}
	}
}

// rewrite changes one part of a workbook.
func rewrite(t *testing.T, data, part string, change func(string) string) string {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	must(t, err)
	var out strings.Builder
	w := zip.NewWriter(&out)
	for _, file := range archive.File {
		if file.Name != part {
			must(t, w.Copy(file))
			continue
		}
		r, err := file.Open()
		must(t, err)
		content, err := io.ReadAll(r)
		must(t, err)
		changed, err := w.Create(part)
		must(t, err)
		_, err = io.WriteString(changed, change(string(content)))
		must(t, err)
	}
	must(t, w.Close())
	return out.String()
}

func TestDamagedWorkbook(t *testing.T) {
	const first, second, texts = "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml", "xl/sharedStrings.xml"
	replace := func(old, with string) func(string) string {
		return func(s string) string { return strings.Replace(s, old, with, 1) }
	}
	cutAt := func(mark string) func(string) string {
		return func(s string) string { return s[:strings.Index(s, mark)] }
	}
	sound := mixedWorkbook(t)
	for name, c := range map[string]struct {
		part   string
		change func(string) string
	}{
		"a bare ampersand":     {first, replace("<v>-3", "<v>& -3")},
		"a control character":  {first, replace("<v>-3", "<v>\x01-3")},
		"a cut between rows":   {first, cutAt(`<row r="7"`)},
		"an empty part":        {first, cutAt("<?xml")},
		"rows out of order":    {first, replace(`<row r="7"`, `<row r="2"`)},
		"cells out of order":   {first, replace(`r="C5"`, `r="A5"`)},
		"a cell of other rows": {first, replace(`r="C5"`, `r="C6"`)},
		"a bad style":          {first, replace(`r="C5"`, `s="x" r="C5"`)},
		"another sheet":        {second, cutAt("</sheetData>")},
		"a lost text":          {texts, replace("<si><t>Elbia</t></si>", "")},
		"cut texts":            {texts, cutAt("Elbia")},
		"no texts":             {texts, cutAt("<?xml")},
	} {
		if got, err := firstGrid(rewrite(t, sound, c.part, c.change), grid.Options{}); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: got %d rows and %v", name, len(got), err)
		}
	}
	if _, err := firstGrid(rewrite(t, sound, second, cutAt("</sheetData>")), grid.Options{Sheet: "1"}); err != nil {
		t.Errorf("a sound sheet beside a damaged one: %v", err)
	}
}

func TestLimitOnCells(t *testing.T) {
	far := func(rows int) string {
		return rewrite(t, mixedWorkbook(t), "xl/worksheets/sheet1.xml", func(string) string {
			var s strings.Builder
			for k := 1; k <= rows; k++ {
				fmt.Fprintf(&s, `<row r="%d"><c r="NTP%[1]d"><v>1</v></c></row>`, k) // column 10,000
			}
			return "<worksheet><sheetData>" + s.String() + "</sheetData></worksheet>"
		})
	}
	for rows, refused := range map[int]bool{10_000: false, 10_001: true} {
		file, err := grid.Open(strings.NewReader(far(rows)), grid.Options{})
		must(t, err)
		for _, err := range file.Grids[0].Rows {
			if (err != nil) != refused || refused && !strings.Contains(err.Error(), "limit of 100000000 cells") {
				t.Errorf("%d rows gave %v", rows, err)
			}
			break
		}
	}
}
