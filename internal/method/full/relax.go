package full

import (
	"context"
	"math"
)

// relaxation is one unit's upper end, with its block's mean confined to a cell and
// each member's share of that block's LR replaced by a cost that is fixed in advance.
//
// If the mean of a block lies in [c0, c1], its LR is at least the sum of
// w (y-c0)(y-c1), and short of it by at most sum(w) (c1-c0)²/4: the curved costs. They
// are negative inside the cell, so a wide cell takes the flat costs instead, w times
// the squared distance to the cell. A known value at an edge costs 0 either way; that
// is right for the cell on the side to which the other members draw the mean.
type relaxation struct {
	*Solver
	line *line
	unit int

	cell   cell
	curved bool
	fixed  float64 // what the unit and the units inside the cell cost
	credit float64 // the sum of the negative costs, negated

	// lax says that the stacks are out of reach, so that the majorant stands for q.
	lax bool

	lower, upper flank
	window       int      // how many units lie in the cell or were offered to join
	trails       [2]trail // of the last fit's flanks
	inside       []float64
}

// choice is a branch: whether one unit is pulled. It links to the earlier ones.
type choice struct {
	earlier *choice
	unit    int // as the upper flank numbers it
	pulled  bool
}

// fit is a minimiser of the relaxation for one reward. Its hypothesis has an LR
// that exceeds q by excess + slack + shortfall.
type fit struct {
	rank      int
	excess    float64 // relaxed cost, over what is allowed
	slack     float64 // what the majorant allows beyond q
	shortfall float64 // of the fixed costs, against the block's LR
	margin    float64 // bounds the rounding error
	pulls     float64 // what the pulled units cost
	members   []int32 // of the unit's block
}

func (r *relaxation) reset(side Side, unit int) {
	r.line, r.unit, r.lax = r.lines[side], unit, r.tied
	r.lower.reset(r.lines[side], unit)
	r.upper.reset(r.lines[1-side], r.n-1-unit)
}

// enter moves to a cell, and reports whether the unit can afford to go there.
func (r *relaxation) enter(c cell) bool {
	l := r.line
	r.cell, r.lower.end, r.upper.end = c, c.low+1, r.n-c.high

	var d float64
	if r.unit <= c.low {
		d = l.distance(r.unit, c.low) + c.below
	} else if r.unit >= c.high {
		d = l.distance(c.high, r.unit) + c.above
	}
	flat, gain := l.weigh(r.unit, d*d), l.weigh(r.unit, d*c.width)

	// The pulled units balance this one, so they gain about as much from curved costs.
	most := min(2*gain+r.price, r.limit[r.n-1])
	r.credit = r.creditUpTo(most)
	if r.curved = r.credit <= most; r.curved {
		r.fixed = flat + gain - r.credit
	} else {
		r.fixed, r.credit = flat, 0
	}
	return r.fixed+r.credit <= r.budget()
}

// creditUpTo is the credit of the cell's curved costs, or some number over most.
func (r *relaxation) creditUpTo(most float64) (credit float64) {
	l, c := r.line, r.cell
	fromLow, toHigh := 0.0, 0.0
	for k := c.low + 1; k < c.high; k++ {
		fromLow += l.gap[k]
		r.inside[k] = fromLow
		// This rough sum spares a wide cell the walk through all its units.
		if credit += l.weigh(k, fromLow*max(c.width-fromLow, 0)); credit > 2*most {
			return credit
		}
	}
	credit = 0
	for k := c.high - 1; k > c.low; k-- {
		toHigh += l.gap[k+1]
		credit += l.weigh(k, r.inside[k]*toHigh)
	}
	return credit
}

// reach extends both detours to the cell, and reports whether it did before ctx ended.
func (r *relaxation) reach(ctx context.Context) bool {
	return r.lower.extend(ctx, r.lower.end) && r.upper.extend(ctx, r.upper.end)
}

// budget is more than any one unit can pay for joining.
func (r *relaxation) budget() float64 {
	most := r.limit[r.n-1] + r.credit
	return most + rounding(r.n, most)
}

// width is the cell's width as the costs of joining see it.
func (r *relaxation) width() float64 {
	if r.curved {
		return r.cell.width
	}
	return 0
}

// solve minimises cost + price*blocks - reward*rank or, if exact, the same with q in
// place of the majorant. It returns false if the choices cannot be afforded, if ctx ends,
// or if the stacks outgrow their cap, which makes the relaxation lax.
func (r *relaxation) solve(ctx context.Context, f *fit, reward float64, choices *choice, exact bool) bool {
	if !r.offer(reward, 0, choices) {
		return false
	}
	upper, ok := r.upper.best(ctx)
	if !ok {
		return false
	}
	if r.assess(f, reward, r.lower.bestUnrewarded(), upper); r.lax {
		f.slack = 0
	}
	if !exact || f.slack <= f.margin {
		return true
	}
	// Whatever beats this fit against q is within its slack of it against the majorant.
	leeway := f.slack + f.margin
	r.offer(reward, leeway, choices)
	for _, side := range []*flank{&r.lower, &r.upper} {
		stored := side.checkpointsFor(ctx, r.price, leeway, r.marks.line)
		if stored == nil || !side.bestByBlocks(ctx, stored, leeway, r.marks.flank) {
			r.lax = ctx.Err() == nil
			return false
		}
	}
	lower, upper := r.bestPair(&r.lower.stack, &r.upper.stack)
	r.assess(f, reward, lower, upper)
	f.excess, f.slack, f.margin = f.excess+f.slack, 0, f.margin+rounding(r.n, leeway)
	return true
}

