package testkit

import (
	"flag"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Check runs a property on the given number of cases, a tenth of them under
// -short. The seed is fixed unless -rapid.seed sets another. It sets rapid's
// flags, so a test that calls it must not be parallel.
func Check(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	if testing.Short() {
		cases = max(cases/2, 5) // rapid itself divides by five
	}
	set := func(name, value string) {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	set("rapid.checks", strconv.Itoa(cases))
	set("rapid.nofailfile", "true")
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		set("rapid.seed", "1")
	}
	rapid.Check(t, property)
}

// Alphas draws a level from 1e-6 to 0.9, on both sides of concavity.
func Alphas() *rapid.Generator[float64] {
	return rapid.SampledFrom([]float64{0.05, 0.05, 0.05, 1e-6, 1e-3, 0.01, 0.1, 0.2, 0.22, 0.3, 0.5, 0.9})
}

// Tables draws a table of minN to maxN units, among them ones with ties, even
// spacing, clusters, se differing a thousandfold, and known values. Estimates are
// multiples of 2^-10, so shifting them by up to 2^40 is exact.
func Tables(minN, maxN int) *rapid.Generator[Table] {
	return rapid.Custom(func(t *rapid.T) Table {
		// rapid favours small numbers, so everything is spread through a seed.
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))
		n := minN + random.IntN(maxN-minN+1)
		step := math.Exp(random.Float64()*5 - 3.5)
		layout, ratio := random.IntN(5), []float64{1, 1, 2, 10, 1000}[random.IntN(5)]
		knownShare := []float64{0, 0, 0, 0.1, 0.5}[random.IntN(5)]
		twoSEs := random.IntN(3) == 0
		return build(n, func(k int) (estimate, se float64) {
			switch layout {
			case 0: // evenly spaced
				estimate = float64(k) * math.Ceil(step*8) / 8
			case 1: // tied
				estimate = float64(random.IntN(n/2+1)) * 2 * step
			case 2: // clustered
				estimate = float64(random.IntN(3))*4*step + random.NormFloat64()/4
			default:
				estimate = random.Float64() * float64(n) * step
			}
			spread := random.Float64()
			if twoSEs {
				spread = math.Round(spread)
			}
			if se = math.Pow(ratio, spread-0.5); random.Float64() < knownShare {
				se = 0
			}
			return math.Round(estimate*1024) / 1024, se
		})
	})
}

// Uniform makes n units with estimates uniform on 0..span and se log-uniform on 0.3..3.
func Uniform(n int, span float64, seed uint64) Table {
	random := rand.New(rand.NewPCG(seed, 0))
	return build(n, func(int) (float64, float64) {
		return random.Float64() * span, 0.3 * math.Pow(10, random.Float64())
	})
}

func build(n int, unit func(k int) (estimate, se float64)) Table {
	table := Table{make([]string, n), make([]float64, n), make([]float64, n)}
	for k := range n {
		table.Names[k] = "u" + strconv.Itoa(k+1)
		table.Estimates[k], table.SEs[k] = unit(k)
	}
	return table
}
