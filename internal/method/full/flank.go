package full

import "context"

// flank is the units on one side of a cell, numbered towards it. Each either joins
// the block in the cell or is clustered with its neighbours.
type flank struct {
	detour // without the unit whose end is sought

	// The units before from never join, and the flank stops at end. For those between:
	from, end int
	costs     []float64 // of joining
	optOut    []float64 // the same, less any reward; not positive if it must join

	stack stack
}

func newFlank(n int, price float64) flank {
	return flank{detour: detour{price: price}, costs: make([]float64, n), optOut: make([]float64, n)}
}

// offer lets the units up to f.end join at their cost less the reward. It leaves out
// those that cost over budget, or would lose over leeway against a block of their own.
func (f *flank) offer(through int, clearance, width, reward, leeway, budget float64) {
	most := min(reward+f.price+leeway, budget)
	f.from = f.joinCosts(f.costs, f.end, through, clearance, width, most)
	for k := f.from; k < f.end; k++ {
		if f.optOut[k] = f.costs[k] - reward; f.costs[k] > most {
			f.optOut[k] = stays
		}
	}
}

// arrivals visits the units from first on that a clustering may hold. It reports
// whether it got through them before ctx ended or visit refused.
func (f *flank) arrivals(ctx context.Context, first int, visit func(arrival) bool) bool {
	gap := 0.0
	if first > 0 && first-1 == f.absent {
		gap = f.gap[f.absent]
	}
	for k := first; k < f.end; k++ {
		optOut := stays
		if k >= f.from {
			optOut = f.optOut[k]
		}
		if k%pollUnits == 0 && ctx.Err() != nil {
			return false
		}
		if gap += f.gap[k]; optOut > 0 && k != f.absent {
			if !visit(arrival{int32(k), gap, f.variance[k], optOut}) {
				return false
			}
			gap = 0
		}
	}
	return true
}

// best returns the cheapest path, unless ctx ends.
func (f *flank) best(ctx context.Context) (cheapest path, ok bool) {
	for f.from < f.end && f.optOut[f.from] == stays {
		f.from++
	}
	ok = f.resume(ctx, f.from) && f.arrivals(ctx, f.from, func(a arrival) bool {
		opening := path{f.single.best.cost + f.price, f.single.best.trail}
		f.step(&f.single, a, opening, opening.cost)
		return true
	})
	return f.single.best, ok
}

// bestUnrewarded is best where joining earns nothing. Then the units that join are
// the nearest ones, and the table has the rest.
func (f *flank) bestUnrewarded() path {
	first, least, joining := f.end, f.prefix(f.end).cost, 0.0
	for k := f.end - 1; k >= f.from && joining < stays; k-- {
		if k != f.absent {
			joining += f.optOut[k]
		}
		if cost := f.prefix(k).cost + joining; cost <= least {
			first, least = k, cost
		}
	}
	f.from = first
	return path{f.prefix(first).cost, ^trail(first)}
}

// bestByBlocks leaves in f.stack the cheapest path for each number of blocks. It reports
// whether it did before ctx ended, and with at most so many marks.
func (f *flank) bestByBlocks(ctx context.Context, stored *checkpoints, leeway float64, marks int) bool {
	k := min(f.from, f.absent) / stored.every
	f.restart(stored.rows)
	f.stack.copyFrom(&stored.stacks[k])
	inherited := f.sealed
	return f.arrivals(ctx, k*stored.every, func(a arrival) bool {
		f.stepStack(&f.stack, a, f.price, leeway)
		return int(f.sealed-inherited) <= marks
	})
}

// follow commits to a path: afterwards, the units that join are those that joins
// reports. It returns the blocks' number, and their LR plus their price.
func (f *flank) follow(p path) (blocks int, cost float64) {
	t, cost := p.trail, p.cost
	for ; t >= 0; t = f.at(t).before {
		m := f.at(t)
		if m.opens {
			blocks++
		}
		if k := int(m.unit); k >= f.from && f.optOut[k] != stays {
			cost += f.optOut[k]
			f.optOut[k] = stays
		}
	}
	return blocks + int(f.prefix(int(^t)).blocks), cost
}

// joins reports whether a unit from f.from on, other than the absent one, joins.
func (f *flank) joins(k int) bool { return f.optOut[k] != stays && k != f.absent }

// starts visits the first unit of each of a trail's blocks, from the last back. Of the
// blocks that come from the table it takes at most so many. It returns where it stopped.
func (f *flank) starts(t trail, fromTable int, visit func(k int)) int {
	for ; t >= 0; t = f.at(t).before {
		if m := f.at(t); m.opens {
			visit(int(m.unit))
		}
	}
	k := int(^t)
	for ; k > 0 && fromTable > 0; fromTable-- {
		k = int(f.prefix(k).start)
		visit(k)
	}
	return k
}
