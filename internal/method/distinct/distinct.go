// Package distinct builds rank intervals that hold together when no two true values
// are equal, for independent normal estimates with known se.
//
// Each unit has an own margin a, a margin b for when it is the other unit, and a cut
// c on its standardised error z. They depend on the se and alpha, never on the
// estimates y. Of n units,
//
//	lower_i = 1 + #{j: y_j + b_j < y_i - a_i}
//	upper_i = n - #{j: y_j - b_j > y_i + a_i}.
//
// The shape is a convex, non-increasing H that tends to 0, with
//
//	P(se_i z > a_i + x, |z| <= c_i) <= H(x)  for all i, and x >= min_j (b_j - se_j c_j).
//
// Some interval then misses with a chance of at most the bound,
//
//	sum_j P(|z| > c_j) + 2 sum_j E[H(b_j + se_j z); |z| <= c_j].
//
// docs/methods/distinct.md has the proof. A certificate is all of these numbers.
//
// To choose them, units are gathered by se into bands, under 2% wide, and bands into
// classes, at most 25% wide. A class's weight is what its margins cost, and its share
// is the term E[H; |z| <= c] of each of its units. Classes only steer the search: the
// bound is summed over the units themselves.
package distinct

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/rankspan/rankspan/pkg/merge"
)

// Shape names the function H. The names are published and stored.
type Shape string

// The shapes.
const (
	Normal      Shape = "normal"      // H(x) = P(Z > x / scale)
	Exponential Shape = "exponential" // H(x) = exp(-x / scale)
)

// Certificate holds the margins, and all that is needed to recompute their bound.
type Certificate struct {
	Shape Shape
	Scale float64
	Bound float64 // on the chance that some interval misses
	// By unit. Own may be negative, but no own margin plus other margin is. Cut is in
	// standard errors, and +Inf for none.
	Own, Other, Cut []float64
}

// Check says why c cannot be a certificate for these se and alpha. It looks at the
// form of the numbers, in linear time, and does not recompute the bound.
func (c Certificate) Check(ses []float64, alpha float64) error {
	switch n := len(ses); {
	case c.Shape != Normal && c.Shape != Exponential:
		return fmt.Errorf("the certificate has the unknown shape %q", c.Shape)
	case n == 0 || len(c.Own) != n || len(c.Other) != n || len(c.Cut) != n:
		return fmt.Errorf("the certificate has %d own margins, %d other margins and %d cuts for %d units",
			len(c.Own), len(c.Other), len(c.Cut), n)
	case !finite(c.Scale) || c.Scale < 0 || c.Scale == 0 && slices.Max(ses) > 0:
		return fmt.Errorf("the certificate has the scale %v", c.Scale)
	}
	for k, se := range ses {
		switch {
		case math.IsInf(c.Own[k], 1) || math.IsInf(c.Other[k], 1):
			return fmt.Errorf("the margins for an se of %v are too large to hold; rescale the table", slices.Max(ses))
		case !finite(c.Own[k]) || !finite(c.Other[k]) || !(c.Cut[k] > 0):
			return fmt.Errorf("the certificate gives a unit the margins %v and %v, and the cut %v", c.Own[k], c.Other[k], c.Cut[k])
		case c.Shape == Normal && se > c.Scale:
			return fmt.Errorf("the certificate's scale %v is below the se %v", c.Scale, se)
		}
	}
	switch {
	case !(c.Bound >= 0 && c.Bound <= alpha):
		return fmt.Errorf("the certificate's bound %v is not between 0 and alpha %v", c.Bound, alpha)
	case slices.Min(c.Own)+slices.Min(c.Other) < 0:
		return errors.New("the certificate gives a pair a negative margin")
	}
	return nil
}

// Intervals applies the rule to estimates in the certificate's order, which the
// bounds keep. Rank 1 is the smallest; negating the estimates mirrors the ranks exactly.
//
// Rounding a sum is monotone, overflow included, so every unit counted here is counted
// in exact arithmetic too. No unit counts itself, because a + b is not negative.
func (c Certificate) Intervals(estimates []float64) merge.Bounds {
	n := len(estimates)
	count := func(sign float64, add func(unit int, counted int32)) {
		reach := make([]float64, n)
		for j, y := range estimates {
			reach[j] = float64(sign*y) + c.Other[j]
		}
		slices.Sort(reach)
		for i, y := range estimates {
			limit := float64(sign*y) - c.Own[i]
			add(i, int32(sort.Search(n, func(k int) bool { return reach[k] >= limit })))
		}
	}
	bounds := merge.All(n)
	count(1, func(i int, below int32) { bounds.Lower[i] += below })
	count(-1, func(i int, above int32) { bounds.Upper[i] -= above })
	return bounds
}

// Counted lists, by index, the units that Intervals counts below and above unit i:
// each j whose estimate is further from i's than Own[i] + Other[j]. Only their number
// is proved, and not that any one of them is truly on that side.
func (c Certificate) Counted(estimates []float64, i int) (below, above []int) {
	for j, y := range estimates {
		switch {
		case y+c.Other[j] < estimates[i]-c.Own[i]:
			below = append(below, j)
		case y-c.Other[j] > estimates[i]+c.Own[i]:
			above = append(above, j)
		}
	}
	return below, above
}
