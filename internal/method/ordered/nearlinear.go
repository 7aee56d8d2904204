package ordered

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Lines take 24 bytes a unit. The least recently used is dropped beyond this
// many bytes, though never below minLines.
const (
	lineBytes = 384 << 20
	minLines  = 12
)

// nearLinear solves the ordered space for a concave q.
//
// Let g(d) be the least LR of the hypotheses that contain a block and have d
// equalities. It is convex, so g - q is too, and the block is unrejected iff the
// minimum of g - q is at most 0. Each line yields one point of g and its slope
// there, which steers a search for that minimum. Neighbouring blocks need nearly
// the same slopes, so a few lines serve them all.
func nearLinear(ctx context.Context, s *lr.Sample, q lr.Critical, threads int) (merge.Bounds, error) {
	if s.Len() == 1 {
		return merge.Points(1), nil
	}
	p := newProblem(s, q, threads)
	first, err := p.newLine(ctx, tangent(q, s.Len()-1))
	if err != nil {
		return merge.Bounds{}, err
	}
	search := slopeSearch{problem: p, lines: []*line{first}, room: max(lineBytes/(24*s.Len()), minLines)}
	ends, err := p.sweep(ctx, func(b block) (verdict, error) { return search.decide(ctx, b) })
	return ends.bounds(), err
}

type slopeSearch struct {
	*problem
	lines []*line // most recently used first
	room  int
}

// probe is a point of g, and the slope of the line that found it.
type probe struct {
	fit
	slope float64
	known bool
}

func (s *slopeSearch) decide(ctx context.Context, b block) (verdict, error) {
	// The minimum of g - q lies between left.d and right.d, and the slope that finds it between theirs.
	left, right := probe{slope: 0}, probe{slope: math.Inf(1)}
	for l := s.lines[0]; ; {
		f := l.fit(b)
		if v := l.against(f, l.above); v != unrejected {
			return v, nil
		}
		if f.lr <= s.q[f.d] {
			return unrejected, nil
		}
		if l.slope < tangent(s.q, f.d) {
			left = probe{f, l.slope, true}
		} else {
			right = probe{f, l.slope, true}
		}

		want := tangent(s.q, f.d)
		if left.known && right.known {
			if left.d >= right.d {
				return rejected, nil
			}
			chord := (right.lr - left.lr) / float64(right.d-left.d)
			if s.chordPasses(left.fit, right.d, chord) {
				return unrejected, nil
			}
			// With tied costs g is straight here, and no line finds the points between.
			if chord <= left.slope || chord >= right.slope {
				return rejected, nil
			}
			if want <= left.slope || want >= right.slope {
				want = chord
			}
		} else if want == l.slope {
			// The line touches q at f.d, so only rounding let it pass what q rejects.
			return rejected, nil
		}
		var err error
		if l, err = s.lineWithin(ctx, left.slope, right.slope, want); err != nil {
			return rejected, err
		}
	}
}

// chordPasses reports whether a chord of g, from one fit to d = last, dips to q.
// A convex g lies below its chords, so then some hypothesis is unrejected.
func (s *slopeSearch) chordPasses(from fit, last int, slope float64) bool {
	step := sort.Search(last-from.d, func(k int) bool { return tangent(s.q, from.d+k) <= slope })
	return from.lr+float64(slope*float64(step)) <= s.q[from.d+step]
}

// lineWithin returns the line nearest want among those strictly between two
// slopes, and builds one at want if there is none.
func (s *slopeSearch) lineWithin(ctx context.Context, low, high, want float64) (*line, error) {
	best := -1
	for k, l := range s.lines {
		if low < l.slope && l.slope < high && (best < 0 || math.Abs(l.slope-want) < math.Abs(s.lines[best].slope-want)) {
			best = k
		}
	}
	if best >= 0 {
		l := s.lines[best]
		copy(s.lines[1:], s.lines[:best])
		s.lines[0] = l
		return l, nil
	}
	l, err := s.newLine(ctx, want)
	if err == nil {
		s.lines = slices.Insert(s.lines[:min(len(s.lines), s.room-1)], 0, l)
	}
	return l, err
}
