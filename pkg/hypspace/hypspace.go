// Package hypspace numbers the ordered hypotheses, whose blocks are runs of the
// sorted estimates, and scans ranges of those numbers. It has three numberings:
// [Binary], [Levels] and [Blocks].
//
// Scan ranges that cover a numbering, in any order and on any machines, and merge
// the results with [merge.Bounds.Widen]: that gives the exact bounds. Any less
// gives bounds that are too narrow.
//
// A family is the hypotheses that agree from some cut on, and its free units are those
// before that cut. The low table holds the LRs of all partitions of the first units, and a
// batch is some families that are counted against it together.
package hypspace

import (
	"context"
	"fmt"
	"math"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Shard is the indexes from Start up to, but not including, End.
type Shard struct {
	Start, End uint64
	// Known, if not empty, is a merge of earlier results for the same sample and
	// critical values. A scan may skip what cannot widen it, and never changes it.
	Known merge.Bounds
	// Yield, if not nil, is asked now and then whether to stop early. A scan that
	// yields has finished at least one index.
	Yield func() bool
}

// Result is what a scan found.
type Result struct {
	// End is the first index left unfinished. It is the shard's End unless the scan
	// yielded or its context ended, which is no error.
	End uint64
	// Bounds are by sorted position. They contain the shard's Known and every
	// unrejected block of the finished indexes, and hold nothing that is rejected.
	Bounds merge.Bounds
}

// cursor is the state that every scan has.
type cursor struct {
	ctx   context.Context
	shard Shard
	Result
	work int // since the last poll
}

// pollWork is how many steps, of some nanoseconds each, pass between two polls.
const pollWork = 1 << 14

// newCursor checks a shard of a numbering with size indexes over n units.
func newCursor(ctx context.Context, s Shard, n int, size uint64) (cursor, error) {
	if s.Start > s.End || s.End > size {
		return cursor{}, fmt.Errorf("shard [%d, %d) is not within the %d indexes", s.Start, s.End, size)
	}
	c := cursor{ctx: ctx, shard: s, Result: Result{End: s.End, Bounds: merge.Points(n)}, work: pollWork}
	if len(s.Known.Lower)+len(s.Known.Upper) > 0 {
		if err := s.Known.Validate(n); err != nil {
			return cursor{}, fmt.Errorf("known bounds: %w", err)
		}
		c.Bounds.Widen(s.Known)
	}
	return c, nil
}

// stopsAt reports whether the scan ends before the given index, and if so moves
// End there. The shard's earlier indexes must be finished.
func (c *cursor) stopsAt(index uint64) bool {
	if index < c.End && c.work >= pollWork {
		c.work = 0
		if c.ctx.Err() != nil || index > c.shard.Start && c.shard.Yield != nil && c.shard.Yield() {
			c.End = index
		}
	}
	return index >= c.End
}

// overlap is how many of the size indexes from first are the scan's to finish.
func (c *cursor) overlap(first, size uint64) uint64 {
	start := max(first, c.shard.Start)
	return max(min(first+size, c.End), start) - start
}

// covers reports whether a block lies within one already found unrejected, so
// that it cannot widen the bounds.
func (c *cursor) covers(start, end int) bool { return int(c.Bounds.Upper[start]) >= end }

// accept widens the bounds by an unrejected block.
func (c *cursor) accept(start, end int) {
	if !c.covers(start, end) {
		c.Bounds.AddBlock(start, end)
	}
}

func checkCritical(s *lr.Sample, q lr.Critical) error {
	if len(q) < s.Len() {
		return fmt.Errorf("%d critical values for %d units", len(q), s.Len())
	}
	for d, value := range q {
		if d == 0 && value != 0 || d > 0 && !(value >= q[d-1]) || math.IsInf(value, 0) {
			return fmt.Errorf("critical values must be finite and rise from 0; q(%d) is %v", d, value)
		}
	}
	return nil
}
