package full

import (
	"context"
	"slices"
	"sort"

	"github.com/rankspan/rankspan/pkg/merge"
)

// Search settles ends one at a time, and holds the bounds so far. It serves one goroutine.
type Search struct {
	// Both are by side, then by position on that side's line, and hold upper ranks there.
	reached [2][]int32 // by a witness
	allowed [2][]int32 // by the proofs

	// The rest is the current end's.
	relaxation
	side      Side
	queue     []node // by ascending goal
	undecided int    // the greatest rank that rounding left open
	conceded  int    // the greatest rank that a lax search could not rule out
	fit       fit
	bracket   bracket
	witness   arrangement
	onWitness func() // if not nil, called for each fit admitted
}

// NewSearch starts from bounds that are already known. Either may be empty.
func (s *Solver) NewSearch(inner, outer merge.Bounds) *Search {
	search := &Search{
		relaxation: relaxation{Solver: s, lower: newFlank(s.n, s.price), upper: newFlank(s.n, s.price), inside: make([]float64, s.n)},
		witness:    arrangement{placed: make([]bool, s.n)},
	}
	points, all := merge.Points(s.n), merge.All(s.n)
	points.Widen(inner)
	all.Narrow(outer)
	search.reached = [2][]int32{points.Upper, mirrored(points.Lower)}
	search.allowed = [2][]int32{all.Upper, mirrored(all.Lower)}
	// The hypothesis that equates only equal estimates has an LR of 0.
	for side, reached := range search.reached {
		for k, end := s.n-1, s.n; k >= 0; k-- {
			if reached[k] = max(reached[k], int32(end)); s.lines[side].gap[k] > 0 {
				end = k
			}
		}
	}
	return search
}

// mirrored turns ranks by position into those of the negated sample, and back.
func mirrored(ranks []int32) []int32 {
	n := len(ranks)
	turned := make([]int32, n)
	for k, rank := range ranks {
		turned[n-1-k] = int32(n+1) - rank
	}
	return turned
}

// Bounds returns, by sorted position, the ranks that have a witness and those that
// no proof rules out.
func (s *Search) Bounds() (inner, outer merge.Bounds) {
	inner = merge.Bounds{Lower: mirrored(s.reached[Lower]), Upper: s.reached[Upper]}
	outer = merge.Bounds{Lower: mirrored(s.allowed[Lower]), Upper: s.allowed[Upper]}
	return inner.Clone(), outer.Clone()
}

// Settle makes the bounds meet at one of the 2n ends, unless an LR lies within rounding
// of the tolerance or the stacks outgrow their cap. Stored plans rely on the ends' numbering. It returns false if ctx
// has ended, and the bounds then keep what it learnt.
func (s *Search) Settle(ctx context.Context, end int) bool {
	side, unit := Side(end%2), int(s.order[end/2])
	if s.reached[side][unit] < s.allowed[side][unit] {
		s.allowed[side][unit] = int32(s.settle(ctx, side, unit))
		s.share(side, unit)
	}
	return ctx.Err() == nil
}

// share passes one unit's bounds on. A unit with no less an estimate and no less an se
// can take its place in any hypothesis at no extra LR, so it reaches at least as high.
// It stops at a unit that has as much to pass on to all the rest.
func (s *Search) share(side Side, unit int) {
	l, reached, allowed := s.lines[side], s.reached[side], s.allowed[side]
	estimate, se := l.estimate[unit], l.se[unit]
	first, _ := slices.BinarySearch(l.estimate, estimate)
	end := unit + sort.Search(s.n-unit, func(k int) bool { return l.estimate[unit+k] > estimate })
	for k, rank := first, reached[unit]; k < s.n && (k < end || reached[k] < rank || l.se[k] > se); k++ {
		if reached[k] < rank && l.se[k] >= se {
			reached[k] = rank
		}
	}
	for k, rank := end-1, allowed[unit]; k >= 0 && (k >= first || allowed[k] > rank || l.se[k] < se); k-- {
		if allowed[k] > rank && l.se[k] <= se {
			allowed[k] = rank
		}
	}
}

// admit checks the candidate witness against q and, if it is unrejected, gives every
// listed unit its block's ranks.
func (s *Search) admit() bool {
	h := &s.witness
	if !(h.lr() <= s.limit[s.n-h.size()]) {
		return false
	}
	up, down := s.reached[s.side], s.reached[1-s.side]
	for _, b := range h.blocks {
		for _, k := range h.units[b.start:b.end] {
			turned := s.n - 1 - int(k)
			up[k], down[turned] = max(up[k], int32(h.below+b.end)), max(down[turned], int32(s.n-h.below-b.start))
		}
	}
	return true
}
