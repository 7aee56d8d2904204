package main

import (
	"math"
	"slices"
	"testing"
)

// Of two nearly tied units, only the wrong direction is a miss: half of the two-sided level.
func TestSearchFindsAKnownWorstCase(t *testing.T) {
	ses := []float64{1, 3}
	f := search(ses, []rule{tukey(ses, 1.2816)}, 5000)[0]
	if math.Abs(f.rate-0.1) > 0.015 || f.values[0] != f.values[1] {
		t.Errorf("the worst is %+v; want a rate of 0.1 at a near tie", f)
	}
}

func TestRanksFollowValues(t *testing.T) {
	for _, n := range []int{9, 10} {
		for _, order := range orders(n) {
			for _, truth := range spacings(order, 1) {
				byRank := slices.Repeat([]float64{math.NaN()}, n)
				for unit, rank := range truth.ranks {
					byRank[rank] = truth.values[unit]
				}
				if !slices.IsSorted(byRank) || slices.ContainsFunc(byRank, math.IsNaN) {
					t.Errorf("%+v is no ranking of its values", truth)
				}
			}
		}
	}
}
