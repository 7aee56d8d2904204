package hypspace

import (
	"context"

	"github.com/rankspan/rankspan/pkg/lr"
)

const (
	// maxLowBits caps the low table at 2^24 LRs, of at most twelve bytes each.
	maxLowBits = 24
	// strideBits is how many bits above the low table are counted without a poll.
	strideBits = 10
)

// Binary numbers a hypothesis by its code, whose bit k says that a cut follows
// unit k, and counts the unrejected ones exactly. It is safe for concurrent use.
type Binary struct {
	*prefixes
	low lowTable
	// Some of a family are unrejected iff its lr is at most some[free][d], and all
	// of them iff it is at most all[free][d].
	some, all byCut
}

// Count tallies the hypotheses of the finished indexes. It does not depend on
// how they were split into shards.
type Count struct {
	Decided, Unrejected uint64
}

// NewBinary prepares to scan the Codes(n) hypotheses of a sample of n units. It
// builds a table that grows with n to at most 200 MiB, on so many threads (at least
// one), and fails if ctx ends first.
func NewBinary(ctx context.Context, s *lr.Sample, q lr.Critical, threads int) (*Binary, error) {
	// Meeting a little past the middle balances building the table against searching it.
	return newBinary(ctx, s, q, 1<<min(s.Len()/2+1, maxLowBits), max(threads, 1))
}

func newBinary(ctx context.Context, s *lr.Sample, q lr.Critical, lowLimit, threads int) (*Binary, error) {
	p, err := newPrefixes(s, q)
	if err != nil {
		return nil, err
	}
	b := &Binary{prefixes: p}
	b.some.fill(-1)
	b.all.fill(hopeless)
	for free := range p.n + 1 {
		for d := range equalityCounts(p.n - free) {
			for before := range equalityCounts(free) {
				b.some[free][d] = max(b.some[free][d], p.q[before+d]-p.least[free][before])
				b.all[free][d] = min(b.all[free][d], p.q[before+d]-p.most[free][before])
			}
		}
	}
	if b.all[p.n][0] < 0 { // or else one comparison decides everything
		if b.low, err = newLowTable(ctx, p, lowLimit, threads); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// Scan decides the codes of a shard. It fails only if the shard is malformed.
func (b *Binary) Scan(ctx context.Context, s Shard) (Result, Count, error) {
	c, err := newCursor(ctx, s, b.n, Codes(b.n))
	if err != nil {
		return Result{}, Count{}, err
	}
	scan := binaryScan{Binary: b, cursor: c, whole: newFamilies(b.prefixes)}
	scan.visit(family{free: b.n}, 0)
	scan.whole.drain(b.holdsUnrejected, scan.accept)
	return scan.Result, Count{scan.decided, scan.unrejected.total()}, nil
}

func (b *Binary) holdsUnrejected(f family) bool { return f.lr <= b.some[f.free][f.d] }

type binaryScan struct {
	*Binary
	cursor
	decided    uint64
	unrejected tally
	whole      *families // counted, but their free blocks are yet to be accepted
}

// familySize is the number of ways to partition the free units.
func familySize(f family) uint64 { return Codes(max(f.free, 1)) }

// visit decides the shard's share of a family whose codes start at first, and
// reports whether any of that share is unrejected.
func (s *binaryScan) visit(f family, first uint64) (unrejected bool) {
	size := familySize(f)
	share := s.overlap(first, size)
	switch {
	case share == 0:
		return false
	case !s.holdsUnrejected(f):
		s.decided += share
		return false
	case s.stopsAt(max(first, s.shard.Start)):
		return false
	case share == size && (f.free < len(s.low)+strideBits || f.lr <= s.all[f.free][f.d]):
		s.decided += size
		s.count(f)
		s.whole.add(f)
		return true
	}
	for start := range f.free {
		part := s.narrow(f, start)
		if s.visit(part, first) {
			s.accept(start, f.free)
			unrejected = true
		}
		first += familySize(part)
	}
	return unrejected
}

// count tallies the unrejected members of a family that has some.
func (s *binaryScan) count(f family) {
	s.work += f.free
	switch {
	case f.lr <= s.all[f.free][f.d]:
		s.unrejected.sum += familySize(f)
	case f.free < len(s.low):
		groups := s.low[f.free]
		for d := range groups {
			s.unrejected.add(&groups[d], s.q[f.d+d]-f.lr)
		}
	default:
		for start := range f.free {
			if part := s.narrow(f, start); s.holdsUnrejected(part) {
				s.count(part)
			}
		}
	}
}
