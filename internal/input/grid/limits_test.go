package grid_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/input/grid"
)

func TestRefusalsNameTheirCause(t *testing.T) {
	const cyrillic = "\"\xcc\xee\xf1\xea\xe2\xe0\""
	wide := func(delimiter string) string {
		return strings.Repeat(strings.Repeat("1"+delimiter, grid.MaxColumns)+"1\n", 2)
	}
	for name, c := range map[string]struct{ file, says string }{
		"wide CSV":              {wide(","), "row 1 has more than the limit of 16384 columns"},
		"wide below a title":    {"Scores\n" + wide(";"), "row 2 has more than the limit of 16384 columns"},
		"wide TSV":              {wide("\t"), "row 1 has more than the limit of 16384 columns"},
		"deep JSON":             {strings.Repeat("[", 10001) + strings.Repeat("]", 10001), "limit of 10000 levels"},
		"encoding of a record":  {"{\"tags\":[1,2],\n\"units\":[\n{\"a\":\"x,[\",\n\"b\":[1,2]},\n{\"a\":" + cyrillic + "}]}", "row 2 is neither UTF-8"},
		"encoding of a line":    {"{\"a\":1}\n\n{\"a\":" + cyrillic + "}", "row 3 is neither UTF-8"},
		"encoding of no record": {"{\n\"title\":" + cyrillic + "}", "line 2 is neither UTF-8"},
	} {
		if _, err := firstGrid(c.file, grid.Options{}); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	// Commas within a cell are no columns.
	if rows, err := firstGrid("a\t"+wide(","), grid.Options{}); len(rows) != 2 || err != nil {
		t.Errorf("a long cell gave %d rows and %v", len(rows), err)
	}
}

const boards = `{"boards":[{"name":"small","results":[{"y":1},{"y":2}]},{"name":"large","results":[{"y":3},{"y":4}]}]}`

func TestTablesWithinJSON(t *testing.T) {
	const sized = `[{"name":"p","size":500,"rows":[{"y":1},{"y":2}]},{"name":"q","size":300,"rows":[{"y":3},{"y":4}]}]`
	for _, c := range []struct{ file, sheet, want string }{
		{boards, "", `the file holds several tables, ["boards.small.results" "boards.large.results"]`},
		{boards, "Large", "1 3; 2 4"},
		{boards, "1", "1 1; 2 2"},
		{boards, "boards.large.results", "1 3; 2 4"},
		{boards, "results", `--sheet: "results" does not name one table`},
		{`{"boards":[{"name":"only","results":[{"y":1},{"y":2}]}]}`, "", "1 1; 2 2"},
		{`{"x":[{"y":1},{"y":2}],"z":[{"y":3},{"y":4}]}`, "z", "1 3; 2 4"},
		{`{"dev":{"a":{"y":1},"b":{"y":2}},"test":{"a":{"y":3},"b":{"y":4}}}`, "test", "1 y|3|4"},
		{sized, "q", "1 3; 2 4"},
		{`[{"y":1},{"y":2}]`, "1", "--sheet applies only"},
	} {
		rows, err := firstGrid(c.file, grid.Options{Sheet: c.sheet})
		if got := strings.Join(rows, "; "); got != c.want && (err == nil || !strings.HasPrefix(err.Error(), c.want)) {
			t.Errorf("sheet %q of %s gave %q and %v", c.sheet, c.file, got, err)
		}
	}
	file, err := grid.Open(strings.NewReader(sized), grid.Options{})
	must(t, err)
	if !slices.Equal(file.Sheets(), []string{"p.rows", "q.rows"}) || !strings.Contains(file.Advice(), "--sheet chooses one") {
		t.Errorf("got %q and %q", file.Sheets(), file.Advice())
	}
}
