package design

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rankspan/rankspan/internal/base/fault"
)

func TestFixedLayouts(t *testing.T) {
	for layout, want := range map[Layout][]float64{Even: {0, 3, 6, 9, 12}, TwoGroups: {0, 0, 0, 12, 12}} {
		table, err := Design{Layout: layout, Units: 5, Range: 12, SEs: []float64{0.5, 2}}.Table()
		if err != nil || !slices.Equal(table.Estimates, want) || !slices.Equal(table.SEs, []float64{0.5, 0.5, 0.5, 2, 2}) {
			t.Errorf("%s: got %+v, %v", layout, table, err)
		}
	}
}

func TestUniformFillsItsRange(t *testing.T) {
	table, err := Design{Layout: Uniform, Units: 10_000, Range: 12, SEs: []float64{1}}.Table()
	if err != nil {
		t.Fatal(err)
	}
	mean, variance := stat.MeanVariance(table.Estimates, nil)
	if slices.Min(table.Estimates) < 0 || slices.Max(table.Estimates) > 12 || math.Abs(mean-6) > 0.15 || math.Abs(variance-12) > 0.5 {
		t.Errorf("mean %v and variance %v, want 6 and 12", mean, variance)
	}
}

func TestBadDesignsAreRefused(t *testing.T) {
	one := []float64{1}
	for _, d := range []Design{
		{"normal", 5, 1, one, 0}, {Even, 1, 1, one, 0}, {Even, 1 << 30, 1, one, 0}, {Even, 5, math.NaN(), one, 0},
		{Even, 5, 1, nil, 0}, {Even, 5, 1, []float64{1, -1}, 0}, {Even, 5, 1, []float64{1, 1, 1}, 0},
	} {
		if _, err := d.Table(); !fault.IsInvalid(err) {
			t.Errorf("%+v: got %v", d, err)
		}
	}
}
