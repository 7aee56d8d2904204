package full

import (
	"math"
	"slices"
)

// majorant is a straight line on or above q: a hypothesis with K blocks is rejected if
// LR + price*K > intercept.
type majorant struct {
	price, intercept float64
	spare            float64 // how far the best clustering stays below the intercept, at most
	prefixes         table   // of the ascending sample
}

func (s *Solver) majorantOf(price float64) majorant {
	m := majorant{price: price, prefixes: newTable(s.lines[Upper], price)}
	for d, limit := range s.limit {
		m.intercept = max(m.intercept, limit+price*float64(s.n-d))
	}
	m.spare = m.intercept - m.prefixes[s.n].cost + s.rounding(m.intercept)
	return m
}

// tightest looks for the majorant that touches q where its own best clustering lies. Any
// gives the same answer; this one leaves the least to branch on.
func (s *Solver) tightest() majorant {
	best, last := majorant{spare: math.Inf(1)}, majorant{}
	// One that touches q at more equalities is flatter, and its clustering has fewer.
	for low, high, d := -1, s.n, s.n-1; high-low > 1; {
		price := hullSlope(s.limit, d)
		if price == last.price {
			break
		}
		if last = s.majorantOf(price); last.spare < best.spare {
			best = last
		}
		found := s.n - int(last.prefixes[s.n].blocks)
		low, high = max(low, min(d, found-1)), min(high, max(d, found+1))
		if d = found; d <= low || d >= high {
			d = (low + high) / 2
		}
	}
	return best
}

func (s *Solver) adopt(m majorant) {
	s.majorant = m
	s.lines[Upper].prefixes, s.lines[Lower].prefixes = m.prefixes, newTable(s.lines[Lower], m.price)
}

// hullSlope is the slope, from d to d+1, of the least concave function above q.
func hullSlope(q []float64, d int) float64 {
	if len(q) == 1 {
		return 1
	}
	slope := func(from, to int) float64 { return (q[to] - q[from]) / float64(to-from) }
	corners := []int{0}
	for next := 1; next < len(q); next++ {
		for k := len(corners) - 1; k > 0 && slope(corners[k-1], corners[k]) <= slope(corners[k], next); k-- {
			corners = corners[:k]
		}
		corners = append(corners, next)
	}
	k, _ := slices.BinarySearch(corners, min(d+1, len(q)-1))
	return slope(corners[k-1], corners[k])
}

// slack is how far the majorant lies above q for a hypothesis with this many blocks.
func (s *Solver) slack(blocks int) float64 {
	return s.intercept - s.price*float64(blocks) - s.limit[s.n-blocks]
}
