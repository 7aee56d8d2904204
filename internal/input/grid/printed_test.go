package grid_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/rankspan/rankspan/internal/input/grid"
)

func logs(t testing.TB) []txtar.File {
	archive, err := txtar.ParseFile("testdata/printed.txtar")
	must(t, err)
	return archive.Files
}

// printedTable is the rows of a log's printout without the lines around it, or the error.
func printedTable(t *testing.T, log, sheet string) string {
	file, err := grid.Open(strings.NewReader(log), grid.Options{Sheet: sheet})
	if err != nil {
		return err.Error()
	}
	at := slices.IndexFunc(file.Grids, func(g grid.Grid) bool { return g.Format == grid.Printed })
	if at < 0 {
		return "no printout"
	}
	rows, err := lines(file.Grids[at])
	must(t, err)
	var table []string
	for _, row := range rows {
		if _, cells, _ := strings.Cut(row, " "); strings.Contains(cells, "|") {
			table = append(table, cells)
		}
	}
	return strings.Join(table, "\n")
}

func TestPrintouts(t *testing.T) {
	for pair := range slices.Chunk(logs(t), 2) {
		log, want := string(pair[0].Data), strings.TrimSuffix(string(pair[1].Data), "\n")
		for _, end := range []string{"\n", "\r\n"} {
			if got := printedTable(t, strings.ReplaceAll(log, "\n", end), ""); got != want && (strings.Contains(want, "|") || !strings.HasPrefix(got, want)) {
				t.Errorf("%s gave\n%s\nwant\n%s", pair[0].Name, got, want)
			}
		}
		if pair[0].Name == "two-tables" {
			if got := printedTable(t, log, "contrasts"); !strings.HasPrefix(got, "contrast|estimate|SE|df|t.ratio|p.value\nV1 - V2|-1.7|") {
				t.Errorf("the second table gave\n%s", got)
			}
		}
	}
}

// FuzzOpen demands rows in order with valid text, or a refusal, from every way to read a file.
func FuzzOpen(f *testing.F) {
	for pair := range slices.Chunk(logs(f), 2) {
		f.Add(string(pair[0].Data), "")
	}
	f.Add(boards, "small")
	f.Add("[{\"a\":\"\xe9\"}]", "")
	f.Add(legacyFixture(f), "3")
	f.Fuzz(func(t *testing.T, data, sheet string) {
		file, err := grid.Open(strings.NewReader(data), grid.Options{Sheet: sheet})
		if err != nil {
			return
		}
		_ = file.Advice()
		for _, g := range file.Grids {
			last := 0
			for row, err := range g.Rows {
				if err != nil {
					break
				}
				if row.Number < last || slices.ContainsFunc(row.Unmerged(), func(cell grid.Cell) bool { return !utf8.ValidString(cell.Text) }) {
					t.Fatalf("got %+v after row %d", row, last)
				}
				last = row.Number
			}
		}
	})
}
