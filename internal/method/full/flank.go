package full

import "context"

// table holds, at index k, the best clustering of a line's first k units when a
// block costs its LR plus the price.
type table []clustering

type clustering struct {
	cost   float64
	start  int32 // of the last block
	blocks int32
}

func newTable(l *line, price float64) table {
	n := len(l.gap)
	f := flank{line: l, price: price, absent: n, table: make(table, 1, n+1)}
	f.extend(n)
	return f.table
}

// flank is the units on one side of a cell, numbered towards it. Each either joins
// the block in the cell or is clustered with its neighbours.
type flank struct {
	*line
	price  float64
	absent int   // the unit whose end is sought, which no clustering holds
	table  table // without the absent unit, as far as it has been needed

	// The units before from never join, and the flank stops at end. For those between:
	from, end int
	costs     []float64 // of joining
	optOut    []float64 // the same, less any reward; not positive if it must join

	sweeper
	single layer
	stack  stack
}

func newFlank(n int, price float64) flank {
	return flank{price: price, table: make(table, 0, n+1), costs: make([]float64, n), optOut: make([]float64, n)}
}

func (f *flank) reset(l *line, absent int) {
	f.line, f.absent = l, absent
	f.table = append(f.table[:0], l.prefixes[:absent+1]...)
}

// extend makes the table cover the first end units. It leaves the single layer as a
// sweep of those units would.
func (f *flank) extend(end int) {
	f.restart(nil)
	f.single.reset(path{})
	gap := 0.0
	// The start of the last block never moves back, so earlier units need no replay.
	for k := int(f.table[min(end, len(f.table)-1)].start); k < end; k++ {
		next := f.table[k]
		if gap += f.gap[k]; k != f.absent {
			opening := path{next.cost + f.price, ^trail(k)}
			f.step(&f.single, arrival{int32(k), gap, f.variance[k], stays}, opening, opening.cost)
			start := f.at(f.single.best.trail).unit
			next, gap = clustering{f.single.best.cost, start, f.table[start].blocks + 1}, 0
		}
		if k+1 == len(f.table) {
			f.table = append(f.table, next)
		}
	}
	f.single.best = path{f.table[end].cost, ^trail(end)}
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

// arrivals visits the units from first on that a clustering may hold.
func (f *flank) arrivals(first int, visit func(arrival)) {
	gap := 0.0
	if first > 0 && first-1 == f.absent {
		gap = f.gap[f.absent]
	}
	for k := first; k < f.end; k++ {
		optOut := stays
		if k >= f.from {
			optOut = f.optOut[k]
		}
		if gap += f.gap[k]; optOut > 0 && k != f.absent {
			visit(arrival{int32(k), gap, f.variance[k], optOut})
			gap = 0
		}
	}
}

// best returns the cheapest path.
func (f *flank) best() path {
	for f.from < f.end && f.optOut[f.from] == stays {
		f.from++
	}
	f.extend(f.from)
	f.arrivals(f.from, func(a arrival) {
		opening := path{f.single.best.cost + f.price, f.single.best.trail}
		f.step(&f.single, a, opening, opening.cost)
	})
	return f.single.best
}

// bestUnrewarded is best where joining earns nothing. Then the units that join are
// the nearest ones, and the table has the rest.
func (f *flank) bestUnrewarded() path {
	if len(f.table) <= f.end {
		f.extend(f.end)
	}
	first, least, joining := f.end, f.table[f.end].cost, 0.0
	for k := f.end - 1; k >= f.from && joining < stays; k-- {
		if k != f.absent {
			joining += f.optOut[k]
		}
		if cost := f.table[k].cost + joining; cost <= least {
			first, least = k, cost
		}
	}
	f.from = first
	return path{f.table[first].cost, ^trail(first)}
}

// bestByBlocks leaves in f.stack the cheapest path for each number of blocks, unless ctx ends.
func (f *flank) bestByBlocks(ctx context.Context, stored *checkpoints, leeway float64) {
	k := min(f.from, f.absent) / stored.every
	f.restart(stored.rows)
	f.stack.copyFrom(&stored.stacks[k])
	f.arrivals(k*stored.every, func(a arrival) {
		if ctx.Err() == nil {
			f.stepStack(&f.stack, a, f.price, leeway)
		}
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
	return blocks + int(f.table[^t].blocks), cost
}

// joins reports whether a unit from f.from on, other than the absent one, joins.
func (f *flank) joins(k int) bool { return f.optOut[k] != stays && k != f.absent }

// starts visits the first unit of each of a trail's blocks.
func (f *flank) starts(t trail, visit func(k int)) {
	for ; t >= 0; t = f.at(t).before {
		if m := f.at(t); m.opens {
			visit(int(m.unit))
		}
	}
	for k := int(^t); k > 0; {
		k = int(f.table[k].start)
		visit(k)
	}
}
