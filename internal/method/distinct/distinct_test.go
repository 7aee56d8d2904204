package distinct

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// exactlyBelow reports whether y + b < x - a, without rounding.
func exactlyBelow(y, b, x, a float64) bool {
	sum := new(big.Float).SetPrec(2200)
	for _, term := range []float64{y, b, -x, a} {
		sum.Add(sum, big.NewFloat(term))
	}
	return sum.Sign() < 0
}

func TestIntervalsFollowTheRule(t *testing.T) {
	testkit.Check(t, 500, func(t *rapid.T) {
		table := testkit.Tables(1, 30).Draw(t, "table")
		y, n := table.Estimates, len(table.SEs)
		c, _ := Choose(table.SEs, extremeAlphas.Draw(t, "alpha"))
		// Large shifts make the sums round, and the last estimate lies on the first one's threshold.
		shift := rapid.SampledFrom([]float64{0, 1e9, 1e16, -math.MaxFloat64}).Draw(t, "shift")
		negated := make([]float64, n)
		y[n-1] = y[0] - c.Own[0] - c.Other[n-1]
		for k := range y {
			y[k] += shift
			negated[k] = -y[k]
		}
		got, mirror := c.Intervals(y), c.Intervals(negated)
		for i := range y {
			var below, above []int
			smaller, larger := 0, 0
			for j := range y {
				if j != i && y[j]+c.Other[j] < y[i]-c.Own[i] {
					below = append(below, j)
				}
				if j != i && y[j]-c.Other[j] > y[i]+c.Own[i] {
					above = append(above, j)
				}
				if y[j] < y[i] {
					smaller++
				} else if y[j] > y[i] {
					larger++
				}
			}
			lower, upper := int(got.Lower[i]), int(got.Upper[i])
			gotBelow, gotAbove := c.Counted(y, i)
			switch {
			case lower != 1+len(below) || upper != n-len(above) || !slices.Equal(gotBelow, below) || !slices.Equal(gotAbove, above):
				t.Fatalf("unit %d has %d to %d, from %v and %v; the rule counts %v and %v", i, lower, upper, gotBelow, gotAbove, below, above)
			case lower > 1+smaller || upper < n-larger:
				t.Fatalf("unit %d has %d to %d, without its estimate's ranks %d to %d", i, lower, upper, 1+smaller, n-larger)
			case int(mirror.Upper[i]) != n+1-lower || int(mirror.Lower[i]) != n+1-upper:
				t.Fatalf("unit %d has %d to %d, and %d to %d when negated", i, lower, upper, mirror.Lower[i], mirror.Upper[i])
			case slices.ContainsFunc(below, func(j int) bool { return !exactlyBelow(y[j], c.Other[j], y[i], c.Own[i]) }):
				t.Fatalf("unit %d counts one of %v only through rounding", i, below)
			}
		}
	})
}

// Ties broken in advance are the limit of near ties, where the bound is nearest to exact.
func TestTiedTruthIsCovered(t *testing.T) {
	const n, tables, alpha = 12, 10_000, 0.2
	for _, ratio := range []float64{1, 3, 100} {
		r := seeded(3)
		ses, y, misses := logUniform(r, n, ratio), make([]float64, n), 0.0
		c, _ := Choose(ses, alpha)
		for range tables {
			for k, se := range ses {
				y[k] = se * r.NormFloat64()
			}
			b := c.Intervals(y)
			for k := range int32(n) {
				if b.Lower[k] > k+1 || b.Upper[k] < k+1 {
					misses++
					break
				}
			}
		}
		if rate := misses / tables; rate > c.Bound || rate < alpha/4 {
			t.Errorf("ratio %v: missed in %v of the tables, under a bound of %v", ratio, rate, c.Bound)
		}
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	ses := []float64{1, 1, 1, 1, 0}
	for want, spoil := range map[string]func(*Certificate){
		"unknown shape":     func(c *Certificate) { c.Shape = "" },
		"4 cuts for 5":      func(c *Certificate) { c.Cut = c.Cut[1:] },
		"scale 0":           func(c *Certificate) { c.Scale = 0 },
		"scale NaN":         func(c *Certificate) { c.Scale = math.NaN() },
		"below the se":      func(c *Certificate) { c.Shape, c.Scale = Normal, 0.5 },
		"too large to hold": func(c *Certificate) { c.Other[1] = math.Inf(1) },
		"margins NaN":       func(c *Certificate) { c.Own[1] = math.NaN() },
		"the cut 0":         func(c *Certificate) { c.Cut[1] = 0 },
		"bound 0.06":        func(c *Certificate) { c.Bound = 0.06 },
		"negative margin":   func(c *Certificate) { c.Own[1] = -10 },
	} {
		c, _ := Choose(ses, 0.05)
		spoil(&c)
		if err := c.Check(ses, 0.05); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want an error with %q", err, want)
		}
	}
}

func BenchmarkIntervals(b *testing.B) {
	table := testkit.Uniform(1_000_000, 1000, 1)
	slices.Sort(table.Estimates)
	c, _ := Choose(table.SEs, 0.05)
	for b.Loop() {
		c.Intervals(table.Estimates)
	}
}
