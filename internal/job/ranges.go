package job

import (
	"slices"
	"sort"
)

// Range is the indexes from Start up to, but not including, End.
type Range struct{ Start, End uint64 }

// Len is the number of indexes.
func (r Range) Len() uint64 { return r.End - r.Start }

// Ranges is a set of indexes: sorted ranges that are not empty and do not touch.
type Ranges []Range

// Len is the number of indexes in the set.
func (rs Ranges) Len() uint64 {
	var total uint64
	for _, r := range rs {
		total += r.Len()
	}
	return total
}

// Overlaps reports whether any index of r is in the set.
func (rs Ranges) Overlaps(r Range) bool {
	k := sort.Search(len(rs), func(k int) bool { return rs[k].End > r.Start })
	return r.Len() > 0 && k < len(rs) && rs[k].Start < r.End
}

// Add puts r in the set.
func (rs *Ranges) Add(r Range) {
	if r.Len() == 0 {
		return
	}
	set := *rs
	first := sort.Search(len(set), func(k int) bool { return set[k].End >= r.Start })
	last := sort.Search(len(set), func(k int) bool { return set[k].Start > r.End })
	if first < last {
		r = Range{min(r.Start, set[first].Start), max(r.End, set[last-1].End)}
	}
	*rs = slices.Replace(set, first, last, r)
}

// Gaps returns the indexes of within that are not in the set.
func (rs Ranges) Gaps(within Range) Ranges {
	var gaps Ranges
	next := within.Start
	for _, r := range rs {
		gaps.Add(Range{next, max(next, min(r.Start, within.End))})
		next = max(next, r.End)
	}
	gaps.Add(Range{next, max(next, within.End)})
	return gaps
}

// Take removes and returns up to size consecutive indexes from the start of the
// set. The range is empty if the set is.
func (rs *Ranges) Take(size uint64) Range {
	if len(*rs) == 0 {
		return Range{}
	}
	first := &(*rs)[0]
	taken := Range{first.Start, first.Start + min(size, first.Len())}
	if first.Start = taken.End; first.Len() == 0 {
		*rs = (*rs)[1:]
	}
	return taken
}
