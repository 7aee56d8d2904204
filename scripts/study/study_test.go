package main

import (
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/pkg/merge"
)

func TestComparison(t *testing.T) {
	var c comparison
	c.add(merge.Points(4), merge.Bounds{Lower: []int32{1, 1, 3, 4}, Upper: []int32{3, 2, 3, 4}})
	c.add(merge.All(4), merge.All(4))
	c.add(merge.All(4), merge.Points(4))
	if got := c.String(); got != "50% (0%) | 2 (3)" || mean(c.narrower) != 0.5/3 || mean(c.wider) != 1.0/3 {
		t.Errorf("got %s from %+v", got, c)
	}
}

func TestStudyGivesEveryRowAndFigure(t *testing.T) {
	if testing.Short() {
		t.Skip("it solves the full space of 26 tables")
	}
	var tables strings.Builder
	folder := t.TempDir()
	if err := run(t.Context(), &tables, 1, folder); err != nil {
		t.Fatal(err)
	}
	for _, e := range experiments() {
		for _, d := range e.designs {
			if strings.Count(tables.String(), "| "+title(d)+" |") != 2 {
				t.Errorf("%s is not in both tables:\n%s", title(d), &tables)
			}
		}
		figure, err := os.ReadFile(filepath.Join(folder, e.name+".png"))
		if err != nil {
			t.Fatal(err)
		}
		if _, err := png.Decode(strings.NewReader(string(figure))); err != nil {
			t.Errorf("%s: %v", e.name, err)
		}
	}
}
