package hypothesis

import (
	"math"
	"slices"
)

// Mixture is the distribution of the LR when all the means are equal, the case
// least favourable to a hypothesis. The fit then has some number of levels l, and
// given that, the LR is chi-square with units - l degrees of freedom.
type Mixture struct {
	units int
	ses   []float64 // of the blocks' means, relative to the largest
}

// Mixture returns the mixture of a valid hypothesis. It depends only on the se.
func (h *Hypothesis) Mixture(ses []float64) Mixture {
	m := Mixture{units: h.Units()}
	groups, _ := h.groups(make([]float64, len(ses)), ses)
	for _, g := range groups {
		m.ses = append(m.ses, g.se)
	}
	if largest := slices.Max(m.ses); largest > 0 {
		for k := range m.ses {
			m.ses[k] /= largest
		}
	}
	return m
}

// Stirling reports whether StirlingWeights are exact: for one block, for two
// unless both are known, and for blocks of equal weight.
func (m Mixture) Stirling() bool {
	const rounding = 1e-12
	return len(m.ses) == 1 || len(m.ses) == 2 && slices.Max(m.ses) > 0 || slices.Min(m.ses) > 1-rounding
}

// StirlingWeights returns the chance of l levels, |s(K, l)| / K! for K blocks, at
// index l-1. It runs Stirling's recurrence on the chances themselves, so nothing
// overflows, and it leaves out the last ones, which underflow.
func (m Mixture) StirlingWeights() []float64 {
	const negligible = 1e-300
	weights := []float64{1}
	for k := 2.0; k <= float64(len(m.ses)); k++ {
		if weights[len(weights)-1] > negligible {
			weights = append(weights, 0)
		}
		fewer := 0.0
		for l, w := range weights {
			weights[l], fewer = (fewer+float64((k-1)*w))/k, w
		}
	}
	return weights
}

// Levels draws the blocks' means about a common one, and returns the number of
// levels in their fit. Normal gives standard normal numbers.
func (m Mixture) Levels(normal func() float64) int {
	groups := make([]group, len(m.ses))
	for k, se := range m.ses {
		groups[k] = group{anchor: se * normal(), se: se}
	}
	return len(pava(groups))
}

// P is the chance of lr or more, given the chance of l levels at weights[l-1].
// If the weights are shares of some draws, spread / sqrt(draws) is its standard error.
func (m Mixture) P(lr float64, weights []float64) (p, spread float64) {
	tails := make([]float64, len(weights))
	for k, w := range weights {
		if w > 0 {
			tails[k] = chiSquareTail(m.units-1-k, lr)
			p += float64(w * tails[k])
		}
	}
	if lr == 0 {
		return 1, 0 // whatever the rounding of the weights
	}
	for k, w := range weights {
		spread += float64(w * (tails[k] - p) * (tails[k] - p))
	}
	return min(p, 1), math.Sqrt(spread)
}
