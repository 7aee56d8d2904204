package hypspace

import (
	"context"
	"fmt"

	"github.com/rankspan/rankspan/internal/method/ordered"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// MaxBlockUnits is the most units that Blocks takes. Its table of block LRs then has 100 MB.
const MaxBlockUnits = 5000

// A block's sub-partitions fall into parts by the nearBits possible cuts nearest
// to it on each side.
const (
	nearBits = 4
	partBits = 2 * nearBits
	parts    = 1 << partBits
)

// BlockChecks is the number of indexes that Blocks has for n units.
func BlockChecks(n int) uint64 { return uint64(n) * uint64(n) * parts }

// Blocks numbers the candidate blocks, and searches the partitions of the units
// left and right of each for an unrejected hypothesis. It is safe for concurrent use.
//
// The block [start, end) has the 256 indexes from 256 (n start + n - end). Bit k
// of the last byte, for k < 4, says that a cut lies k+1 units left of the block,
// and bit 4+k says the same of the right. Most indexes need no work: they name no
// block, or one that the bracket has settled.
type Blocks struct {
	problem
	// From each start, the bracket accepts the blocks up to inner.Upper (MinBlock)
	// and rejects those beyond outer.Upper (MaxBlock).
	inner, outer merge.Bounds
	lines        lines
}

// NewBlocks prepares to scan the BlockChecks(n) indexes of a sample of n units. It
// fails if ctx ends first.
func NewBlocks(ctx context.Context, s *lr.Sample, q lr.Critical) (*Blocks, error) {
	if s.Len() > MaxBlockUnits {
		return nil, fmt.Errorf("block checks take at most %d units; got %d", MaxBlockUnits, s.Len())
	}
	if err := checkCritical(s, q); err != nil {
		return nil, err
	}
	inner, outer, err := ordered.Bracket(ctx, s, q[:s.Len()], true, 1)
	if err != nil {
		return nil, err
	}
	return newBlocks(ctx, s, q, inner, outer, tangentCount)
}

func newBlocks(ctx context.Context, s *lr.Sample, q lr.Critical, inner, outer merge.Bounds, tangents int) (b *Blocks, err error) {
	b = &Blocks{problem: newProblem(s, q), inner: inner, outer: outer}
	if !inner.Contains(outer) {
		if b.lines, err = newLines(ctx, &b.problem, tangentSlopes(b.q, tangents)); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// Scan checks the blocks of a shard, from each start the longest first, and
// leaves a block as soon as it is accepted. It fails only if the shard is malformed.
func (b *Blocks) Scan(ctx context.Context, s Shard) (Result, error) {
	c, err := newCursor(ctx, s, b.n, BlockChecks(b.n))
	if err != nil {
		return Result{}, err
	}
	c.Bounds.Widen(b.inner)
	scan := blockScan{Blocks: b, cursor: c}
	perStart := uint64(b.n) * parts
	for start := int(s.Start / perStart); uint64(start)*perStart < scan.End; start++ {
		for end := int(b.outer.Upper[start]); !scan.covers(start, end); end-- {
			scan.check(start, end, uint64(start)*perStart+uint64(b.n-end)*parts)
		}
	}
	return scan.Result, nil
}

type blockScan struct {
	*Blocks
	cursor
}

// check decides the shard's share of a block whose indexes start at first.
func (s *blockScan) check(start, end int, first uint64) {
	from := max(first, s.shard.Start)
	if s.overlap(first, parts) == 0 || s.stopsAt(from) {
		return
	}
	c := s.candidate(start, end)
	accepted, reached := c.decide(s.ctx, uint(from-first), uint(min(s.End-first, parts)))
	s.work += s.n + c.searches*pollWork
	if accepted {
		s.accept(start, end)
	} else if first+uint64(reached) < min(first+parts, s.End) {
		s.End = first + uint64(reached)
	}
}
