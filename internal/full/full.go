// Package full solves the full hypothesis space, in which a block may be any set
// of units.
//
// Each end of each interval is a problem of its own: how many units can lie at or
// below the level c of the unit's block? A lower end is an upper end of the negated
// sample. In a best hypothesis every other unit takes its nearest level, except that
// some units above c are pulled down to it. The search is a branch and bound:
//
//   - A cell is a range of c. It gives each unit a fixed cost of joining the block.
//   - A line above q puts a price on each block, and each pull earns a reward.
//   - What remains is a clustering on each side of the cell, which a sweep solves.
//     Its value bounds the rank, and its minimiser may be a witness.
//   - Where bound and witness differ, the search splits the cell, replaces the line
//     by q itself, or decides one pull.
//
// Nothing but speed depends on the shape of q.
package full

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/rankspan/rankspan/internal/chain"
	"github.com/rankspan/rankspan/pkg/lr"
)

// tolerance is the share by which a witness's LR may exceed q. It is more than the
// LR's rounding error, so no unrejected hypothesis is lost.
const tolerance = 0x1p-36

// Solver holds what the searches of one sample share. It is safe for concurrent use.
type Solver struct {
	n     int
	limit []float64 // q(d), widened by the tolerance
	// A hypothesis with K blocks is rejected if LR + price*K > intercept.
	price, intercept float64
	// spare is how far the best clustering stays below the intercept.
	spare float64
	lines [2]*line // by Side
	order []int32  // of the units, in the numbering of ends
}

// Side tells the two ends of an interval apart.
type Side int

// The sides, in ascending ranks.
const (
	Upper Side = iota
	Lower
)

// New prepares the sample for any increasing q.
func New(sample *lr.Sample, q lr.Critical) *Solver {
	n := sample.Len()
	s := &Solver{n: n, limit: make([]float64, n), order: scattered(n)}
	for d := range n {
		s.limit[d] = q[d] * (1 + tolerance)
	}
	c := chain.New(sample)
	s.lines[Upper] = newLine(c, func(k int) (float64, float64) { return sample.Estimate(k), sample.SE(k) })
	s.lines[Lower] = newLine(c.Mirror(), func(k int) (float64, float64) { return -sample.Estimate(n - 1 - k), sample.SE(n - 1 - k) })
	s.choosePrice()
	s.lines[Lower].prefixes = newTable(s.lines[Lower], s.price)
	return s
}

// scattered orders 0..n-1 by reversed bits. Any stretch of it samples the whole
// table, so shards cost alike, and early ends bound later ones from both sides.
func scattered(n int) []int32 {
	order := make([]int32, n)
	for k := range order {
		order[k] = int32(k)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(bits.Reverse32(uint32(a)), bits.Reverse32(uint32(b))) })
	return order
}

// choosePrice looks for the line that touches q where the best clustering lies.
// Any line gives the same answer; this one leaves the least to branch on.
func (s *Solver) choosePrice() {
	up := s.lines[Upper]
	s.spare = math.Inf(1)
	// The line that touches q at more equalities is flatter, and its clustering has fewer.
	for low, high, d, last := -1, s.n, s.n-1, 0.0; high-low > 1; {
		price, intercept := hullSlope(s.limit, d), 0.0
		if price == last {
			break
		}
		for equalities, limit := range s.limit {
			intercept = max(intercept, limit+price*float64(s.n-equalities))
		}
		t := newTable(up, price)
		if spare := intercept - t[s.n].cost; spare < s.spare {
			s.price, s.intercept, s.spare, up.prefixes = price, intercept, spare, t
		}
		found := s.n - int(t[s.n].blocks)
		low, high, last = max(low, min(d, found-1)), min(high, max(d, found+1)), price
		if d = found; d <= low || d >= high {
			d = (low + high) / 2
		}
	}
	s.spare += s.rounding(s.intercept)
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

// slack is how far the line lies above q for a hypothesis with this many blocks.
func (s *Solver) slack(blocks int) float64 {
	return s.intercept - s.price*float64(blocks) - s.limit[s.n-blocks]
}

// rounding bounds the error of a cost whose terms' sizes add up to magnitude. A
// term takes a few roundings for each unit; this allows 32.
func (s *Solver) rounding(magnitude float64) float64 {
	return 0x1p-48 * float64(s.n+8) * magnitude
}
