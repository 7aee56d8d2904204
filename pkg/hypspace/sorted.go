package hypspace

import (
	"math"
	"math/bits"
	"slices"
	"sort"
)

const (
	// window is how many LRs a search compares at once.
	window = 4
	// An index has a segment for every segmentLRs, but few enough to stay in the cache.
	segmentLRs  = 32
	maxSegments = 128
)

// sortedLRs is a group of LRs with an index, which finds a limit's place in about two
// reads of memory. The index cuts the LRs' span into equal segments, and each segment
// into as many equal buckets as it has LRs, so that a bucket holds about one LR
// wherever they crowd.
type sortedLRs struct {
	lrs     []fixed  // its capacity holds a window more, above every limit
	buckets []uint32 // so many LRs lie before each
	ruler
}

// ruler finds an LR's bucket.
type ruler struct {
	segments []uint32 // so many LRs, and buckets, lie before each
	least    fixed
	// An LR's distance from the least, times scale, has its segment in the upper 64 bits.
	scale uint64
}

// bucket never falls as lr rises from the least LR to the greatest.
func (r *ruler) bucket(lr fixed) uint32 {
	segment, place := bits.Mul64(uint64(lr-r.least), r.scale)
	end, first := r.segments[segment+1], r.segments[segment]
	return first + uint32(place>>32*uint64(end-first)>>32)
}

// indexRoom is the length of the index of so many LRs.
func indexRoom(size int) int { return segmentCount(size) + size + 3 }

func segmentCount(size int) int { return min(size/segmentLRs+1, maxSegments) }

// newSortedLRs indexes lrs, whose capacity holds a window more, in index, whose length is indexRoom.
func newSortedLRs(lrs []fixed, index []uint32) sortedLRs {
	if len(lrs) == 0 {
		return sortedLRs{}
	}
	for k := range window {
		lrs[:len(lrs)+window][len(lrs)+k] = math.MaxInt64
	}
	clear(index)
	segments := segmentCount(len(lrs))
	s := sortedLRs{lrs, index[segments+1:], ruler{index[:segments+1], lrs[0], math.MaxUint64}}
	if span := uint64(s.greatest()-s.least) + 1; span > uint64(segments) {
		s.scale, _ = bits.Div64(uint64(segments), 0, span)
	}
	for g := range segments {
		s.segments[g+1] = uint32(sort.Search(len(lrs), func(k int) bool {
			segment, _ := bits.Mul64(uint64(lrs[k]-s.least), s.scale)
			return segment > uint64(g)
		}))
	}
	for k, lr := range lrs {
		s.buckets[s.bucket(lr)+1] = uint32(k + 1)
	}
	before := uint32(0)
	for b, set := range s.buckets {
		before = max(before, set)
		s.buckets[b] = before
	}
	return s
}

func (s *sortedLRs) greatest() fixed { return s.lrs[len(s.lrs)-1] }

// atMost is the number of LRs that do not exceed limit.
func (s *sortedLRs) atMost(limit fixed) int {
	switch {
	case len(s.lrs) == 0 || limit < s.lrs[0]:
		return 0
	case limit >= s.greatest():
		return len(s.lrs)
	}
	b := s.bucket(limit)
	within, _ := slices.BinarySearch(s.lrs[s.buckets[b]:s.buckets[b+1]], limit+1)
	return int(s.buckets[b]) + within
}

// passes is 1 if lr <= limit and 0 if not. It has no branch to mispredict.
func passes(lr, limit fixed) uint64 { return uint64(lr-limit-1) >> 63 }

// mostSearches is how many searches go together, so that their cache misses overlap.
const mostSearches = 256

// sumAtMost sums atMost(limit - lr) over up to mostSearches others. Each of those
// differences lies between the least LR and the greatest.
func (s *sortedLRs) sumAtMost(limit fixed, others []fixed) (sum uint64) {
	var crowded [mostSearches]fixed // put off, since a call would spill the loop's registers
	var waiting uint
	var room [mostSearches]uint32
	firsts, padded := room[:len(others)], s.lrs[:len(s.lrs)+window]
	for k, other := range others {
		firsts[k] = s.buckets[s.bucket(limit-other)]
	}
	for k, other := range others {
		first, left := int(firsts[k]), limit-other
		near := (*[window]fixed)(padded[first : first+window])
		if near[3] <= left {
			crowded[waiting%mostSearches] = left
			waiting++
			continue
		}
		sum += uint64(first) + passes(near[0], left) + passes(near[1], left) + passes(near[2], left)
	}
	for _, left := range crowded[:waiting] {
		sum += uint64(s.atMost(left))
	}
	return sum
}

// mergeShifted merges more, with shift added to each, into lrs, which has the capacity. Both are sorted.
func mergeShifted(lrs, more []fixed, shift fixed) []fixed {
	i, j := len(lrs)-1, len(more)-1
	lrs = lrs[:len(lrs)+len(more)]
	for i >= 0 && j >= 0 {
		old, added := lrs[i], more[j]+shift
		lrs[i+j+1] = max(old, added)
		tookOld := int(passes(added, old))
		i, j = i-tookOld, j-1+tookOld
	}
	for ; j >= 0; j-- {
		lrs[j] = more[j] + shift
	}
	return lrs
}
