package ordered

import (
	"context"
	"math"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Bracket returns inner and outer bounds around Solve's, from straight lines
// below and above q. Unadjusted, they are the chord from q(1) to q(n-1) and the
// tangent at n-1. Adjusted, it adds the tangents at n/2, n/4 and 3n/4, and a
// chord that starts at the least block size still in doubt.
//
// Intercepts are taken from q itself, so the bracket holds where q is not concave.
func Bracket(ctx context.Context, s *lr.Sample, q lr.Critical, adjust bool, threads int) (inner, outer merge.Bounds, err error) {
	n := s.Len()
	if n <= 2 {
		// With at most one equality, both lines are q.
		inner, err = Cubic(ctx, s, q)
		return inner, inner.Clone(), err
	}
	b := bracket{problem: newProblem(s, q, threads)}
	if err := b.addLower(ctx, 1); err != nil {
		return inner, outer, err
	}
	touches := []int{n - 1}
	if adjust {
		touches = append(touches, n/2, n/4, 3*n/4)
	}
	for _, d := range touches {
		if b.inner.Contains(b.outer) {
			break
		}
		if err := b.addUpper(ctx, max(d, 1)); err != nil {
			return inner, outer, err
		}
	}
	if from := b.leastDoubtfulBlock() - 1; adjust && from > 1 && from < n-1 {
		err = b.addLower(ctx, from)
	}
	return b.inner, b.outer, err
}

type bracket struct {
	*problem
	inner, outer merge.Bounds
}

// addUpper narrows the outer bounds by the tangent through q(d-1) and q(d).
func (b *bracket) addUpper(ctx context.Context, d int) error {
	l, err := b.newLine(ctx, tangent(b.q, d-1))
	if err != nil {
		return err
	}
	ends, err := b.sweep(ctx, func(candidate block) (verdict, error) {
		return l.against(l.fit(candidate), l.above), nil
	})
	b.outer.Narrow(ends.bounds())
	return err
}

// addLower widens the inner bounds by the chord from q(from) to q(n-1).
func (b *bracket) addLower(ctx context.Context, from int) error {
	last := len(b.q) - 1
	l, err := b.newLine(ctx, (b.q[last]-b.q[from])/float64(last-from))
	if err != nil {
		return err
	}
	below := math.Inf(1)
	for d := from; d <= last; d++ {
		below = min(below, b.q[d]-float64(l.slope*float64(d)))
	}
	ends, err := b.sweep(ctx, func(candidate block) (verdict, error) {
		// The chord is above q left of its start, so q itself has the last word.
		f := l.fit(candidate)
		v := l.against(f, below)
		if v == unrejected && f.lr > b.q[f.d] {
			return rejected, nil
		}
		return v, nil
	})
	b.inner.Widen(ends.bounds())
	return err
}

// leastDoubtfulBlock is the size of the shortest inner block, among the starts
// where the outer one is longer, or 0 if there are none.
func (b *bracket) leastDoubtfulBlock() int {
	least := 0
	for start, end := range b.inner.Upper {
		if size := int(end) - start; end < b.outer.Upper[start] && (least == 0 || size < least) {
			least = size
		}
	}
	return least
}
