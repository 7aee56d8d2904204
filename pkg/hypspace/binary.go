package hypspace

import (
	"context"

	"github.com/rankspan/rankspan/pkg/lr"
)

const (
	// maxLowBits caps the low table at 2^25 LRs, of twelve bytes each.
	maxLowBits = 25
	// A batch of maxBatchLRs takes a fraction of a second, which is how long a yield may wait.
	maxBatchLRs = 1 << 20
	// With many threads the batches shrink, so that together they hold no more than so many whole ones.
	wholeBatches = 6
)

// Binary numbers a hypothesis by its code, whose bit k says that a cut follows
// unit k, and counts the unrejected ones exactly. It is safe for concurrent use.
type Binary struct {
	*prefixes
	low lowTable
	// Some of a family are unrejected iff its lr is at most some[free][d], and all
	// of them iff it is at most all[free][d].
	some, all byCut

	batchLRs, threads int
	spare             chan *batch // idle ones, with their memory
}

// Count tallies the hypotheses of the finished indexes. It does not depend on
// how they were split into shards.
type Count struct {
	Decided, Unrejected uint64
}

// NewBinary prepares to scan the Codes(n) hypotheses of a sample of n units. It
// builds a table that grows with n to at most 400 MiB, on so many threads (at least
// one), and fails if ctx ends first. So many scans at once take up to 100 MiB more.
func NewBinary(ctx context.Context, s *lr.Sample, q lr.Critical, threads int) (*Binary, error) {
	// Meeting in the middle balances building the table against searching it.
	return newBinary(ctx, s, q, 1<<min(s.Len()/2, maxLowBits), maxBatchLRs, max(threads, 1))
}

func newBinary(ctx context.Context, s *lr.Sample, q lr.Critical, lowLimit, batchLRs, threads int) (*Binary, error) {
	p, err := newPrefixes(s, q)
	if err != nil {
		return nil, err
	}
	b := &Binary{prefixes: p, batchLRs: batchLRs, threads: threads, spare: make(chan *batch, threads)}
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
	scan := b.newScan(c, b.takeBatch())
	scan.visit(family{free: b.n}, 0)
	scan.flush()
	scan.whole.drain(b.holdsUnrejected, scan.accept)
	b.putBatch(scan.batch)
	return scan.Result, scan.counted, nil
}

func (b *Binary) takeBatch() *batch {
	select {
	case spare := <-b.spare:
		return spare
	default:
		return &batch{Binary: b, mostLRs: min(b.batchLRs, max(wholeBatches*b.batchLRs/b.threads, 1))}
	}
}

func (b *Binary) putBatch(spare *batch) {
	select {
	case b.spare <- spare:
	default:
	}
}

func (b *Binary) holdsUnrejected(f family) bool { return f.lr <= b.some[f.free][f.d] }

func (b *Binary) holdsRejected(f family) bool { return f.lr > b.all[f.free][f.d] }

type binaryScan struct {
	*Binary
	cursor
	counted Count // the codes up to the last flush
	since   Count // the later ones, but for the unrejected of the batch
	batch   *batch
	whole   *families // counted, but their free blocks are yet to be accepted
}

func (b *Binary) newScan(c cursor, empty *batch) binaryScan {
	return binaryScan{Binary: b, cursor: c, batch: empty, whole: newFamilies(b.prefixes)}
}

// familySize is the number of ways to partition the free units.
func familySize(f family) uint64 { return Codes(max(f.free, 1)) }

// visit decides the shard's share of a family whose codes start at first, and
// reports whether any of that share is unrejected.
func (s *binaryScan) visit(f family, first uint64) (unrejected bool) {
	size := familySize(f)
	share := s.overlap(first, size)
	s.work += f.free
	switch {
	case share == 0:
		return false
	case !s.holdsUnrejected(f):
		s.since.Decided += share
		return false
	case share == size && size <= s.batch.mostCodes() && s.batch.codes+size > s.batch.mostCodes():
		s.flush()
	}
	switch {
	case s.stopsAt(max(first, s.shard.Start)):
		return false
	case share == size && (size <= s.batch.mostCodes() || !s.holdsRejected(f)):
		if s.since.Decided += size; s.holdsRejected(f) {
			s.batch.add(f)
		} else {
			s.since.Unrejected += size
		}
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

// flush counts the batch. If the context ends first, the scan ends where the batch began.
func (s *binaryScan) flush() {
	if unrejected, ok := s.batch.count(s.ctx); ok {
		s.counted.Decided += s.since.Decided
		s.counted.Unrejected += s.since.Unrejected + unrejected
	} else {
		s.End = s.shard.Start + s.counted.Decided
	}
	s.since = Count{}
	s.work += pollWork
}