// bestPair picks the path from each flank that together leave the least LR - q.
func (r *relaxation) bestPair(below, above *stack) (lower, upper path) {
	least := math.Inf(1)
	for j := range below.layers {
		for k := range above.layers {
			if cost := below.layers[j].best.cost + above.layers[k].best.cost; cost < least {
				if cost += r.slack(below.fewest + j + 1 + above.fewest + k); cost < least {
					least, lower, upper = cost, below.layers[j].best, above.layers[k].best
				}
			}
		}
	}
	return lower, upper
}

// offer sets what each unit of the flanks pays for joining.
//
// A choice decides more than its own unit. If a unit is pulled and a nearer, noisier
// one is not, swapping the two costs nothing, so no such hypothesis need be searched.
func (r *relaxation) offer(reward, leeway float64, choices *choice) bool {
	width, budget, f := r.width(), r.budget(), &r.upper
	through := f.end
	for c := choices; c != nil; c = c.earlier {
		through = min(through, c.unit)
	}
	r.lower.offer(r.lower.end, r.cell.below, width, 0, leeway, budget)
	f.offer(through, r.cell.above, width, reward, leeway, budget)
	r.window = r.n - r.lower.from - f.from
	for c := choices; c != nil; c = c.earlier {
		for k := f.from; k < f.end; k++ {
			switch {
			case k == f.absent:
			case c.pulled && k >= c.unit && f.se[k] >= f.se[c.unit]:
				if f.optOut[k] = 0; f.costs[k] > budget {
					return false
				}
			case !c.pulled && k <= c.unit && f.se[k] <= f.se[c.unit]:
				f.optOut[k] = stays
			}
		}
	}
	return true
}

// assess describes the hypothesis made of a path on each flank.
func (r *relaxation) assess(f *fit, reward float64, lower, upper path) {
	r.trails = [2]trail{lower.trail, upper.trail}
	blocksBelow, costBelow := r.lower.follow(lower)
	blocksAbove, costAbove := r.upper.follow(upper)

	block := r.fixed
	f.members, f.rank, f.pulls = append(f.members[:0], int32(r.unit)), r.cell.high, 0
	for k := r.lower.from; k < r.lower.end; k++ {
		if r.lower.joins(k) {
			f.members, block = append(f.members, int32(k)), block+r.lower.costs[k]
		}
	}
	for k := r.cell.low + 1; k < r.cell.high; k++ {
		if k != r.unit {
			f.members = append(f.members, int32(k))
		}
	}
	for k := r.upper.end - 1; k >= r.upper.from; k-- {
		if r.upper.joins(k) {
			f.members, f.pulls = append(f.members, int32(r.n-1-k)), f.pulls+r.upper.costs[k]
			f.rank++
		}
	}
	if r.unit >= r.cell.high {
		f.rank++
	}
	block += f.pulls

	f.excess = costBelow + costAbove + block + r.price - r.intercept
	f.slack = r.slack(blocksBelow + 1 + blocksAbove)
	f.shortfall = r.line.pool(f.members).lr - block
	f.margin = r.margin(block, reward*float64(len(f.members)))
}

// margin bounds the rounding error of a fit's excess, given the cost of its block and the
// rewards. Only the flanks' costs are sums over all the units, and none of those exceeds
// the best clustering of the whole line.
func (r *relaxation) margin(block, rewards float64) float64 {
	near := r.intercept + block + 2*r.credit + rewards
	return min(rounding(r.n, near), rounding(r.window, near)+rounding(r.n, r.whole().cost+2*r.price))
}

// ceiling is the greatest rank that the fit leaves possible. No hypothesis has less
// excess - reward*rank, and an unrejected one has no excess.
func (r *relaxation) ceiling(f *fit, reward float64) int {
	room, most := f.margin-f.excess, float64(r.n)
	if reward >= r.budget() {
		most = 0 // every unit that can be pulled has been
	}
	switch {
	case reward > 0:
		return f.rank + int(max(min(math.Floor(room/reward), most), -float64(r.n)))
	case room < 0:
		return 0
	}
	return r.n
}

// arrange lists the blocks of the last fit in order. Of those that each flank takes from
// its table, it lists at most so many, and gives h the sums of the rest.
func (r *relaxation) arrange(f *fit, h *arrangement, fromTable int) {
	h.clear(r.line)
	from := r.lower.starts(r.trails[0], fromTable, h.cutAt)
	beyond := r.upper.starts(r.trails[1], fromTable, func(k int) { h.cutAt(r.n - k) })
	h.addOutside(from, beyond, r.unit, r.lower.lr(from)+r.upper.lr(beyond), r.lower.prefix(from).blocks+r.upper.prefix(beyond).blocks)
	h.addAround(f.members, from, r.cell.low+1, r.cell.high, r.n-beyond)
}
