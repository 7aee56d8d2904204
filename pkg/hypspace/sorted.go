package hypspace

import (
	"math"
	"math/bits"
	"slices"
)

// window is how many LRs a search compares at once.
const window = 8

// sortedLRs counts the LRs up to a limit with about two reads of memory, where a
// plain binary search of a large group would miss the cache a dozen times.
type sortedLRs struct {
	lrs []fixed // its capacity holds a window more, above every limit
	// The LRs of bucket b, which is lr >> shift, are lrs[bucket[b]:bucket[b+1]].
	bucket []uint32
	shift  uint
}

func newSortedLRs(lrs []fixed) sortedLRs {
	if len(lrs) == 0 {
		return sortedLRs{}
	}
	padded := append(lrs, slices.Repeat([]fixed{math.MaxInt64}, window)...)
	greatest := lrs[len(lrs)-1]
	s := sortedLRs{lrs: padded[:len(lrs)], shift: uint(bits.Len64(uint64(greatest) / uint64(len(lrs))))}
	s.bucket = make([]uint32, greatest>>s.shift+2)
	for _, lr := range lrs {
		s.bucket[lr>>s.shift+1]++
	}
	for b := 1; b < len(s.bucket); b++ {
		s.bucket[b] += s.bucket[b-1]
	}
	return s
}

// atMost is the number of LRs that do not exceed limit.
func (s *sortedLRs) atMost(limit fixed) int {
	count, _ := slices.BinarySearch(s.lrs, limit+1)
	return count
}

// tally sums atMost over many groups and limits. It answers them in batches, one
// read of memory at a time for the whole batch, so that the cache misses overlap.
type tally struct {
	sum     uint64
	waiting int
	queries [128]query
}

type query struct {
	group *sortedLRs
	limit fixed
	first int   // of the limit's bucket
	edge  fixed // the last LR of the window from there
}

func (t *tally) add(group *sortedLRs, limit fixed) {
	switch size := len(group.lrs); {
	case size == 0 || limit < group.lrs[0]:
	case limit >= group.lrs[size-1]:
		t.sum += uint64(size)
	default:
		t.queries[t.waiting] = query{group: group, limit: limit}
		if t.waiting++; t.waiting == len(t.queries) {
			t.total()
		}
	}
}

// total answers the waiting queries and returns the sum so far.
func (t *tally) total() uint64 {
	batch := t.queries[:t.waiting]
	t.waiting = 0
	for k := range batch {
		q := &batch[k]
		q.first = int(q.group.bucket[q.limit>>(q.group.shift&63)])
	}
	for k := range batch {
		q := &batch[k]
		q.edge = q.group.lrs[q.first : q.first+window][window-1]
	}
	sum := t.sum
	for k := range batch {
		q := &batch[k]
		if q.edge <= q.limit {
			end := q.group.bucket[q.limit>>q.group.shift+1]
			within, _ := slices.BinarySearch(q.group.lrs[q.first:end], q.limit+1)
			sum += uint64(q.first + within)
			continue
		}
		sum += uint64(q.first + window)
		for _, lr := range (*[window]fixed)(q.group.lrs[q.first : q.first+window]) {
			sum -= uint64(q.limit-lr) >> 63
		}
	}
	t.sum = sum
	return sum
}
