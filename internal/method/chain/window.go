package chain

// Window gives, in constant time, the LR of any block that straddles one cut,
// the pivot. It grows its two arms on demand, so a pivot costs as much as the
// longest block asked about. A Window serves one goroutine.
type Window struct {
	chain       Chain
	pivot       int
	left, right []run // left[t] is units pivot-1-t..pivot-1; right[t] is pivot..pivot+t
	leftEnd     arm
	rightEnd    arm
}

// NewWindow returns a window on c. Call Move before anything else.
func NewWindow(c Chain) *Window { return &Window{chain: c} }

// Pivot is the first unit right of the cut.
func (w *Window) Pivot() int { return w.pivot }

// Move puts the cut between units pivot-1 and pivot, for 0 < pivot < n.
func (w *Window) Move(pivot int) {
	c := w.chain
	w.pivot = pivot
	w.leftEnd = newArm(0, c.variance[pivot-1])
	w.rightEnd = newArm(c.gap[pivot], c.variance[pivot])
	w.left = append(w.left[:0], w.leftEnd.run)
	w.right = append(w.right[:0], w.rightEnd.run)
}

// Cover makes LR valid for every block within [start, end).
func (w *Window) Cover(start, end int) {
	c := w.chain
	for k := w.pivot - 1 - len(w.left); k >= start; k-- {
		w.leftEnd = w.leftEnd.grow(c.gap[k+1], c.variance[k])
		w.left = append(w.left, w.leftEnd.run)
	}
	for k := w.pivot + len(w.right); k < end; k++ {
		w.rightEnd = w.rightEnd.grow(c.gap[k], c.variance[k])
		w.right = append(w.right, w.rightEnd.run)
	}
}

// LR is the LR of the covered block [start, end), for start < pivot < end.
func (w *Window) LR(start, end int) float64 {
	return join(&w.left[w.pivot-1-start], &w.right[end-1-w.pivot])
}

// Cheapest returns the start in [first, last] that minimises base[start] +
// LR(start, end), the latest among equals, and that minimum.
func (w *Window) Cheapest(base []float64, first, last, end int) (int, float64) {
	right := &w.right[end-1-w.pivot]
	best, least := last, base[last]+w.LR(last, end)
	for start := last - 1; start >= first; start-- {
		if cost := base[start] + join(&w.left[w.pivot-1-start], right); cost < least {
			best, least = start, cost
		}
	}
	return best, least
}

// CheapestBack is Cheapest over blocks that need not straddle a pivot. It takes
// time in proportion to end - first.
func (c Chain) CheapestBack(base []float64, first, end int) (int, float64) {
	a := newArm(0, c.variance[end-1])
	best, least := end-1, base[end-1]
	for start := end - 2; start >= first; start-- {
		a = a.grow(c.gap[start+1], c.variance[start])
		if cost := base[start] + a.lr; cost < least {
			best, least = start, cost
		}
	}
	return best, least
}
