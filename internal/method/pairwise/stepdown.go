package pairwise

import (
	"context"
	"math"
	"slices"
)

// refresher makes each of some maxima that of its draw over the pairs that c leaves unsettled, or the floor.
type refresher func(maxima []maximum, c float64) error

// stepDown lowers Tukey's critical value until it stops falling.
//
// Every step uses the same draws, so a draw's maximum can only fall, and it falls
// only when the pair that attains it is settled.
func stepDown(n *null, refresh refresher) (Critical, error) {
	critical := n.tukey
	if n.rank == 0 {
		return critical, nil
	}
	d := descent{null: n, refresh: refresh}
	for {
		next, err := d.step(critical.Value)
		if err != nil || next.Value >= critical.Value {
			return critical, err
		}
		critical = next
	}
}

// descent is the state of a step-down.
type descent struct {
	null    *null
	refresh refresher
	// maxima[k] is the maximum of the draw null.tail[k] over the pairs not settled,
	// or the floor. It covers only as much of the tail as the steps have needed.
	maxima []maximum
}

// step returns the critical value for the pairs that c leaves unsettled.
func (d *descent) step(c float64) (Critical, error) {
	tail := d.null.tail
	_, last := d.null.window()
	for fresh := 0; ; {
		if err := d.refresh(d.maxima[fresh:], c); err != nil {
			return Critical{}, err
		}
		if fresh = len(d.maxima); fresh == len(tail) {
			break
		}
		// No draw still to come can pass tail[fresh].
		missing := last + 1 - countFrom(d.maxima, tail[fresh].square)
		if missing <= 0 {
			break
		}
		d.maxima = append(d.maxima, tail[fresh:min(fresh+max(missing, last/16), len(tail))]...)
	}
	squares := make([]float64, len(d.maxima))
	for k, m := range d.maxima {
		squares[k] = m.square
	}
	slices.Sort(squares)
	slices.Reverse(squares)
	return d.null.estimate(func(k int) float64 { return squares[k] }, d.rankError(squares[d.null.rank-1])), nil
}

// redrawing refreshes by making again the draws whose pair is settled.
func redrawing(ctx context.Context, t *table, n *null, threads int) refresher {
	crew := newCrew(n.model, threads)
	return func(maxima []maximum, c float64) error {
		settled := func(p pair) bool { return t.settled(p, c) }
		return crew.each(ctx, len(maxima), func(drawer *drawer, start, end int) {
			for k := start; k < end; k++ {
				if settled(maxima[k].pair) {
					drawer.begin(maxima[k].draw)
					maxima[k] = drawer.maximum(n.floor, settled)
				}
			}
		})
	}
}

// rankError is the standard deviation, in ranks, of the critical value with this
// square. Where the rank was counted at the integrated value, the error comes only
// from the draws that have left the top ranks and from as many that have entered.
func (d *descent) rankError(square float64) float64 {
	if !d.null.integrated {
		return d.null.rankError()
	}
	left := d.null.rank - countFrom(d.maxima[:d.null.rank], square)
	return math.Sqrt(float64(2 * max(left, 1)))
}

// countFrom is the number of maxima with at least this square.
func countFrom(maxima []maximum, square float64) int {
	count := 0
	for _, m := range maxima {
		if m.square >= square {
			count++
		}
	}
	return count
}
