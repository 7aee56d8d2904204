package full

import "sort"

// cell is a range [c0, c1] of levels. It is held as distances from the units around
// it, so it can be far narrower than the spacing of floats near the estimates.
type cell struct {
	low, high    int     // the last unit at or below c0, and the first at or above c1
	below, above float64 // c0 minus estimate low, and estimate high minus c1
	width        float64
}

// between is the cell from one unit's estimate to a greater one's.
func (l *line) between(low, high int) cell {
	for l.gap[low+1] == 0 {
		low++
	}
	for l.gap[high] == 0 {
		high--
	}
	return cell{low: low, high: high, width: l.distance(low, high)}
}

// halve splits a cell at a unit near its middle, or at its middle if it holds none.
func (l *line) halve(c cell) (lower, upper cell) {
	half := c.width / 2
	if c.high == c.low+1 {
		return cell{c.low, c.high, c.below, c.above + half, half}, cell{c.low, c.high, c.below + half, c.above, half}
	}
	middle := c.low + 1
	middle += sort.Search(c.high-1-middle, func(k int) bool { return l.distance(c.low, middle+k)+l.gap[middle+k+1]/2 >= half })
	return l.between(c.low, middle), l.between(middle, c.high)
}

// around returns cells that hold every level at which the unit costs at most the
// given amount. Some estimate must be greater than the unit's.
func (l *line) around(unit int, most float64) []cell {
	beyond := func(from, to int) bool {
		d := l.distance(from, to)
		return d*d > most*l.variance[unit]
	}
	high := unit + sort.Search(len(l.gap)-1-unit, func(k int) bool { return beyond(unit, unit+k) })
	upper := l.between(unit, high)
	if l.variance[unit] == 0 {
		return []cell{{low: upper.low, high: upper.high, above: upper.width}}
	}
	low := unit - sort.Search(unit, func(k int) bool { return beyond(unit-k, unit) })
	if l.estimate[low] == l.estimate[unit] {
		return []cell{upper}
	}
	return []cell{l.between(low, unit), upper}
}
