// Package merge holds rank bounds and their monotone min/max merge.
//
// Widen and Narrow are commutative, associative and idempotent, so bounds may
// arrive from any number of workers, in any order, more than once.
package merge

import (
	"fmt"
	"slices"
)

// Bounds gives the unit at position k of a sorted sample the ranks Lower[k] to
// Upper[k], inclusive and counted from 1. The zero value says nothing, and is
// the identity of both merges.
type Bounds struct {
	Lower, Upper []int32
}

// Points gives each of n units its own rank alone: what the hypothesis with no
// equalities, which is never rejected, allows.
func Points(n int) Bounds {
	b := Bounds{make([]int32, n), make([]int32, n)}
	for k := range n {
		b.Lower[k], b.Upper[k] = int32(k+1), int32(k+1)
	}
	return b
}

// All gives each of n units every rank.
func All(n int) Bounds {
	b := Bounds{make([]int32, n), make([]int32, n)}
	for k := range n {
		b.Lower[k], b.Upper[k] = 1, int32(n)
	}
	return b
}

// Len is the number of units, or 0 for the zero value.
func (b Bounds) Len() int { return len(b.Lower) }

// Clone returns a copy that shares no memory with b.
func (b Bounds) Clone() Bounds { return Bounds{slices.Clone(b.Lower), slices.Clone(b.Upper)} }

// AddBlock widens b by an unrejected block: the units at positions [start, end)
// may each hold the ranks start+1 to end.
func (b Bounds) AddBlock(start, end int) {
	for k := start; k < end; k++ {
		b.Lower[k] = min(b.Lower[k], int32(start+1))
		b.Upper[k] = max(b.Upper[k], int32(end))
	}
}

// Widen makes b the least bounds that contain both b and other. Unless one is
// the zero value, they must have the same length.
func (b *Bounds) Widen(other Bounds) {
	if b.Len() == 0 {
		*b = other.Clone()
		return
	}
	for k := range other.Lower {
		b.Lower[k] = min(b.Lower[k], other.Lower[k])
		b.Upper[k] = max(b.Upper[k], other.Upper[k])
	}
}

// Narrow makes b the intersection of b and other, under Widen's condition.
func (b *Bounds) Narrow(other Bounds) {
	if b.Len() == 0 {
		*b = other.Clone()
		return
	}
	for k := range other.Lower {
		b.Lower[k] = max(b.Lower[k], other.Lower[k])
		b.Upper[k] = min(b.Upper[k], other.Upper[k])
	}
}

// Contains reports whether b and other have the same length and each of other's
// intervals lies within b's.
func (b Bounds) Contains(other Bounds) bool {
	if b.Len() != other.Len() {
		return false
	}
	for k := range other.Lower {
		if other.Lower[k] < b.Lower[k] || other.Upper[k] > b.Upper[k] {
			return false
		}
	}
	return true
}

// Validate returns an error unless b holds n intervals with 1 <= lower <= upper <= n.
func (b Bounds) Validate(n int) error {
	if len(b.Lower) != n || len(b.Upper) != n {
		return fmt.Errorf("%d lower and %d upper bounds for %d units", len(b.Lower), len(b.Upper), n)
	}
	for k, lower := range b.Lower {
		if upper := b.Upper[k]; lower < 1 || lower > upper || int(upper) > n {
			return fmt.Errorf("bounds [%d, %d] at position %d are not an interval within 1..%d", lower, upper, k, n)
		}
	}
	return nil
}
