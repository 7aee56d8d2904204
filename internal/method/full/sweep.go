package full

import "math"

// pad widens a piece's levels by more than their rounding error, relative to their
// distance from the last unit. Too wide a piece only costs time.
const pad = 0x1p-34

// stays is the cost of opting out for a unit that may not.
var stays = math.Inf(1)

// path is a way to cluster the units so far.
type path struct {
	cost  float64
	trail trail
}

// piece is a path whose last block can still take units. With that block at level x,
// measured forward from the last unit, it costs cost + (x+behind)²/variance.
type piece struct {
	path
	behind, variance float64
	from, to         float64 // the levels at which it may be the best piece
}

// layer is the lower envelope of some paths, as a function of the last block's level.
type layer struct {
	pieces []piece
	best   path
	lead   float64 // how far the cheapest piece's mean lies behind the last unit
}

func (y *layer) reset(best path) { y.pieces, y.best = y.pieces[:0], best }

// arrival is the next unit of a sweep.
type arrival struct {
	unit          int32
	gap, variance float64
	// optOut is positive. Costs are counted from every unit having opted out that
	// may, so one that stays earns it back.
	optOut float64
}

// sweeper clusters units in order, by functional pruning. A piece's cost is always
// that of a real clustering; its levels only decide which pieces are worth keeping.
type sweeper struct {
	journal
	scratch []piece
}

// step adds a unit to a layer. The unit may open a block after the path opening,
// whose cost includes that block's price. Paths dearer than ceiling are dropped.
func (w *sweeper) step(y *layer, a arrival, opening path, ceiling float64) {
	frontier := y.prune(min(opening.cost, ceiling), a.gap) - a.gap
	opens := opening.cost <= ceiling
	if a.optOut == stays {
		y.best.cost = math.Inf(1)
		for k := range y.pieces {
			y.pieces[k].take(a.variance)
		}
		if opens {
			opened := path{opening.cost, w.mark(opening.trail, a.unit, true)}
			y.pieces = append(y.pieces, piece{opened, 0, a.variance, frontier, math.Inf(1)})
		}
	} else {
		radius := math.Sqrt(a.optOut * a.variance)
		w.divide(y, a, radius)
		if opens && frontier < radius {
			opened := path{opening.cost - a.optOut, w.mark(opening.trail, a.unit, true)}
			y.pieces = append(y.pieces, piece{opened, 0, a.variance, frontier, radius})
		}
	}
	cheapest := path{cost: math.Inf(1)}
	for k := range y.pieces {
		if p := &y.pieces[k]; p.cost < cheapest.cost {
			cheapest, y.lead = p.path, p.behind
		}
	}
	if cheapest.cost < y.best.cost {
		y.best = cheapest
	}
}

// prune keeps the levels at which a piece costs at most limit, and moves the origin
// forward by gap. It returns the foremost level kept, from the old origin.
//
// All later units lie ahead, so a level is no use if one ahead of it is as cheap.
// That rules out the levels behind a piece's own mean or the cheapest piece's, and
// for a new block those behind the frontier.
func (y *layer) prune(limit, gap float64) (frontier float64) {
	frontier = math.Inf(-1)
	kept := 0
	for k := range y.pieces {
		p := &y.pieces[k]
		room := limit - p.cost
		if room < 0 {
			continue
		}
		from, to, front := p.from, p.to, p.to
		rear := p.behind
		if y.lead < rear {
			rear = y.lead
		}
		if rear *= -(1 + pad); rear > from {
			from = rear
		}
		if ahead := to + p.behind; ahead > 0 && ahead*ahead > room*p.variance {
			reach := math.Sqrt(room * p.variance)
			front = reach - p.behind
			if padded := front + pad*(reach+p.behind); padded < to {
				to = padded
			}
		}
		if from > to {
			continue
		}
		if front > frontier {
			frontier = front
		}
		y.pieces[kept] = piece{p.path, p.behind + gap, p.variance, from - gap, to - gap}
		kept++
	}
	y.pieces = y.pieces[:kept]
	return frontier
}

// divide cuts each piece where the unit would rather opt out: at the levels more
// than radius away.
func (w *sweeper) divide(y *layer, a arrival, radius float64) {
	parts := w.scratch[:0]
	for _, p := range y.pieces {
		behind, ahead := p.from < -radius, p.to > radius
		if behind && p.to <= -radius || ahead && p.from >= radius {
			parts = append(parts, p)
			continue
		}
		if behind {
			parts = append(parts, piece{p.path, p.behind, p.variance, p.from, -radius})
			p.from = -radius
		}
		if ahead {
			parts = append(parts, piece{p.path, p.behind, p.variance, radius, p.to})
			p.to = radius
		}
		p.take(a.variance)
		p.path = path{p.cost - a.optOut, w.mark(p.trail, a.unit, false)}
		parts = append(parts, p)
	}
	y.pieces, w.scratch = parts, y.pieces
}

// take pools the unit at the origin with the piece's last block.
func (p *piece) take(variance float64) {
	total := p.variance + variance
	if total == 0 {
		if p.behind > 0 {
			p.cost = math.Inf(1) // two different known values
		}
		return
	}
	inverse := 1 / total
	kept := variance * inverse
	p.cost += p.behind * p.behind * inverse
	p.behind *= kept
	p.variance *= kept
}
