package full

import "math"

// screening is a fit whose flanks pay nothing for the units near enough to join. Fewer
// units never cost more to cluster, so it bounds the rank as a fit does.
type screening struct {
	fit
	blur   float64 // what the clustering of those units costs in the tables
	weight float64 // of the pulled units
}

// screen takes one pass over the units that may be pulled.
func (r *relaxation) screen(reward float64) (s screening) {
	width, budget := r.width(), r.budget()
	lower, upper := &r.lower, &r.upper
	below := lower.joinCosts(lower.costs, lower.end, lower.end, r.cell.below, width, min(r.price, budget))
	above := upper.joinCosts(upper.costs, upper.end, upper.end, r.cell.above, width, min(reward+r.price, budget))
	upper.costs[upper.absent] = stays
	pulled, weights := 0, upper.weight[above:upper.end]
	for k, cost := range upper.costs[above:upper.end] {
		if cost <= reward {
			pulled, s.pulls, s.weight = pulled+1, s.pulls+cost, s.weight+weights[k]
		}
	}
	if s.rank = r.cell.high + pulled; r.unit >= r.cell.high {
		s.rank++
	}
	rest := lower.prefix(below).cost + upper.prefix(above).cost
	s.blur = lower.prefix(lower.end).cost + upper.prefix(upper.end).cost - rest
	s.excess = rest + r.fixed + s.pulls + r.price - r.intercept
	s.margin = rounding(r.n, r.intercept+r.fixed+s.pulls+2*r.credit+reward*float64(pulled))
	return s
}

// sift lowers a node's goal by screens. It reports whether the node is ready for sweeps, and
// otherwise has ruled it out, split it or put it back.
func (s *Search) sift(n *node) bool {
	const (
		tries = 3
		// A reward is tuned once it would move by less than this share.
		tuned = 0.1
	)
	var f screening
	for range tries {
		f = s.screen(n.reward)
		if n.goal = min(n.goal, s.ceiling(&f.fit, n.reward)); n.goal <= s.found() {
			return false
		}
		last := n.reward
		n.reward = min(max(last*max(f.step(last), 1.0/longestStep), s.price/longestStep), s.budget())
		if n.goal < s.promised() {
			s.push(*n)
			return false
		}
		if math.Abs(n.reward-last) <= tuned*last {
			break
		}
	}
	// Sweeps can tell more than screens once the cell is no coarser than the blur.
	if c := n.cell; c.high > c.low+1 && (!s.curved || f.weight*c.width*c.width/4 > f.blur/2+s.price) {
		s.split(*n)
		return false
	}
	n.sifted = true
	return true
}
