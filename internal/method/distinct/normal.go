package distinct

import "math"

// normal is the design with H(x) = P(Z > x / scale), where scale is the largest se:
//
//	a = 0,  b = z sqrt(scale² + se²),  c = b / se.
//
// The cuts keep x from falling below 0. From there on H is convex, and above every unit's tail.
type normal struct{ z, budget, cost float64 }

// newNormal uses that a unit's term is at most 2 P(Z > z) + P(Z > c). It sets aside the
// second parts at a z that is too small, so they only shrink at the z that it then takes.
func newNormal(t *table, budget float64) normal {
	tooSmall, rest := quantile(budget/(2*t.n)), budget
	for _, c := range t.classes {
		if c.most > 0 {
			rest -= c.count * tail(tooSmall*pairSE(1, c.most)/c.most)
		}
	}
	d := normal{z: roundUp(quantile(rest/(2*t.n)), 24), budget: budget}
	for _, c := range t.classes {
		d.cost += c.count * c.weight * d.z * pairSE(1, c.se)
	}
	return d
}

func (d normal) threshold() float64 { return d.cost }

func (d normal) certify(t *table) Certificate {
	c := newCertificate(Normal, t.largest, len(t.ses))
	for k, se := range t.ses {
		c.Other[k], c.Cut[k] = timesUp(d.z*pairSE(1, se/c.Scale), c.Scale), math.Inf(1)
		if se > 0 {
			c.Cut[k] = math.Nextafter(c.Other[k]/se, 0)
		}
	}
	c.Bound = sumBound(len(t.ses), d.budget, func(k int) float64 {
		return normalTerm(t.ses[k]/c.Scale, c.Other[k]/c.Scale, c.Cut[k])
	})
	return c
}

// normalTerm is a unit's part of the bound, at scale 1 and with cut = other / se.
// Without the cut it would be 2 P(Z > other / sqrt(1 + se²)). The cut replaces H(other + se z)
// by 1/2 wherever |z| is beyond it, which adds less than P(Z > cut).
func normalTerm(se, other, cut float64) float64 {
	uncut, most := 2*tail(other/pairSE(1, se)), tail(cut)
	if most <= 1e-6*uncut {
		return uncut + most
	}
	return uncut + 2*integrate(func(z float64) float64 {
		return math.Exp(logDensity(z)) * (tail(se*z-other) - tail(se*z+other))
	}, cut, fade(cut, 22))
}
