// Package full solves the full hypothesis space, in which a block may be any set
// of units.
//
// Each end of each interval is a problem of its own: how many units can lie at or
// below the level c of the unit's block? A lower end is an upper end of the negated
// sample. In a best hypothesis every other unit takes its nearest level, except that
// some units above c are pulled down to it. The search is a branch and bound:
//
//   - A cell is a range of c. It gives each unit a fixed cost of joining the block.
//   - A straight majorant of q puts a price on each block, and each pull earns a reward.
//   - What remains is a clustering of each flank, the units on one side of the cell. A
//     sweep solves it. Its value bounds the rank, and its minimiser, the fit, may be a witness.
//   - A screen is a weaker bound that needs no sweep. It disposes of most cells.
//   - Where bound and witness differ, the search splits the cell, replaces the
//     majorant by q itself, or decides one pull.
//
// A line is the sample read in one direction. Its table holds the best clustering of every
// prefix, and a detour is that table without the unit in question. With these, the work
// for an end grows with the units near its cells, not with all of them.
//
// A sweep carries paths, which are clusterings so far. A layer holds those that may
// yet be best, and a stack has a layer for each number of blocks. A path's trail of marks
// records its choices.
//
// Nothing but speed depends on the shape of q.
package full

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/rankspan/rankspan/internal/method/chain"
	"github.com/rankspan/rankspan/pkg/lr"
)

// tolerance is the share by which a witness's LR may exceed q. It is more than the
// LR's rounding error, so no unrejected hypothesis is lost.
const tolerance = 0x1p-36

// Solver holds what the searches of one sample share. It is safe for concurrent use.
type Solver struct {
	n     int
	limit []float64 // q(d), widened by the tolerance
	majorant
	lines [2]*line // by Side
	order []int32  // of the units, in the numbering of ends

	marks allowance
	tied  bool // no search uses stacks, or looks for witnesses
}

// Side tells the two ends of an interval apart.
type Side int

// The sides, in ascending ranks.
const (
	Upper Side = iota
	Lower
)

// New prepares the sample for any increasing q. It fails if ctx ends.
func New(ctx context.Context, sample *lr.Sample, q lr.Critical) (*Solver, error) {
	s, err := priced(ctx, sample, q)
	if err == nil {
		err = s.adopt(ctx, s.majorant)
	}
	if err == nil && s.n > uncappedUnits {
		err = s.limitMemory(ctx, capped)
	}
	return s, err
}

// priced has the lines and the majorant, but not yet the lines' tables.
func priced(ctx context.Context, sample *lr.Sample, q lr.Critical) (s *Solver, err error) {
	n := sample.Len()
	s = &Solver{n: n, limit: make([]float64, n), order: scattered(n), marks: uncapped}
	for d := range n {
		s.limit[d] = q[d] * (1 + tolerance)
	}
	c := chain.New(sample)
	s.lines[Upper] = newLine(c, func(k int) (float64, float64) { return sample.Estimate(k), sample.SE(k) })
	s.lines[Lower] = newLine(c.Mirror(), func(k int) (float64, float64) { return -sample.Estimate(n - 1 - k), sample.SE(n - 1 - k) })
	s.majorant, err = s.tightest(ctx)
	return s, err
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

// rounding bounds the error of a cost over so many units, whose terms' sizes add up to
// magnitude. A term takes a few roundings for each unit; this allows 32.
func rounding(units int, magnitude float64) float64 { return 0x1p-48 * float64(units+8) * magnitude }
