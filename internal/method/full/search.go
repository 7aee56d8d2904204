package full

import (
	"context"
	"math"
	"slices"
	"sort"
)

// These two steer the search and never change its answer.
const (
	firstReward = 4 // in prices
	// A cell is split without tuning its reward further once a fit's excess is within
	// this many times its shortfall.
	splitWithin = 2
)

// node is a part of the hypotheses that one end's search has yet to rule out.
type node struct {
	cell    cell
	choices *choice
	sifted  bool    // screens have done what they can
	exact   bool    // the majorant is too coarse here
	reward  float64 // to try next
	goal    int     // no hypothesis here gives a greater rank
}

// settle searches for the greatest rank of a unit on one side's line, always in the
// node that promises most. It returns the greatest rank that it has not ruled out.
func (s *Search) settle(ctx context.Context, side Side, unit int) int {
	s.side, s.undecided, s.conceded, s.queue = side, 0, 0, s.queue[:0]
	s.reset(side, unit)
	// A block of its own would cost the unit no more than the price.
	most := s.spare + s.price
	for _, c := range s.line.around(unit, most+rounding(s.n, most)) {
		s.push(node{cell: c, reward: min(firstReward*s.price, s.limit[s.n-1]), goal: int(s.allowed[side][unit])})
	}
	for s.promised() > s.found() && ctx.Err() == nil {
		last := len(s.queue) - 1
		next := s.queue[last]
		s.queue = s.queue[:last]
		s.explore(ctx, next)
	}
	return max(s.promised(), s.found(), s.undecided)
}

// found is the greatest rank that has a witness or was conceded.
func (s *Search) found() int { return max(int(s.reached[s.side][s.unit]), s.conceded) }

// promised is the greatest goal in the queue.
func (s *Search) promised() int {
	if len(s.queue) == 0 {
		return 0
	}
	return s.queue[len(s.queue)-1].goal
}

// push queues a node ahead of its equals, so that the search dives.
func (s *Search) push(n node) {
	k := sort.Search(len(s.queue), func(k int) bool { return s.queue[k].goal > n.goal })
	s.queue = slices.Insert(s.queue, k, n)
}

// explore tunes a node's reward until the node is ruled out, must be divided, or
// no longer promises most.
func (s *Search) explore(ctx context.Context, n node) {
	if !s.enter(n.cell) {
		return
	}
	if !s.reach(ctx) {
		s.push(n)
		return
	}
	if !n.sifted && !s.sift(&n) {
		return
	}
	b, f, wasLax := &s.bracket, &s.fit, s.lax
	b.reset()
	for s.solve(ctx, f, n.reward, n.choices, n.exact) {
		n.goal = min(n.goal, s.ceiling(f, n.reward))
		if f.rank > s.found() && f.excess+f.slack+f.shortfall <= f.margin {
			s.propose(f)
		}
		if n.goal <= s.found() {
			return
		}
		if ctx.Err() != nil {
			break
		}
		stalled := b.add(f)
		if f.shortfall > f.margin && math.Abs(f.excess) <= splitWithin*f.shortfall {
			s.split(n) // the cell is further off than the reward
			return
		}
		if s.divide(n, stalled) {
			return
		}
		n.reward = min(b.nextReward(n.reward, s.price), s.budget())
		if n.goal < s.promised() {
			s.push(n)
			return
		}
	}
	if ctx.Err() != nil || s.lax != wasLax {
		s.push(n) // it is not ruled out
	}
}

// propose admits a fit's hypothesis if it is unrejected. A lax search concedes its rank if
// the majorant does not reject it.
func (s *Search) propose(f *fit) {
	h := &s.witness
	// The unit's block may be out of order, so it needs a neighbour on each side that it is not pooled with.
	if s.arrange(f, h, 2); !h.encloses(s.unit) {
		s.arrange(f, h, s.n)
	}
	if s.lax && h.lr() <= s.intercept-s.price*float64(h.size()) {
		s.conceded = max(s.conceded, h.rank(s.unit))
	}
	if !s.tied && s.admit() && s.onWitness != nil {
		s.onWitness()
	}
}

// divide replaces a node by tighter ones if no reward can lower its goal, and reports
// whether it did. It tightens whatever keeps the bracket's fits from being a witness.
func (s *Search) divide(n node, stalled bool) bool {
	b := &s.bracket
	f, ok := b.at(n.goal)
	if !ok || f.excess > f.margin && !stalled {
		return false
	}
	mixed := b.under.rank < n.goal
	loose := !mixed || f.excess+f.slack+f.shortfall > f.margin
	switch {
	case loose && !n.exact && f.slack > max(f.margin, f.shortfall):
		n.exact = true
		s.push(n)
	case loose && (f.shortfall > f.margin || !s.curved):
		s.split(n)
	case !mixed:
		// Only rounding lies between this fit and a witness. The outer bound keeps it.
		s.undecided = max(s.undecided, n.goal)
	case stalled:
		unit, earlier := s.n-1-b.disputed(n.cell.high), n.choices
		for _, pulled := range []bool{false, true} {
			n.choices = &choice{earlier, unit, pulled}
			s.push(n)
		}
	default:
		return false
	}
	return true
}

func (s *Search) split(n node) {
	upper := n
	n.cell, upper.cell = s.line.halve(n.cell)
	s.push(n)
	s.push(upper)
}
