package ordered

import (
	"context"

	"github.com/rankspan/rankspan/internal/method/chain"
)

// shortBlock is the length up to which trying every start beats a round.
const shortBlock = 12

// clustering is the best way to cut every prefix of a chain into blocks when
// each block costs its LR plus a price. Both slices are indexed by the prefix's
// length, 0..n.
type clustering struct {
	cost   []float64
	blocks []int32
}

// clusterer builds a clustering. Block LRs obey the quadrangle inequality, so
// the start of a prefix's last block never moves back as the prefix grows.
type clusterer struct {
	clustering
	chain  chain.Chain
	window *chain.Window
	price  float64
	starts []int32 // of the last block, for the prefixes of the current round
}

func cluster(ctx context.Context, c chain.Chain, price float64) (clustering, error) {
	n := c.Len()
	k := clusterer{
		clustering: clustering{make([]float64, n+1), make([]int32, n+1)},
		chain:      c, window: chain.NewWindow(c), price: price,
	}
	const pollEvery = 1 << 14
	for done, first, poll := 0, 0, 0; done < n; {
		if done >= poll {
			if err := ctx.Err(); err != nil {
				return clustering{}, err
			}
			poll = done + pollEvery
		}
		if done-first <= shortBlock {
			done++
			var cost float64
			first, cost = c.CheapestBack(k.cost, first, done)
			k.set(done, first, cost)
		} else {
			done, first = k.round(done, first)
		}
	}
	return k.clustering, nil
}

func (k *clusterer) set(end, start int, cost float64) {
	k.cost[end], k.blocks[end] = cost+k.price, k.blocks[start]+1
}

// round extends the solved prefixes beyond pivot, whose last block starts at
// first. It solves some longer prefixes as if their last block began before the
// pivot, and keeps those for which that is true. It returns the new pivot and first.
func (k *clusterer) round(pivot, first int) (int, int) {
	span := min((pivot-first)*2/3, k.chain.Len()-pivot)
	k.window.Move(pivot)
	k.window.Cover(first, pivot+span)
	k.starts = append(k.starts[:0], make([]int32, span)...)
	k.solve(pivot+1, pivot+span, first, pivot-1)

	// If no later start does better for one prefix, none does for a shorter one.
	for ; span > 0; span /= 2 {
		end := pivot + span
		start, cost := k.chain.CheapestBack(k.cost, pivot, end)
		if cost+k.price > k.cost[end] {
			return end, int(k.starts[span-1])
		}
		if span == 1 {
			k.set(end, start, cost)
		}
	}
	return pivot + 1, pivot
}

// solve sets the prefixes low..high from the starts first..last.
func (k *clusterer) solve(low, high, first, last int) {
	for low <= high {
		end := (low + high) / 2
		start, cost := k.window.Cheapest(k.cost, first, last, end)
		k.set(end, start, cost)
		k.starts[end-k.window.Pivot()-1] = int32(start)
		k.solve(low, end-1, first, start)
		low, first = end+1, start
	}
}
