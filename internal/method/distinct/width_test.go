package distinct

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/method/pairwise"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

func sample(t *testing.T, estimates, ses []float64) *lr.Sample {
	t.Helper()
	s, err := lr.NewSample(estimates, ses)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func totalWidth(b merge.Bounds) (sum float64) {
	for k := range b.Len() {
		sum += float64(b.Upper[k] - b.Lower[k])
	}
	return sum
}

// With -v this prints the widths of docs/methods/distinct.md.
func TestWidthBesideStepdown(t *testing.T) {
	headline := []string{"hospitals", "pisa2018-math", "pisa2018-reading", "pisa2018-science",
		"traveltime2011", "synthetic-100", "synthetic-300", "synthetic-1000"}
	paths, err := filepath.Glob(filepath.Join(testkit.DataDir(t), "*.csv"))
	if err != nil {
		t.Fatal(err)
	}
	var ratios []float64
	for _, path := range append(paths, filepath.Join(testkit.Root(t), "examples", "hospitals.csv")) {
		var estimates, ses []float64
		for _, row := range testkit.Rows(t, path) {
			estimates, ses = append(estimates, number(t, row[1])), append(ses, number(t, row[2]))
		}
		if len(ses) < 10 {
			continue
		}
		options := pairwise.Options{Alpha: 0.05, Stepdown: true, Seed: 1, Draws: stepdownDraws}
		stepdown, _, err := new(pairwise.Solver).Solve(t.Context(), sample(t, estimates, ses), options, 1)
		if err != nil {
			t.Fatal(err)
		}
		name, most := strings.TrimSuffix(filepath.Base(path), ".csv"), 1.02
		c, ok := Choose(ses, 0.05)
		ratio := totalWidth(c.Intervals(estimates)) / totalWidth(stepdown)
		t.Logf("%-20s %-12s %.3f", name, c.Shape, ratio)
		if slices.Contains(headline, name) {
			most, ratios = 0.93, append(ratios, ratio)
		}
		if !ok || ratio > most {
			t.Errorf("%s: chosen %v, with %.3f of step-down's width; want at most %v", name, ok, ratio, most)
		}
	}
	mean := 0.0
	for _, ratio := range ratios {
		mean += ratio / float64(len(headline))
	}
	t.Logf("mean %.4f", mean)
	if len(ratios) != len(headline) || mean > 0.90 {
		t.Errorf("the mean ratio over %d tables is %.3f; want at most 0.90 over %d", len(ratios), mean, len(headline))
	}
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}
