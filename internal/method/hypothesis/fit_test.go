package hypothesis

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func near(a, b, tolerance float64) bool { return a == b || math.Abs(a-b) <= tolerance*(1+math.Abs(b)) }

// plainBlock gives the weighted mean and squares of some rows by their definitions.
func plainBlock(table testkit.Table, rows []int) (mean, lr float64) {
	var weight float64
	for _, row := range rows {
		w := 1 / (table.SEs[row] * table.SEs[row])
		if table.SEs[row] == 0 {
			mean, weight = table.Estimates[row], 1
			break
		}
		mean, weight = mean+w*table.Estimates[row], weight+w
	}
	mean /= weight
	for _, row := range rows {
		if distance := table.Estimates[row] - mean; distance != 0 {
			z := distance / table.SEs[row]
			lr += z * z
		}
	}
	return mean, lr
}

// plainLR tries every way to pool adjacent blocks, and keeps the best whose means ascend.
func plainLR(table testkit.Table, blocks [][]int, floor float64) float64 {
	if len(blocks) == 0 {
		return 0
	}
	least := math.Inf(1)
	for end := 1; end <= len(blocks); end++ {
		if mean, lr := plainBlock(table, slices.Concat(blocks[:end]...)); mean >= floor {
			least = min(least, lr+plainLR(table, blocks[end:], mean))
		}
	}
	return least
}

func drawHypothesis(r *rapid.T, n int) *Hypothesis {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "order"), 0))
	h := &Hypothesis{}
	for rows := random.Perm(n); len(rows) > 0; {
		size := min(1+random.IntN(3), len(rows))
		h.Blocks, rows = append(h.Blocks, rows[:size]), rows[size:]
	}
	return h
}

func TestFitEqualsSearchOverPoolings(t *testing.T) {
	testkit.Check(t, 3000, func(r *rapid.T) {
		table := testkit.Tables(2, 9).Draw(r, "table")
		h := drawHypothesis(r, len(table.SEs))
		fit, want := h.Fit(table.Estimates, table.SEs), plainLR(table, h.Blocks, math.Inf(-1))
		if !near(fit.LR(), want, 1e-9) || fit.DF() != h.Units()-len(fit.Levels) {
			r.Fatalf("%v: got %+v, want LR %v", h, fit, want)
		}
		for _, level := range fit.Levels {
			if mean, _ := plainBlock(table, level.Rows); !math.IsInf(level.LR, 1) && !near(level.Mean, mean, 1e-9) {
				r.Fatalf("level %+v, want mean %v", level, mean)
			}
		}

		for _, move := range []struct{ shift, scale float64 }{{0x1p40, 1}, {0, 0x1p-200}, {0, 0x1p900}} {
			estimates, ses := slices.Clone(table.Estimates), slices.Clone(table.SEs)
			for k := range ses {
				estimates[k], ses[k] = (estimates[k]+move.shift)*move.scale, ses[k]*move.scale
			}
			if moved := h.Fit(estimates, ses); moved.LR() != fit.LR() || moved.DF() != fit.DF() {
				r.Fatalf("after %+v: got %+v, want %+v", move, moved, fit)
			}
		}
	})
}

func TestFitAtTheEdgeOfFloat64(t *testing.T) {
	h := &Hypothesis{Blocks: [][]int{{0}, {1}}}
	fit := h.Fit([]float64{1.5e308, -1.5e308}, []float64{1.5e308, 1.5e308})
	if !near(fit.LR(), 2, 1e-12) || math.Abs(fit.Levels[0].Mean) > 1e294 {
		t.Errorf("got %+v, want LR 2 about 0", fit)
	}
}

func TestFitOfSubnormalNumbers(t *testing.T) {
	const least = math.SmallestNonzeroFloat64
	h := &Hypothesis{Blocks: [][]int{{0, 1, 2}}}
	fit := h.Fit([]float64{0, least, 5 * least}, []float64{least, least, least})
	if !near(fit.LR(), 14, 1e-12) || fit.Levels[0].Mean != 2*least {
		t.Errorf("got %+v, want LR 14 about twice the least number", fit)
	}
}

// With one and two degrees of freedom the tails are erfc(sqrt(x/2)) and exp(-x/2).
func TestPValuesOfOneEqualityAndOneInequality(t *testing.T) {
	h, ses := &Hypothesis{Blocks: [][]int{{0}, {1, 2}}}, []float64{1, 1, 1}
	mixture := h.Mixture(ses)
	for _, c := range []struct {
		a, lr, p float64
	}{{-5, 2, math.Erfc(1)}, {4, 8, math.Exp(-4)}} {
		fit := h.Fit([]float64{c.a, 0, 2}, ses)
		p, _ := mixture.P(fit.LR(), mixture.StirlingWeights())
		want := (math.Erfc(math.Sqrt(c.lr/2)) + math.Exp(-c.lr/2)) / 2
		if !mixture.Stirling() || !near(fit.LR(), c.lr, 1e-12) || !near(fit.P(), c.p, 1e-12) || !near(p, want, 1e-12) {
			t.Errorf("a = %v: got %+v with p-values %v and %v", c.a, fit, fit.P(), p)
		}
	}
}

func chain(ses ...float64) Mixture {
	h := &Hypothesis{}
	for row := range ses {
		h.Blocks = append(h.Blocks, []int{row})
	}
	return h.Mixture(ses)
}

func TestStirlingWeightsEqualWholeNumberArithmetic(t *testing.T) {
	for _, n := range []int{2, 5, 1000} {
		numbers, factorial := []*big.Int{big.NewInt(1)}, big.NewInt(1)
		for k := int64(1); k < int64(n); k++ {
			numbers = append(numbers, new(big.Int))
			for l := k; l >= 0; l-- {
				if numbers[l].Mul(numbers[l], big.NewInt(k)); l > 0 {
					numbers[l].Add(numbers[l], numbers[l-1])
				}
			}
			factorial.Mul(factorial, big.NewInt(k+1))
		}
		weights := append(chain(slices.Repeat([]float64{3}, n)...).StirlingWeights(), make([]float64, n)...)
		for l, number := range numbers {
			want, _ := new(big.Float).Quo(new(big.Float).SetInt(number), new(big.Float).SetInt(factorial)).Float64()
			if math.Abs(weights[l]-want) > 1e-12*want+1e-290 {
				t.Fatalf("n = %d, %d levels: got %v, want %v", n, l+1, weights[l], want)
			}
		}
	}
}

// For three blocks, the chance of three levels is an orthant probability of the
// two differences, whose correlation is rho.
func TestSimulatedWeights(t *testing.T) {
	const draws = 40_000
	rho := -16 / math.Sqrt((1+16)*(16+4))
	three := 0.25 + math.Asin(rho)/(2*math.Pi)
	equal := chain(2, 2, 2, 2, 2)
	for _, c := range []struct {
		mixture  Mixture
		stirling bool
		want     []float64
	}{
		{chain(1, 4, 2), false, []float64{0.5 - three, 0.5, three}},
		{chain(1, 0), true, []float64{0.5, 0.5}},
		{chain(0, 0), false, []float64{1, 0}},
		{equal, true, equal.StirlingWeights()},
	} {
		random, shares := rand.New(rand.NewPCG(1, 2)), make([]float64, len(c.want))
		for range draws {
			shares[c.mixture.Levels(random.NormFloat64)-1] += 1.0 / draws
		}
		if c.mixture.Stirling() != c.stirling || !slices.EqualFunc(shares, c.want, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
			t.Errorf("%+v: got %v, want %v", c.mixture, shares, c.want)
		}
	}
}
