package full

import (
	"math"

	"github.com/rankspan/rankspan/internal/method/chain"
)

// line is the sample read in one direction. Every distance along it is a sum of
// gaps or the difference of two estimates, so none suffers cancellation.
type line struct {
	estimate, se []float64 // ascending, on the user's scale

	// These are on the chain's scale.
	chain    chain.Chain
	gap      []float64 // from the unit before
	variance []float64
	weight   []float64 // +Inf for a known value
	noisiest []float64 // the largest variance up to each unit

	prefixes    *table
	checkpoints chan checkpointStore // holds one value, which whoever needs it takes and puts back
}

func newLine(c chain.Chain, unit func(k int) (estimate, se float64)) *line {
	n := c.Len()
	column := func() []float64 { return make([]float64, n) }
	l := &line{chain: c, estimate: column(), se: column(), gap: column(), variance: column(), weight: column(), noisiest: column()}
	l.checkpoints = make(chan checkpointStore, 1)
	l.checkpoints <- checkpointStore{tooWide: math.Inf(1)}
	for k := range n {
		l.estimate[k], l.se[k] = unit(k)
		l.gap[k], l.variance[k], l.weight[k] = c.Gap(k), c.Variance(k), 1/c.Variance(k)
		l.noisiest[k] = max(l.variance[k], l.noisiest[max(k-1, 0)])
	}
	return l
}

// distance is estimate to minus estimate from, for from <= to.
func (l *line) distance(from, to int) float64 {
	return l.chain.Distance(l.estimate[from], l.estimate[to])
}

// weigh is a unit's weight times a squared distance. A known value pays nothing
// where it stands.
func (l *line) weigh(unit int, square float64) float64 {
	if square == 0 {
		return 0
	}
	return l.weight[unit] * square
}

// joinCosts sets costs[k] to w·d·(d+width), where d is unit k's distance to a point
// that lies clearance beyond unit end-1. It works back from there, at least to unit
// through, and returns where it stopped: all earlier units cost over most.
func (l *line) joinCosts(costs []float64, end, through int, clearance, width, most float64) (from int) {
	d := clearance
	for from = end; from > 0; from-- {
		k, square := from-1, d*(d+width)
		if square > most*l.noisiest[k] && k < through {
			break
		}
		costs[k] = l.weigh(k, square)
		d += l.gap[k]
	}
	return from
}
