package pairwise

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

// The standard table of the studentized range at infinite degrees of freedom,
// for 2 to 20 means. R 4.2.2's qtukey rounds to the same numbers.
func TestRangeMatchesPublishedTable(t *testing.T) {
	for alpha, row := range map[float64][]float64{
		0.10: {2.326, 2.902, 3.240, 3.478, 3.661, 3.808, 3.931, 4.037, 4.129, 4.211, 4.285, 4.351, 4.412, 4.468, 4.519, 4.568, 4.612, 4.654, 4.694},
		0.05: {2.772, 3.314, 3.633, 3.858, 4.030, 4.170, 4.286, 4.387, 4.474, 4.552, 4.622, 4.685, 4.743, 4.796, 4.845, 4.891, 4.934, 4.974, 5.012},
		0.01: {3.643, 4.120, 4.403, 4.603, 4.757, 4.882, 4.987, 5.078, 5.157, 5.227, 5.290, 5.348, 5.400, 5.448, 5.493, 5.535, 5.574, 5.611, 5.645},
	} {
		for k, want := range row {
			n, o := k+2, defaults(false)
			o.Alpha = alpha
			got := solve(t, sample(t, ones(n), ones(n)), o)
			if math.Abs(got.Value*math.Sqrt2-want) > 0.0005 || got.Draws != 0 {
				t.Errorf("n %d, alpha %v: √2 × %v, want %v", n, alpha, got.Critical, want)
			}
		}
	}
}

// From R 4.2.2: qtukey(1 - alpha, n, Inf).
func TestRangeMatchesR(t *testing.T) {
	for _, c := range []struct {
		n           int
		alpha, want float64
	}{
		{3, 0.05, 3.314493}, {10, 0.05, 4.474124}, {50, 0.05, 5.646026}, {100, 0.05, 6.084638},
		{50, 0.1, 5.356687}, {100, 0.1, 5.812496}, {50, 0.01, 6.228393}, {100, 0.01, 6.635542},
	} {
		if got := rangeCritical(c.n, c.alpha) * math.Sqrt2; math.Abs(got-c.want) > 1e-5 {
			t.Errorf("n %d, alpha %v: %v, want %v", c.n, c.alpha, got, c.want)
		}
	}
}

// Bonferroni's bound is exact for one pair, and in the limit of a small alpha.
func TestRangeMeetsBonferroni(t *testing.T) {
	for _, c := range []struct {
		n     int
		alpha float64
	}{{2, 0.999999}, {2, 0.5}, {2, 0.05}, {2, 1e-12}, {2, 1e-100}, {100, 1e-100}, {2_000_000, 1e-100}} {
		want := -mathext.NormalQuantile(c.alpha / float64(c.n) / float64(c.n-1))
		if got := rangeCritical(c.n, c.alpha); math.Abs(got-want) > 1e-8 {
			t.Errorf("n %d, alpha %v: %v, want %v", c.n, c.alpha, got, want)
		}
	}
}

// The twin integrates the distribution function itself, in steps 64 times finer.
func TestRangeOfManyUnits(t *testing.T) {
	for _, n := range []int{1000, 2_000_000} {
		for _, alpha := range []float64{0.001, 0.05, 0.9} {
			w, within := rangeCritical(n, alpha)*math.Sqrt2, 0.0
			for x := -10.0; x < 0; x += 1.0 / 1024 {
				within += math.Exp(-x*x/2) * math.Pow(upperTail(x)-upperTail(x+w), float64(n-1))
			}
			if got := 1 - within*float64(n)/1024/math.Sqrt(2*math.Pi); math.Abs(got-alpha) > 1e-7 {
				t.Errorf("n %d: the value for alpha %v has level %v", n, alpha, got)
			}
		}
	}
}
