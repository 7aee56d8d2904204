package hypspace

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"
)

// lowTable holds the LRs of the low bits of the codes: at [cut][d], those of all
// partitions of the units before the cut that have d equalities. It leaves out
// partitions that are part of no unrejected hypothesis.
type lowTable [][]sortedLRs

// newLowTable tabulates cut after cut while the LRs number at most limit.
func newLowTable(ctx context.Context, p *prefixes, limit, threads int) (lowTable, error) {
	useful := usefulLRs(p)
	table := lowTable{{newSortedLRs(make([]fixed, 1, 1+window), make([]uint32, indexRoom(1)))}}
	for end := 1; end <= p.n; end++ {
		// shorter is what remains of the group [end][d] without its last block.
		shorter := func(d, start int) []fixed {
			before := d - (end - start - 1)
			if before < 0 || before >= len(table[start]) {
				return nil
			}
			group := &table[start][before]
			return group.lrs[:group.atMost(useful[end][d]-p.last[end][start])]
		}
		sizes := make([]int, end)
		for d := range end {
			for start := range end {
				sizes[d] += len(shorter(d, start))
			}
			if limit -= sizes[d]; limit < 0 {
				return table, nil
			}
		}
		groups := make([]sortedLRs, end)
		var builders errgroup.Group
		builders.SetLimit(threads)
		for d := 0; d < end && ctx.Err() == nil; d++ {
			builders.Go(func() error {
				lrs := make([]fixed, 0, sizes[d]+window)
				for start := range end {
					lrs = mergeShifted(lrs, shorter(d, start), p.last[end][start])
				}
				groups[d] = newSortedLRs(lrs, make([]uint32, indexRoom(len(lrs))))
				return nil
			})
		}
		if err := cmp.Or(builders.Wait(), ctx.Err()); err != nil {
			return nil, err
		}
		table = append(table, groups)
	}
	return table, nil
}

// usefulLRs gives the greatest LR that the units before a cut, with so many
// equalities, can have in an unrejected hypothesis.
func usefulLRs(p *prefixes) *byCut {
	var useful byCut
	useful.fill(-1)
	copy(useful[p.n][:], p.q)
	for end := p.n; end > 0; end-- {
		for start := range end {
			for d := range equalityCounts(start) {
				useful[start][d] = max(useful[start][d], useful[end][d+end-start-1]-p.last[end][start])
			}
		}
	}
	return &useful
}
