package main

import (
	"math"
	"strings"
	"testing"
)

// At size 30, a design covers 93.5% of its tables or gives a warning.
func TestCoversOrWarns(t *testing.T) {
	tables := 300
	if testing.Short() {
		tables = 50
	}
	least := 0.935 - 3*math.Sqrt(0.935*0.065/float64(tables))
	for _, d := range designs {
		c, err := measure(t.Context(), d, 30, tables)
		if err != nil || min(c.covered[0], c.covered[1]) < least && c.warned <= 0.5 {
			t.Errorf("%s: %v, %v", d.name, c, err)
		}
	}
}

func TestPrintsATable(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), &out, 2, "counts"); err != nil {
		t.Fatal(err)
	}
	if want := "| data | 8 | 30 | 200 |\n| --- | --- | --- | --- |\n| counts | "; !strings.HasPrefix(out.String(), want) {
		t.Errorf("got\n%s", &out)
	}
}
