package pairwise

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
)

// model is everything that the distribution under equal means depends on.
type model struct {
	settings
	se []float64 // by slot
}

type settings struct {
	alpha                 float64
	seed                  uint64
	draws                 int
	integrated, simulated bool // step-down with equal se is both
}

// null is what is known of the maximum over all pairs under equal means. It is immutable.
type null struct {
	model
	tukey Critical
	rank  int       // a step's critical value is the rank-th largest maximum
	tail  []maximum // the largest maxima, in descending order
	floor float64   // no draw outside the tail has a larger square
}

func newNull(ctx context.Context, m model, threads int) (*null, error) {
	n := &null{model: m}
	if m.simulated {
		if err := n.simulate(ctx, threads); err != nil {
			return nil, err
		}
	}
	n.conclude()
	return n, nil
}

// conclude sets Tukey's critical value and the rank, once the tail is known.
func (n *null) conclude() {
	if !n.integrated {
		n.rank = testRank(n.alpha, n.draws)
		n.tukey = n.estimate(func(k int) float64 { return n.tail[k].square }, n.rankError())
		return
	}
	if len(n.se) > 1 {
		n.tukey.Value = rangeCritical(len(n.se), n.alpha)
	}
	// Capping an independent Monte Carlo test by the integrated value would exceed
	// alpha. So the rank is the number of maxima beyond that value. Let K be that
	// number with the data's own noise counted as one more draw. Whether a true pair
	// beats the cap or the rank-th largest maximum, the data are among the K largest
	// of draws+1 exchangeable ones, and E K / (draws+1) is exactly alpha.
	for n.rank < len(n.tail) && math.Sqrt(n.tail[n.rank].square) > n.tukey.Value {
		n.rank++
	}
}

// trim keeps the largest maxima of the tail, and raises the floor to the least of them.
func (n *null) trim() {
	size := n.tailSize()
	slices.SortFunc(n.tail, func(a, b maximum) int { return cmp.Compare(b.square, a.square) })
	if n.tail = n.tail[:size]; size < n.draws {
		n.floor = n.tail[size-1].square
	}
}

// tailSize is how many draws to keep. A pair and its reverse are equally likely to
// attain a maximum, and step-down settles at most one of them, so it needs about
// twice the test's rank. The excess makes running short all but impossible, and
// running short only stops the critical value at the floor, on the safe side.
func (m model) tailSize() int {
	rank := testRank(m.alpha, m.draws)
	return min(2*rank+int(32*math.Sqrt(float64(rank)))+64, m.draws)
}

// simulate sets the tail and the floor. The order in which batches arrive decides
// only which of the draws that tie with the floor are kept, and those are alike to a step.
func (n *null) simulate(ctx context.Context, threads int) error {
	size := n.tailSize()
	n.tail = make([]maximum, 0, 2*size)
	var mu sync.Mutex
	err := newCrew(n.model, threads).each(ctx, n.draws, func(d *drawer, start, end int) {
		mu.Lock()
		floor := n.floor
		mu.Unlock()
		var found []maximum
		for draw := start; draw < end; draw++ {
			d.begin(uint32(draw))
			if m := d.maximum(floor, settledNone); m.square > floor || floor == 0 {
				found = append(found, m)
			}
		}
		mu.Lock()
		defer mu.Unlock()
		for _, m := range found {
			if n.tail = append(n.tail, m); len(n.tail) == 2*size {
				n.trim()
			}
		}
	})
	if err == nil {
		n.trim()
	}
	return err
}

// rankError is the standard deviation of the number of draws beyond the true quantile.
func (m model) rankError() float64 { return math.Sqrt(float64(m.draws) * m.alpha * (1 - m.alpha)) }

// window is the indexes, in descending order of the maxima, that estimate reads:
// two standard deviations on each side of the rank.
func (n *null) window() (first, last int) {
	reach := int(2*n.rankError()) + 1
	return max(n.rank-1-reach, 0), min(n.rank-1+reach, len(n.tail)-1)
}

// estimate reads a critical value from squared maxima in descending order. The
// spacing of the maxima around it turns an error in ranks into one in the value.
func (n *null) estimate(square func(k int) float64, rankError float64) Critical {
	first, last := n.window()
	spacing := (math.Sqrt(square(first)) - math.Sqrt(square(last))) / float64(last-first)
	return Critical{math.Sqrt(square(n.rank - 1)), spacing * rankError, n.draws}
}
