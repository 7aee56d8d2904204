package full

import (
	"context"
	"math"
	"slices"
)

// majorant is a straight line on or above q: a hypothesis with K blocks is rejected if
// LR + price*K > intercept.
type majorant struct {
	price, intercept float64
	spare            float64 // how far the best clustering stays below the intercept, at most
	prefixes         *table  // of the ascending sample
}

func (s *Solver) majorantOf(ctx context.Context, price float64) (m majorant, err error) {
	m.price = price
	if m.prefixes, err = newTable(ctx, s.lines[Upper], price); err != nil {
		return m, err
	}
	for d, limit := range s.limit {
		m.intercept = max(m.intercept, limit+price*float64(s.n-d))
	}
	m.spare = m.intercept - m.whole().cost + rounding(s.n, m.intercept)
	return m, nil
}

// whole is the best clustering of all the units.
func (m *majorant) whole() clustering { return m.prefixes.best[len(m.prefixes.best)-1] }

// tightest looks for the majorant that touches q where its own best clustering lies. Any
// gives the same answer; this one leaves the least to branch on.
func (s *Solver) tightest(ctx context.Context) (best majorant, err error) {
	best, last := majorant{spare: math.Inf(1)}, majorant{}
	// One that touches q at more equalities is flatter, and its clustering has fewer.
	for low, high, d := -1, s.n, s.n-1; high-low > 1; {
		price := hullSlope(s.limit, d)
		if price == last.price {
			break
		}
		if last, err = s.majorantOf(ctx, price); err != nil {
			return best, err
		}
		if last.spare < best.spare {
			best = last
		}
		found := s.n - int(last.whole().blocks)
		low, high = max(low, min(d, found-1)), min(high, max(d, found+1))
		if d = found; d <= low || d >= high {
			d = (low + high) / 2
		}
	}
	return best, nil
}

func (s *Solver) adopt(ctx context.Context, m majorant) (err error) {
	s.majorant, s.lines[Upper].prefixes = m, m.prefixes
	s.lines[Lower].prefixes, err = newTable(ctx, s.lines[Lower], m.price)
	return err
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
