package distinct

import "math"

// far is how much an se, at scale 1, must exceed its cut for only the z next to the cut
// to matter. Normal tails underflow a little further out, so closed forms take over.
const far = 30

// ownMargin is the least a with P(se z > a + x, |z| <= cut) <= exp(-x) for every x:
// the maximum over w of se w + log P(w < z, |z| <= cut). mass is that probability at the
// maximum. The se must be positive.
func ownMargin(se, cut float64) (own, mass float64) {
	if se-cut > far {
		// At w = cut - d, the probability is at most d density(cut) exp(cut d).
		logMass := logDensity(cut) - math.Log(se-cut)
		return se*cut + logMass - 1, math.Exp(logMass)
	}
	// The function is concave, and flat where density(w) = se P(w < z < cut). Newton's
	// method finds that w, and halves the bracket whenever a step would leave it.
	beyond := tail(cut)
	low, high := max(-cut, -far), min(cut, se)
	w := high - 1/se
	if se < 1 {
		w = -math.Sqrt(-2 * math.Log(se))
	}
	for step := 0; ; step++ {
		if !(w > low && w < high) || step > 16 {
			w = (low + high) / 2
		}
		mass = tail(w) - beyond
		logMass := math.Log(mass)
		logHazard := logDensity(w) - logMass
		hazard := math.Exp(logHazard)
		if hazard < se {
			low = w
		} else {
			high = w
		}
		// By concavity the tangent at w lies above the maximum, which is within the bracket.
		if gap := math.Abs(se-hazard) * (high - low); gap < 1e-7 || step > 80 {
			return se*w + logMass + gap, mass
		}
		w += (math.Log(se) - logHazard) / (hazard - w)
	}
}

// logMoment is log M, with M = E[exp(se z); |z| <= cut].
func logMoment(se, cut float64) float64 {
	if se-cut > far {
		return se*cut - logEdge(se, cut)
	}
	return se*se/2 + math.Log(tail(se-cut)-tail(se+cut))
}

// logEdge is log(exp(se cut) / M), which keeps its digits however large the se.
func logEdge(se, cut float64) float64 {
	x := se - cut
	if x <= far {
		return se*cut - logMoment(se, cut)
	}
	// The series of tail(x) / density(x), stopped at a term that leaves it too large.
	u := 1 / (x * x)
	return -logDensity(cut) - math.Log((1-u*(1-3*u*(1-5*u*(1-7*u))))/x)
}
