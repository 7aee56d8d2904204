package distinct

import "math"

// stepdownDraws is the default number of draws of step-down Tukey.
const stepdownDraws = 10_000

// stepdownRuns reports whether pairwise.Check lets step-down run at its default draws.
// With two kinds of noise or fewer, known values being one, it simulates nothing.
func (t *table) stepdownRuns(alpha float64) bool {
	known := t.bands[0].count
	return t.n-known+min(known, 1) <= 2 || alpha*(stepdownDraws+1) >= 1
}

// tukeyTail approximates the chance, under equal means, that some pair's statistic
// exceeds c: it is above alpha when Tukey's critical value is above c. It is the chance
// that the unit with the largest |z| is in such a pair, which is exact for equal se and
// otherwise a little small. No promise rests on it.
func (t *table) tukeyTail(c float64) float64 {
	const mostClasses = 128 // the time goes with their square
	classes := t.classes
	for shift := bandBits - classBits + 1; len(classes) > mostClasses; shift++ {
		classes = t.gather(shift)
	}
	known := t.bands[0].count
	if known > 0 {
		classes = classes[1:]
	}
	density := func(z float64) float64 {
		beyond, sum := tail(z), 0.0
		for i, top := range classes {
			logNone := 0.0 // that no smaller |z| makes such a pair with the top unit
			if known > 0 && z > c {
				logNone = math.Inf(-1)
			}
			for j, other := range classes {
				need := (c*pairSE(top.se, other.se) - z*top.se) / other.se
				if count := partners(other, i == j); count > 0 && need < z {
					logNone += count * math.Log1p(-min((tail(need)-beyond)/(1-2*beyond), 1))
				}
			}
			sum -= top.count * math.Expm1(logNone)
		}
		return 2 * sum * math.Exp(logDensity(z)+(t.n-known-1)*math.Log1p(-2*beyond))
	}
	// A pair needs a |z| of c / √2, and beside a known value the density jumps at c.
	return integrate(density, c/math.Sqrt2, c) + integrate(density, c, fade(c, 12))
}
