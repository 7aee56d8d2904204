package grid_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func texts(t *testing.T, file string, o grid.Options) (header []string, rows [][]string) {
	t.Helper()
	opened, err := grid.Open(strings.NewReader(file), o)
	if err != nil {
		t.Fatalf("%q: %v", file, err)
	}
	for row, err := range opened.Grids[0].Rows {
		if err != nil {
			t.Fatalf("%q: %v", file, err)
		}
		var cells []string
		for _, cell := range row.Cells {
			cells = append(cells, cell.Text)
		}
		rows = append(rows, cells)
	}
	return opened.Grids[0].Header, rows
}

// FuzzRoundTrip reads back what the standard library writes.
func FuzzRoundTrip(f *testing.F) {
	f.Add("a,b", `say "x"`)
	f.Add("two\nlines", `back\"slash\`)
	f.Add(`{"NaN":[`, "東京")
	f.Fuzz(func(t *testing.T, a, b string) {
		// Padding, controls and Excel's ="..." are not meant to come back.
		isControl := func(r rune) bool { return r < ' ' && r != '\n' || r == '\ufeff' }
		for _, text := range []string{a, b} {
			if !utf8.ValidString(text) || strings.ContainsFunc(text, isControl) || strings.TrimSpace(text) != text || strings.HasPrefix(text, `="`) {
				return
			}
		}
		want := [][]string{{"x", a, b}, {b, a, "y"}}

		var file strings.Builder
		if err := csv.NewWriter(&file).WriteAll(want); err != nil {
			t.Fatal(err)
		}
		if _, got := texts(t, file.String(), grid.Options{Delimiter: ","}); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%q gave %q", file.String(), got)
		}

		encoded, err := json.Marshal([]map[string]string{{a: b}})
		if err != nil {
			t.Fatal(err)
		}
		if header, got := texts(t, string(encoded), grid.Options{}); !slices.Equal(header, []string{a}) || len(got) != 1 || !slices.Equal(got[0], []string{b}) {
			t.Fatalf("%s gave %q and %q", encoded, header, got)
		}
	})
}

// Columns whose keys are in one order are walked side by side, and give the rows of the join.
func TestAlignedColumnsEqualTheJoin(t *testing.T) {
	testkit.Check(t, 200, func(r *rapid.T) {
		var members []string
		for k, cell := range rapid.SliceOfN(rapid.SampledFrom([]string{"1.5", "null", `"a,}"`, "[1,2]"}), 2, 6).Draw(r, "cells") {
			members = append(members, fmt.Sprintf(`"r%d": %s`, k, cell))
		}
		file := func(second []string) string {
			return `{"x":{` + strings.Join(members, ",") + `},"y":{` + strings.Join(second, ", ") + "}}"
		}
		reversed := slices.Clone(members)
		slices.Reverse(reversed)
		_, got := texts(t, file(members), grid.Options{})
		if _, want := texts(t, file(reversed), grid.Options{}); len(got) != len(members) || !slices.EqualFunc(got, want, slices.Equal) {
			r.Fatalf("got %q, want %q", got, want)
		}
	})
}
