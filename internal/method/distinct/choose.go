package distinct

import (
	"math"
	"slices"
)

// spent is the part of alpha that the search may use. The rest absorbs rounding, here
// and in whoever recomputes the bound.
const spent = 1 - 1e-4

// Choose finds narrow margins whose bound is at most alpha. They depend only on alpha
// and the multiset of se, and equal se get equal numbers. The se must be ones that
// lr.NewSample takes, and alpha from 1e-100 to below 1.
//
// ok is false where step-down Tukey should run instead: its thresholds are no larger, and
// it can run at its default draws. The certificate is valid either way, unless an se is
// so near the largest float64 that a margin overflows, which Check reports.
func Choose(ses []float64, alpha float64) (c Certificate, ok bool) {
	if slices.Max(ses) == 0 {
		c = newCertificate(Normal, 0, len(ses))
		for k := range c.Cut {
			c.Cut[k] = math.Inf(1)
		}
		return c, false
	}
	t := newTable(ses)
	var best design = newNormal(t, alpha*spent)
	if e := newExponential(t, alpha*spent); e.threshold() < best.threshold() {
		best = e
	}
	c = best.certify(t)
	if !t.stepdownRuns(alpha) {
		return c, true
	}
	return c, t.n > 1 && t.tukeyTail(best.threshold()) > alpha && c.Check(ses, alpha) == nil
}

// design is the choices made for one shape.
type design interface {
	// threshold is the critical value at which Tukey's margins would cost as much.
	threshold() float64
	// certify gives each unit its numbers.
	certify(t *table) Certificate
}

func newCertificate(shape Shape, scale float64, n int) Certificate {
	return Certificate{Shape: shape, Scale: scale, Own: make([]float64, n), Other: make([]float64, n), Cut: make([]float64, n)}
}

// sumBound adds the terms of n units, which come to about budget at most. It rounds
// each up to a whole number of small steps, so their order does not matter.
func sumBound(n int, budget float64, term func(k int) float64) float64 {
	const steps = 1 << 60 // in the budget
	var sum uint64
	for k := range n {
		part := term(k) / budget
		if !(part <= 2) || sum > 2*steps {
			return math.Inf(1)
		}
		sum += uint64(math.Ceil(part * steps))
	}
	return roundUp(float64(sum)/steps*budget*(1+1e-9), 24)
}
