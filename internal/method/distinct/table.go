package distinct

import (
	"math"
	"slices"
)

// Bands and classes are runs of floats that share their leading bits.
const (
	bandBits  = 6 // 64 to a doubling
	classBits = 2
)

// table is the se, gathered so that nothing in it depends on their order. The se of
// bands and classes are relative to the largest: 0, or from 1e-100 to 1.
type table struct {
	ses     []float64
	n       float64
	largest float64
	// bands[0] holds the known values, and the rest follow in ascending order. Some are empty.
	bands    []band
	firstKey int     // of bands[1]
	classes  []class // ascending, and none empty
}

type band struct {
	count       float64
	least, most float64
}

type class struct {
	count      float64
	se, most   float64 // about the mean, and the largest
	start, end int     // its bands
	weight     float64 // of each of its units
}

// newTable needs a positive se.
func newTable(ses []float64) *table {
	t := &table{ses: ses, n: float64(len(ses)), largest: slices.Max(ses)}
	least := t.largest
	for _, se := range ses {
		if se > 0 {
			least = min(least, se)
		}
	}
	t.firstKey = bandKey(least / t.largest)
	t.bands = make([]band, t.bandOf(1)+1)
	for _, se := range ses {
		se /= t.largest
		b := &t.bands[t.bandOf(se)]
		if b.count == 0 {
			b.least = se
		}
		*b = band{b.count + 1, min(b.least, se), max(b.most, se)}
	}
	t.classes = t.gather(bandBits - classBits)
	t.weigh()
	return t
}

func bandKey(se float64) int { return int(math.Float64bits(se) >> (52 - bandBits)) }

func (t *table) bandOf(se float64) int {
	if se == 0 {
		return 0
	}
	return bandKey(se) - t.firstKey + 1
}

// gather makes classes of 2^shift bands. Known values stay apart.
func (t *table) gather(shift int) []class {
	var classes []class
	last := -1
	for k, b := range t.bands {
		if b.count == 0 {
			continue
		}
		if key := bandKey(b.least) >> shift; key != last {
			classes, last = append(classes, class{start: k}), key
		}
		c := &classes[len(classes)-1]
		c.count += b.count
		c.se += float64(((b.least+b.most)/2 - c.se) * (b.count / c.count))
		c.most, c.end = b.most, k+1
	}
	return classes
}

// weigh sets the weights. A pair's margin costs its size relative to the pair's se,
// sqrt(se_i² + se_j²), so that a few noisy units do not decide for the rest. Nor must a
// few precise ones, so no pair's se counts as less than that of two units at the lower
// quartile. The weights are scaled so that margins of c times each pair's se cost c.
func (t *table) weigh() {
	if t.n == 1 {
		t.classes[0].weight = 1
		return
	}
	floor, total := math.Sqrt2*t.lowerQuartile(), 0.0
	for i := range t.classes {
		c := &t.classes[i]
		for j, other := range t.classes {
			se := pairSE(c.se, other.se)
			weight := partners(other, i == j) / max(se, floor)
			c.weight += weight
			total += float64(c.count * weight * se)
		}
	}
	for i := range t.classes {
		t.classes[i].weight /= total
	}
}

// lowerQuartile is that of the positive se.
func (t *table) lowerQuartile() float64 {
	rest := (t.n - t.bands[0].count) / 4
	for _, b := range t.bands[1:] {
		if rest -= b.count; rest < 0 {
			return b.most
		}
	}
	return 1
}

// partners is how many units of c one unit pairs with.
func partners(c class, member bool) float64 {
	if member {
		return c.count - 1
	}
	return c.count
}

func pairSE(a, b float64) float64 { return math.Sqrt(float64(a*a) + float64(b*b)) }
