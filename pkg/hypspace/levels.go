package hypspace

import (
	"context"
	"sync"

	"github.com/rankspan/rankspan/pkg/lr"
)

// Levels numbers the hypotheses level by level, from the one with no cut to the
// one with no equality. Within a level, the hypothesis with cuts after the units
// c1 < ... < ck has the rank C(c1, 1) + ... + C(ck, k) of the combinatorial number
// system. It is safe for concurrent use.
type Levels struct {
	*prefixes
	// floor is the most equalities at which a whole level is unrejected. Every block
	// of a later level lies within one of that level: the first stopping rule.
	floor int
}

// NewLevels prepares to scan the Codes(n) hypotheses of a sample of n units.
func NewLevels(s *lr.Sample, q lr.Critical) (*Levels, error) {
	p, err := newPrefixes(s, q)
	if err != nil {
		return nil, err
	}
	l := &Levels{prefixes: p, floor: p.n - 1}
	for p.most[p.n][l.floor] > p.q[l.floor] {
		l.floor--
	}
	return l, nil
}

// Scan finds what the hypotheses of a shard add to the answer. It leaves out the
// levels that a stopping rule makes needless. It fails only if the shard is malformed.
func (l *Levels) Scan(ctx context.Context, s Shard) (Result, error) {
	c, err := newCursor(ctx, s, l.n, Codes(l.n))
	if err != nil {
		return Result{}, err
	}
	scan := levelScan{Levels: l, cursor: c, partitions: partitionCounts(), whole: newFamilies(l.prefixes)}
	top, first := family{free: l.n}, uint64(0)
	for scan.level = l.n - 1; scan.level >= l.floor && !scan.settled(); scan.level-- {
		if scan.overlap(first, scan.size(top)) > 0 && !scan.stopsAt(max(first, s.Start)) {
			scan.visit(top, first)
			scan.whole.drain(scan.holdsUnrejected, scan.accept)
			scan.work += pollWork
		}
		first += scan.size(top)
	}
	return scan.Result, nil
}

// partitionTable holds at [units][d] the number of ways to partition so many
// units with d equalities, which is C(units-1, d).
type partitionTable [MaxCodeUnits + 1][MaxCodeUnits]uint64

var partitionCounts = sync.OnceValue(func() *partitionTable {
	t := &partitionTable{{1}, {1}}
	for units := 2; units <= MaxCodeUnits; units++ {
		t[units][0] = 1
		for d := 1; d < units; d++ {
			t[units][d] = t[units-1][d-1] + t[units-1][d]
		}
	}
	return t
})

// levelScan sees only the members of a family that are on its current level.
type levelScan struct {
	*Levels
	cursor
	partitions *partitionTable
	level      int       // the number of equalities
	whole      *families // within the shard, but their free blocks are yet to be accepted
}

func (s *levelScan) size(f family) uint64 { return s.partitions[f.free][s.level-f.d] }

func (s *levelScan) holdsUnrejected(f family) bool {
	return f.d <= s.level && f.lr+s.least[f.free][s.level-f.d] <= s.q[s.level]
}

// visit steps through the shard's share of a family whose ranks start at first,
// and reports whether any of that share is unrejected. It descends only where a
// family straddles an end of the shard, which unranks that end.
func (s *levelScan) visit(f family, first uint64) (unrejected bool) {
	switch share := s.overlap(first, s.size(f)); {
	case share == 0 || !s.holdsUnrejected(f):
		return false
	case share == s.size(f):
		s.whole.add(f)
		return true
	}
	for start := max(f.free-1-(s.level-f.d), 0); start < f.free; start++ {
		part := s.narrow(f, start)
		if s.visit(part, first) {
			s.accept(start, f.free)
			unrejected = true
		}
		first += s.size(part)
	}
	return unrejected
}

// settled is the second stopping rule: the bounds already hold the longest blocks
// that this level, or a later one, can have.
func (s *levelScan) settled() bool {
	for start := range s.n - s.level {
		if !s.covers(start, start+s.level+1) {
			return false
		}
	}
	return true
}
