// Package ordered solves the ordered hypothesis space, whose blocks are runs of
// the sorted estimates, without enumerating it.
//
// A block is unrejected if some unrejected hypothesis contains it. The bounds
// depend only on the longest unrejected block from each start, which is what the
// solvers here look for.
package ordered

import (
	"context"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Solve returns the exact bounds, by sorted position. It takes near-linear time
// if q is concave, and cubic time otherwise. It uses up to two of the threads.
func Solve(ctx context.Context, s *lr.Sample, q lr.Critical, threads int) (merge.Bounds, error) {
	if !q.Concave() {
		return Cubic(ctx, s, q)
	}
	return nearLinear(ctx, s, q, threads)
}

// reach holds, for each start, the end of an unrejected block from there, or any
// lesser number where an earlier start already reaches as far.
type reach []int32

func (r reach) bounds() merge.Bounds {
	b := merge.Points(len(r))
	covered := 0 // units before this lie in a block from an earlier start
	for start, end := range r {
		for covered = max(covered, start); covered < int(end); covered++ {
			b.Lower[covered] = int32(start + 1)
		}
		b.Upper[start] = int32(max(covered, start+1))
	}
	return b
}
