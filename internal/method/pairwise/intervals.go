package pairwise

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rankspan/rankspan/pkg/merge"
)

// band is units of similar se, in the order of their estimates. Between two bands
// the margin varies little, so most pairs are decided by their estimates alone.
type band struct {
	units           []unit
	leastSE, mostSE float64
	// By index in units: how many units of the table are significantly below, how
	// many were found above one by one, and how many were found above all of units[:k].
	below, above, abovePrefix []int32
}

// intervals counts the significant pairs at the critical value c. That takes
// about n^1.5 steps, or n with equal se.
func (t *table) intervals(ctx context.Context, c float64, threads int) (merge.Bounds, error) {
	const batchUnits = 1 << 11
	bands := t.bands()
	// In a round each band is high once and low once, and the two roles write different counts.
	for round := range bands {
		err := share(ctx, threads, len(bands), batchUnits*len(bands)/len(t.units), func(_, start, end int) {
			for k := start; k < end; k++ {
				t.compare(ctx, bands[k], bands[(k+round)%len(bands)], c)
			}
		})
		if err != nil {
			return merge.Bounds{}, err
		}
	}
	bounds := merge.All(len(t.units))
	for _, b := range bands {
		var aboveAll int32
		for k, u := range slices.Backward(b.units) {
			aboveAll += b.abovePrefix[k+1]
			bounds.Lower[u.position] += b.below[k]
			bounds.Upper[u.position] -= b.above[k] + aboveAll
		}
	}
	return bounds, nil
}

// bands cuts the table into about √n/2 bands. A band of a single se runs on to
// the last unit with that se.
func (t *table) bands() []*band {
	var bands []*band
	size := 2 * int(math.Sqrt(float64(len(t.units))))
	for rest := slices.Clone(t.units); len(rest) > 0; {
		n := min(size, len(rest))
		for n < len(rest) && rest[n].se == rest[0].se {
			n++
		}
		b := &band{rest[:n], rest[0].se, rest[n-1].se, make([]int32, n), make([]int32, n), make([]int32, n+1)}
		slices.SortFunc(b.units, func(a, b unit) int { return cmp.Compare(a.position, b.position) })
		bands, rest = append(bands, b), rest[n:]
	}
	return bands
}

// compare counts the pairs in which a unit of high is significantly above one of
// low. It gives up when ctx ends.
func (t *table) compare(ctx context.Context, high, low *band, c float64) {
	const checkEvery = 1 << 22 // steps
	widest, narrowest := margin(high.mostSE, low.mostSE, c), margin(high.leastSE, low.leastSE, c)
	// The unit in hand is above all of low.units[:sure], and none of low.units[possible:].
	sure, possible, steps := 0, 0, 0
	for i, u := range high.units {
		for sure < len(low.units) && t.apart(u.estimate, low.units[sure].estimate, widest) {
			sure++
		}
		for possible < len(low.units) && t.apart(u.estimate, low.units[possible].estimate, narrowest) {
			possible++
		}
		high.below[i] += int32(sure)
		low.abovePrefix[sure]++
		for j := sure; j < possible; j++ {
			if t.above(u, low.units[j], c) {
				high.below[i]++
				low.above[j]++
			}
		}
		if steps += possible - sure; steps > checkEvery {
			if steps = 0; ctx.Err() != nil {
				return
			}
		}
	}
}
