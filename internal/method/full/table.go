package full

import (
	"context"
	"math"
	"sync"
)

// pollUnits is how many units a sweep takes between two looks at its context.
const pollUnits = 64

// clustering is the best way to cluster a line's first units, when a block costs its LR
// plus the price.
type clustering struct {
	cost   float64
	start  int32 // of the last block
	blocks int32
}

// table holds the clustering of every prefix of a line.
type table struct {
	best     []clustering // by the number of units
	earliest []int32      // the least start from each entry on. Only rounding puts it before the entry's own

	mu  sync.Mutex
	lrs []float64 // of the clusterings, as a witness counts them, or NaN until one is asked for
}

// newTable fails if ctx ends.
func newTable(ctx context.Context, l *line, price float64) (*table, error) {
	n := len(l.gap)
	t := &table{best: make([]clustering, 1, n+1), earliest: make([]int32, n+1), lrs: make([]float64, n+1)}
	var w sweeper
	var y layer
	for k := range n {
		if k%pollUnits == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		start := w.stepPrefix(&y, arrival{int32(k), l.gap[k], l.variance[k], stays}, t.best[k].cost+price)
		t.best, t.lrs[k+1] = append(t.best, clustering{y.best.cost, start, t.best[start].blocks + 1}), math.NaN()
	}
	for k, least := n, int32(n); k >= 0; k-- {
		least = min(least, t.best[k].start)
		t.earliest[k] = least
	}
	return t, nil
}

// stepPrefix adds a unit that may open a block at the given cost, after the best
// clustering of the units before it. It returns the start of the best path's last block.
func (w *sweeper) stepPrefix(y *layer, a arrival, opening float64) int32 {
	w.step(y, a, path{opening, ^trail(a.unit)}, opening)
	return w.at(y.best.trail).unit
}

// lr is the LR of the clustering of the line's first k units, as a witness counts it.
func (t *table) lr(l *line, k int) float64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	var unknown []int
	for end := k; math.IsNaN(t.lrs[end]); end = int(t.best[end].start) {
		unknown = append(unknown, end)
	}
	for j := len(unknown) - 1; j >= 0; j-- {
		end, start := unknown[j], int(t.best[unknown[j]].start)
		t.lrs[end] = t.lrs[start] + l.runLR(start, end, -1)
	}
	return t.lrs[k]
}

// detour is a line's table without one unit, the absent one. Up to that unit the two
// are the same. Soon after it their clusterings all come to pass through one cut, the
// root, and from there on they differ by a constant. Only the stretch between is computed.
type detour struct {
	*line
	price  float64
	absent int

	own      []ownClustering // of the first absent, absent+1, ... units
	agreeing int             // how many of the last of own have one root
	rejoined bool

	sweeper
	single layer
}

type ownClustering struct {
	clustering
	root int32 // the blocks from here on are those of the table
}

func (d *detour) reset(l *line, absent int) {
	before := l.prefixes.best[absent]
	d.line, d.absent, d.agreeing, d.rejoined = l, absent, 1, false
	d.own = append(d.own[:0], ownClustering{before, int32(absent)}, ownClustering{before, int32(absent + 1)})
}

// known is the longest prefix that has an entry of its own.
func (d *detour) known() int { return d.absent + len(d.own) - 1 }

// prefix is the clustering of the first k units, which extend has covered.
func (d *detour) prefix(k int) clustering {
	best := d.prefixes.best
	switch {
	case k <= d.absent:
		return best[k]
	case k <= d.known():
		return d.own[k-d.absent].clustering
	}
	root := int(d.own[len(d.own)-1].root)
	ours, theirs := d.own[root-d.absent], best[root]
	return clustering{ours.cost + (best[k].cost - theirs.cost), best[k].start, ours.blocks + best[k].blocks - theirs.blocks}
}

// extend covers the first end units, and reports whether it did before ctx ended.
func (d *detour) extend(ctx context.Context, end int) bool {
	if d.rejoined || end <= d.known() {
		return true
	}
	if !d.resume(ctx, d.known()) {
		return false
	}
	for k := d.known(); k < end && !d.rejoined; k++ {
		if k%pollUnits == 0 && ctx.Err() != nil {
			return false
		}
		start := d.stepPrefix(&d.single, d.arrival(k, stays), d.prefix(k).cost+d.price)
		next := ownClustering{clustering{d.single.best.cost, start, d.prefix(int(start)).blocks + 1}, int32(k + 1)}
		if int(start) > d.absent && start == d.prefixes.best[k+1].start {
			next.root = d.own[int(start)-d.absent].root
		}
		if d.agreeing++; next.root != d.own[len(d.own)-1].root {
			d.agreeing = 1
		}
		d.own = append(d.own, next)
		// The start of the last block never moves back, so every later clustering passes through one of these.
		d.rejoined = k+1-int(min(start, d.prefixes.earliest[k+1])) < d.agreeing
	}
	return true
}

// resume leaves the single layer as a sweep of the first end units would, and reports
// whether it did before ctx ended. Units before the last block need no replay.
func (d *detour) resume(ctx context.Context, end int) bool {
	d.restart(nil)
	d.single.reset(path{})
	for k := int(d.prefix(end).start); k < end; k++ {
		if k%pollUnits == 0 && ctx.Err() != nil {
			return false
		}
		if k != d.absent {
			d.stepPrefix(&d.single, d.arrival(k, stays), d.prefix(k).cost+d.price)
		}
	}
	d.single.best = path{d.prefix(end).cost, ^trail(end)}
	return true
}

// arrival is a unit other than the absent one, after the last such before it.
func (d *detour) arrival(k int, optOut float64) arrival {
	gap := d.gap[k]
	if k > 0 && k-1 == d.absent {
		gap += d.gap[d.absent]
	}
	return arrival{int32(k), gap, d.variance[k], optOut}
}

// lr is the LR of the clustering of the first k units, as a witness counts it.
func (d *detour) lr(k int) (sum float64) {
	if k > d.known() {
		root := int(d.own[len(d.own)-1].root)
		sum, k = d.prefixes.lr(d.line, k)-d.prefixes.lr(d.line, root), root
	}
	for k > d.absent+1 {
		start := int(d.prefix(k).start)
		sum, k = sum+d.runLR(start, k, d.absent), start
	}
	return sum + d.prefixes.lr(d.line, min(k, d.absent))
}
