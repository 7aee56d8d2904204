package hypspace

import (
	"context"
	"math/bits"
	"slices"
)

// batch counts the unrejected members of many families at once. It splits them down to
// the top of the low table, keeps the parts' LRs in sorted groups, and pairs each such
// group with each group of the low table.
type batch struct {
	*Binary
	mostLRs int
	dry     bool // only the searches are counted

	families []family
	codes    uint64 // of the families

	// high[free][d] holds the LRs of the parts that one comparison does not decide.
	high   [MaxCodeUnits + 1][MaxCodeUnits]sortedLRs
	filled []family // names the groups that are not empty
	lrs    arena[fixed]
	index  arena[uint32]

	unrejected uint64
	searches   int
}

// arena hands out slices, and keeps their memory for the next batch.
type arena[T fixed | uint32] struct{ used []T }

// reset takes all slices back, and makes room for so many elements.
func (a *arena[T]) reset(room int) {
	if cap(a.used) < room {
		a.used = make([]T, room)
	}
	a.used = a.used[:0]
}

func (a *arena[T]) take(size int) []T {
	from := len(a.used)
	a.used = a.used[:from+size]
	return a.used[from : from+size : from+size]
}

// mostCodes is the batch's capacity. A family has a part above the low table for each Codes(len(low)) of its codes.
func (b *batch) mostCodes() uint64 { return uint64(b.mostLRs) * Codes(max(len(b.low), 1)) }

func (b *batch) add(f family) {
	b.families = append(b.families, f)
	b.codes += familySize(f)
}

// count empties the batch, and reports whether it finished before ctx ended.
func (b *batch) count(ctx context.Context) (unrejected uint64, ok bool) {
	families, top := b.families, 0
	if len(families) == 0 {
		return 0, true
	}
	// Rounding up lets a batch's memory serve the next, as shards grow.
	most, groups := min(1<<bits.Len64(b.codes/Codes(len(b.low))), b.mostLRs), b.n*b.n
	b.lrs.reset(most + groups*window)
	b.index.reset(most + most/segmentLRs + groups*indexRoom(0))
	b.families, b.filled, b.codes, b.unrejected = b.families[:0], b.filled[:0], 0, 0
	for _, f := range families {
		if top = max(top, f.free); f.free < len(b.low) {
			for d := range b.low[f.free] {
				b.unrejected += uint64(b.low[f.free][d].atMost(b.q[f.d+d] - f.lr))
			}
		}
	}
	for free := top; free >= len(b.low); free-- {
		if ctx.Err() != nil {
			return 0, false
		}
		for d := range equalityCounts(b.n - free) {
			b.gather(free, d, top, families)
		}
	}
	for start := 0; start < len(b.low) && len(b.filled) > 0; start++ {
		for before := range b.low[start] {
			if ctx.Err() != nil {
				return 0, false
			}
			b.pair(start, before)
		}
	}
	return b.unrejected, true
}

// gather fills a group from the batch's own families and the groups up to top.
func (b *batch) gather(free, d, top int, families []family) {
	var parts [MaxCodeUnits][]fixed
	var own []fixed
	for _, f := range families {
		if f.free == free && f.d == d {
			own = append(own, f.lr)
		}
	}
	slices.Sort(own)
	size, each := len(own), familySize(family{free: free})
	longer := parts[:min(top-free, d+1)]
	for k := range longer {
		group, block := &b.high[free+1+k][d-k], b.last[free+1+k][free]
		sure := group.atMost(b.all[free][d] - block)
		b.unrejected += uint64(sure) * each
		longer[k] = group.lrs[sure:group.atMost(b.some[free][d]-block)]
		size += len(longer[k])
	}
	lrs := append(b.lrs.take(size + window)[:0], own...)
	for k, part := range slices.Backward(longer) { // the shortest lists first
		lrs = mergeShifted(lrs, part, b.last[free+1+k][free])
	}
	b.high[free][d] = newSortedLRs(lrs, b.index.take(indexRoom(len(lrs))))
	if b.searches += gatherCost * len(lrs); len(lrs) > 0 {
		b.filled = append(b.filled, family{free: free, d: d})
	}
}

// gatherCost is the cost of merging and indexing one LR, in searches.
const gatherCost = 3

// pair counts the members of the high groups' families whose last free block starts
// at a cut of the low table, with so many equalities before it. All of them search one
// slab of that low group before the next, so that it is read from memory once.
func (b *batch) pair(start, before int) {
	p := pairing{b: &b.low[start][before], dry: b.dry}
	for from := 0; from < len(p.b.lrs); from += slab {
		for _, f := range b.filled {
			p.a, p.limit = &b.high[f.free][f.d], b.q[f.d+f.free-start-1+before]-b.last[f.free][start]
			p.count(from, min(from+slab, len(p.b.lrs)))
		}
	}
	b.unrejected += p.pairs
	b.searches += p.searches
}

// slab is how many LRs fit in a core's own cache, with room to spare.
const slab = 1 << 14
