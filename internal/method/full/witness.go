package full

import (
	"math"
	"slices"
)

// The check of a witness works on the user's own numbers, and shares no arithmetic
// with the search. Its products are wrapped in float64() so that none is fused: it
// decides the answer, which must be the same on every architecture.

// pooled is a block's fit. Its mean is the estimate of its most precise member, plus
// offset times that member's se.
type pooled struct {
	anchor     int32
	offset, lr float64
}

// standardised is (a - b) / se, where 0/0 is 0.
func standardised(a, b, se float64) float64 {
	if a == b {
		return 0
	}
	if difference := a - b; !math.IsInf(difference, 0) {
		return difference / se
	}
	return (float64(a/2) - float64(b/2)) / se * 2
}

func (l *line) pool(members []int32) pooled {
	p := pooled{anchor: members[0]}
	if len(members) == 1 {
		return p
	}
	for _, k := range members {
		if l.se[k] < l.se[p.anchor] {
			p.anchor = k
		}
	}
	origin, scale := l.estimate[p.anchor], l.se[p.anchor]
	var moment, weight, squares float64
	for _, k := range members {
		z := standardised(l.estimate[k], origin, l.se[k])
		squares += float64(z * z)
		if scale > 0 {
			ratio := scale / l.se[k]
			moment, weight = moment+float64(ratio*z), weight+float64(ratio*ratio)
		}
	}
	if p.lr = squares; scale == 0 || math.IsInf(squares, 0) {
		return p
	}
	p.offset, p.lr = moment/weight, 0
	for _, k := range members {
		residual := standardised(l.estimate[k], origin, l.se[k]) - float64(p.offset*(scale/l.se[k]))
		p.lr += float64(residual * residual)
	}
	return p
}

// ascends reports whether a's mean is less than b's.
func (l *line) ascends(a, b pooled) bool {
	scale := max(l.se[a.anchor], l.se[b.anchor])
	apart := standardised(l.estimate[b.anchor], l.estimate[a.anchor], scale)
	if scale == 0 {
		return apart > 0
	}
	return apart > float64(a.offset*(l.se[a.anchor]/scale))-float64(b.offset*(l.se[b.anchor]/scale))
}

// runLR is the LR of the units [from, end) but one.
func (l *line) runLR(from, end, without int) float64 {
	members := make([]int32, 0, 64)
	for k := from; k < end; k++ {
		if k != without {
			members = append(members, int32(k))
		}
	}
	return l.pool(members).lr
}

// arrangement is a hypothesis, built block by block from the lowest. A block whose
// mean is not above the last one's is pooled with it.
type arrangement struct {
	line   *line
	units  []int32
	blocks []placedBlock
	outside

	cuts   []int  // a run ends before each of these units
	placed []bool // this unit is in no run. All are false between calls
}

// outside sums up the blocks that an arrangement does not list: runs below and above the listed ones.
type outside struct {
	below, above int // units
	runs         int
	runsLR       float64
}

type placedBlock struct {
	pooled
	start, end int // in units
}

func (h *arrangement) clear(l *line) {
	h.line, h.units, h.blocks, h.cuts, h.outside = l, h.units[:0], h.blocks[:0], h.cuts[:0], outside{}
}

func (h *arrangement) cutAt(k int) { h.cuts = append(h.cuts, k) }

// addOutside leaves the first and the last so many units unlisted, but for one.
func (h *arrangement) addOutside(first, last, listed int, lr float64, runs int32) {
	h.outside = outside{first, last, int(runs), lr}
	if listed < first {
		h.below--
	} else if listed >= len(h.line.gap)-last {
		h.above--
	}
}

// addAround adds a block between the runs of the other units in [from, low) and in [high, end).
func (h *arrangement) addAround(members []int32, from, low, high, end int) {
	slices.Sort(h.cuts)
	for _, k := range members {
		h.placed[k] = true
	}
	h.addRuns(from, low)
	h.addBlock(members)
	h.addRuns(high, end)
	for _, k := range members {
		h.placed[k] = false
	}
}

// addRuns adds the units in [from, end) that are not placed, as blocks between the cuts, which ascend.
func (h *arrangement) addRuns(from, end int) {
	start := len(h.units)
	next, _ := slices.BinarySearch(h.cuts, from+1)
	for k := from; k < end; k++ {
		if !h.placed[k] {
			h.units = append(h.units, int32(k))
		}
		cut := k+1 == end
		for ; next < len(h.cuts) && h.cuts[next] == k+1; next++ {
			cut = true
		}
		if cut && len(h.units) > start {
			h.close(start)
			start = len(h.units)
		}
	}
}

func (h *arrangement) addBlock(members []int32) {
	h.units = append(h.units, members...)
	h.close(len(h.units) - len(members))
}

// close makes a block of the units from start on.
func (h *arrangement) close(start int) {
	p := h.line.pool(h.units[start:])
	for last := len(h.blocks) - 1; last >= 0 && !h.line.ascends(h.blocks[last].pooled, p); last-- {
		start, h.blocks = h.blocks[last].start, h.blocks[:last]
		p = h.line.pool(h.units[start:])
	}
	h.blocks = append(h.blocks, placedBlock{p, start, len(h.units)})
}

// blockOf is the index of a listed unit's block.
func (h *arrangement) blockOf(unit int) int {
	at := slices.Index(h.units, int32(unit))
	return slices.IndexFunc(h.blocks, func(b placedBlock) bool { return b.end > at })
}

// rank is the greatest that a listed unit has.
func (h *arrangement) rank(unit int) int { return h.below + h.blocks[h.blockOf(unit)].end }

// size is the number of blocks, listed or not.
func (h *arrangement) size() int { return h.runs + len(h.blocks) }

// encloses reports whether a unit's block has no unlisted neighbour.
func (h *arrangement) encloses(unit int) bool {
	own := h.blockOf(unit)
	return (own > 0 || h.below == 0) && (own < len(h.blocks)-1 || h.above == 0)
}

func (h *arrangement) lr() float64 {
	sum := h.runsLR
	for _, b := range h.blocks {
		sum += b.lr
	}
	return sum
}
