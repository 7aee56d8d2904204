package distinct

import (
	"math"
)

// exponential is the design with H(x) = exp(-x / scale). At scale 1, a unit with the
// cut c and the share p has
//
//	a = ownMargin(se, c),  b = logMoment(se, c) - log p,
//
// and its part of the bound is P(|z| > c) + 2p. Any cuts and shares within the budget
// are valid, so the search for them may be rough.
type exponential struct {
	scale, budget, cost float64
	allowances          []allowance // by class
}

// allowance is how a unit spends its part of the budget.
type allowance struct{ cut, share float64 }

// At scale 1, a cut of leastCut or more leaves an own margin of at least
// log P(0 < z < 1) = -1.08. So with leastOther no pair's margin is negative.
const (
	leastCut   = 1
	leastOther = 1.1
)

// newExponential searches for the scale. Far below most se it no longer matters, since
// their margins are then the se times the cut, and the search must stay off that plateau.
func newExponential(t *table, budget float64) exponential {
	at := func(logScale float64) exponential { return allot(t, roundUp(math.Exp(logScale), 12), budget) }
	return at(minimise(func(x float64) float64 { return at(x).cost }, math.Log(t.lowerQuartile()/1024), 0, 0.02))
}

// allot spends the budget at one scale. At the least cost, shares are in proportion to
// the weights, and each cut is the best for its share.
func allot(t *table, scale, budget float64) exponential {
	d := exponential{scale: scale, budget: budget, allowances: make([]allowance, len(t.classes))}
	guess := 0.0
	for _, c := range t.classes {
		guess += c.count * c.weight * (2 + c.se/scale/2)
	}
	// What is spent is nearly in proportion to the shares, so two rounds come close.
	perWeight, excess := budget/guess, 1.0
	for range 2 {
		perWeight, excess = perWeight/excess, 0
		for k, c := range t.classes {
			share := perWeight * c.weight
			cut := bestCut(c.se/scale, share)
			d.allowances[k] = allowance{cut, share}
			excess += c.count * 2 * (tail(cut) + share) / budget
		}
	}
	for k, c := range t.classes {
		a := &d.allowances[k]
		a.cut, a.share = roundUp(max(quantile(min(tail(a.cut)/excess, 0.5)), leastCut), 20), a.share/excess
		own, other := a.margins(c.se / scale)
		d.cost += c.count * c.weight * scale * (own + other)
	}
	return d
}

// bestCut minimises a + b + P(Z > c) / share at scale 1. Its derivative in c vanishes where
//
//	1 / P(w < z < c) + 2 cosh(se c) / M = 1 / share,
//
// with the w of ownMargin and the M of logMoment. The logarithm of the left side rises
// at about the rate min(se, c).
func bestCut(se, share float64) float64 {
	const negligible = 9 // a cut that spends exp(-9) of the share is not worth having
	level := -math.Log(share)
	most := math.Sqrt(2 * (max(level, 0) + negligible))
	var cut float64
	if se*se >= 2*level {
		cut = math.Sqrt(2 * max(level-math.Log(2*se)-logRoot2Pi, leastCut))
	} else if cut = level/se + se/2; cut > most {
		return math.Inf(1)
	}
	for range 2 {
		_, mass := ownMargin(se, cut)
		edge := math.Exp(logEdge(se, cut)) * (1 + math.Exp(-2*se*cut))
		cut = min(max(cut-math.Log((1/mass+edge)*share)/min(se, cut), leastCut), most)
	}
	return cut
}

// margins are a and b at scale 1, padded well beyond their errors of rounding.
func (a allowance) margins(se float64) (own, other float64) {
	pad := func(x float64) float64 { return roundUp(x+1e-6+1e-9*math.Abs(x), 24) }
	if se > 0 {
		own, _ = ownMargin(se, a.cut)
		own = pad(own)
	}
	return own, pad(max(logMoment(se, a.cut)-math.Log(a.share), leastOther))
}

func (d exponential) threshold() float64 { return d.cost }

// certify computes the margins at each band's ends. At a fixed cut both are convex in
// the se, so a straight line between the ends is on the safe side.
func (d exponential) certify(t *table) Certificate {
	c := newCertificate(Exponential, timesUp(d.scale, t.largest), len(t.ses))
	scale := c.Scale / t.largest
	type line struct{ own, other, ownRise, otherRise, cut float64 }
	lines := make([]line, len(t.bands))
	for k, class := range t.classes {
		a := d.allowances[k]
		for i, b := range t.bands[class.start:class.end] {
			if b.count == 0 {
				continue
			}
			l := line{cut: a.cut}
			l.own, l.other = a.margins(b.least / scale)
			if b.most > b.least {
				own, other := a.margins(b.most / scale)
				l.ownRise, l.otherRise = (own-l.own)/(b.most-b.least), (other-l.other)/(b.most-b.least)
			}
			lines[class.start+i] = l
		}
	}
	for k, se := range t.ses {
		se /= t.largest
		i := t.bandOf(se)
		l, along := lines[i], se-t.bands[i].least
		c.Own[k] = timesUp(l.own+float64(l.ownRise*along), c.Scale)
		c.Other[k] = timesUp(l.other+float64(l.otherRise*along), c.Scale)
		c.Cut[k] = l.cut
	}
	c.Bound = sumBound(len(t.ses), d.budget, func(k int) float64 {
		return 2 * (tail(c.Cut[k]) + math.Exp(logMoment(t.ses[k]/c.Scale, c.Cut[k])-c.Other[k]/c.Scale))
	})
	return c
}
