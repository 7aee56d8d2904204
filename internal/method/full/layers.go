package full

import (
	"context"
	"math"
	"slices"
)

// stack is a sweep that keeps the paths with different numbers of blocks apart, so
// that q itself can judge them. It may lose a path that costs over some leeway more
// than the cheapest, or that has more blocks than another for no less LR.
type stack struct {
	fewest int // blocks, in the first layer
	layers []layer
	least  float64 // of the layers' best costs
}

var noPath = path{cost: math.Inf(1)}

// grow adds an empty layer, reusing the memory of one that was dropped.
func (s *stack) grow(best path) *layer {
	s.layers = slices.Grow(s.layers, 1)[:len(s.layers)+1]
	top := &s.layers[len(s.layers)-1]
	top.reset(best)
	return top
}

func (s *stack) copyFrom(other *stack) {
	s.fewest, s.layers, s.least = other.fewest, slices.Grow(s.layers[:0], len(other.layers)), other.least
	for _, y := range other.layers {
		top := s.grow(y.best)
		top.pieces, top.lead = append(top.pieces, y.pieces...), y.lead
	}
}

// stepStack adds a unit to every layer. A block opens after the best path of the layer below.
func (w *sweeper) stepStack(s *stack, a arrival, price, leeway float64) {
	ceiling := s.least + leeway + price
	s.grow(noPath)
	s.least = math.Inf(1)
	for k := len(s.layers) - 1; k >= 0; k-- {
		opening := noPath
		if k > 0 {
			opening = path{s.layers[k-1].best.cost + price, s.layers[k-1].best.trail}
		}
		w.step(&s.layers[k], a, opening, ceiling)
		s.least = min(s.least, s.layers[k].best.cost)
	}
	w.seal()
	spent := func(k int) bool { return len(s.layers[k].pieces) == 0 && s.layers[k].best.cost > s.least+leeway }
	for spent(len(s.layers) - 1) {
		s.layers = s.layers[:len(s.layers)-1]
	}
	for spent(0) {
		first := s.layers[0]
		last := copy(s.layers, s.layers[1:])
		s.layers[last], s.layers = first, s.layers[:last]
		s.fewest++
	}
}

// checkpoints are the stacks of one sweep of a whole line, from which any flank on that
// line can resume. They are immutable.
type checkpoints struct {
	leeway float64
	every  int
	stacks []stack // stacks[k] is of the first k*every units
	rows   []row
}

// newCheckpoints returns nil if ctx ends, or if they need more than so many marks. Where costs
// are tied, a stack can have a layer for every other unit, so it is stored only so often.
func newCheckpoints(ctx context.Context, l *line, price, leeway float64, marks int) *checkpoints {
	const leastApart, mostStored = 8, 128
	var w sweeper
	var s stack
	s.grow(path{0, ^trail(0)})
	every := max(leastApart, len(l.gap)/mostStored)
	c := &checkpoints{leeway: leeway, every: every, stacks: make([]stack, len(l.gap)/every+1)}
	for stored := range c.stacks {
		for k := max(stored-1, 0) * every; k < stored*every; k++ {
			if ctx.Err() != nil || int(w.sealed) > marks {
				return nil
			}
			w.stepStack(&s, arrival{int32(k), l.gap[k], l.variance[k], stays}, price, leeway)
		}
		c.stacks[stored].copyFrom(&s)
	}
	c.rows = w.rows
	return c
}

// checkpointStore is the latest checkpoints of a line.
type checkpointStore struct {
	built   *checkpoints
	tooWide float64 // a leeway that outgrew the cap
}

// checkpointsFor builds the line's checkpoints when they are first needed, which for
// most tables is never, and again when more leeway is. It returns nil as newCheckpoints does.
func (l *line) checkpointsFor(ctx context.Context, price, leeway float64, marks int) *checkpoints {
	var store checkpointStore
	select {
	case <-ctx.Done():
		return nil
	case store = <-l.checkpoints:
	}
	defer func() { l.checkpoints <- store }()
	if store.built != nil && store.built.leeway >= leeway {
		return store.built
	}
	// A power of two makes the rebuilds few, whether they fit or not.
	if leeway = math.Ldexp(1, math.Ilogb(leeway)+2); leeway >= store.tooWide {
		return nil
	}
	store.built = nil // so that the two are not held at once
	if store.built = newCheckpoints(ctx, l, price, leeway, marks); store.built == nil && ctx.Err() == nil {
		store.tooWide = leeway
	}
	return store.built
}
