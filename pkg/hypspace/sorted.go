package hypspace

import (
	"math"
	"math/bits"
	"slices"
)

// window is how many LRs a search compares at once.
const window = 8

// sortedLRs is a group of LRs with an index, which finds a limit's place in about two
// reads of memory. A binary search of a large group would miss the cache a dozen times.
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
	first int // of the limit's bucket, where the window starts
	// The window's ends. Reading them early brings in both of its cache lines.
	head, tail fixed
}

func (q *query) window() *[window]fixed {
	return (*[window]fixed)(q.group.lrs[q.first : q.first+window])
}

// passes is 1 if lr <= limit and 0 if not. It has no branch to mispredict.
func passes(lr, limit fixed) uint64 { return uint64(lr-limit-1) >> 63 }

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
		lrs := q.window()
		q.head, q.tail = lrs[0], lrs[window-1]
	}
	sum := t.sum
	for k := range batch {
		q := &batch[k]
		if q.tail <= q.limit {
			end := q.group.bucket[q.limit>>q.group.shift+1]
			within, _ := slices.BinarySearch(q.group.lrs[q.first:end], q.limit+1)
			sum += uint64(q.first + within)
			continue
		}
		sum += uint64(q.first) + passes(q.head, q.limit)
		for _, lr := range q.window()[1 : window-1] {
			sum += passes(lr, q.limit)
		}
	}
	t.sum = sum
	return sum
}
