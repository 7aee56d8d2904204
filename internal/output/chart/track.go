package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/pkg/merge"
)

// span gives a row's extent on a track.
type span func(row int) (low, high float64)

// track is one of a panel's plots.
type track struct {
	axis
	label        string
	heading      prose // the label, in the track's width
	shades       shades
	share        vg.Length // of the room, beside the other tracks' shares
	outer, inner span      // inner is nil unless there are two intervals
	centre       func(row int) float64
}

// boundsTrack shows the intervals, measured from each row's origin.
func boundsTrack(r *view.Ranking, origin func(row int) int32) *track {
	of := func(b merge.Bounds) span {
		return func(row int) (low, high float64) {
			return float64(b.Lower[row] - origin(row)), float64(b.Upper[row] - origin(row))
		}
	}
	t := &track{shades: usualShades, outer: of(r.Intervals), centre: func(row int) float64 { return float64(r.Rank[row] - origin(row)) }}
	if t.whole = true; r.Twofold() {
		t.inner = of(r.Inner)
	}
	return t
}

func rankTrack(r *view.Ranking) *track {
	t := boundsTrack(r, func(int) int32 { return 0 })
	t.label, t.share, t.least, t.most = "possible ranks ("+r.Direction()+")", 5, 0.5, float64(r.N)+0.5
	return t
}

// closeTrack magnifies intervals that are thin on a scale of all ranks. It is nil if they are not.
func closeTrack(r *view.Ranking) *track {
	const thin = 0.05 // of all ranks
	t := boundsTrack(r, func(row int) int32 { return r.Rank[row] })
	reach := 0.0
	for row := range r.Len() {
		low, high := t.outer(row)
		reach = max(reach, -low, high)
	}
	if reach > thin*float64(r.N) {
		return nil
	}
	t.label, t.share, t.least, t.most = "possible ranks minus the rank of the estimate", 3, -1.05*reach-1, 1.05*reach+1
	return t
}

func tierTrack(r *view.Ranking) *track {
	t := &track{label: "tier", share: 1.5, shades: tierShades, outer: func(row int) (low, high float64) { return float64(r.Tier[row]), float64(r.Tier[row]) }}
	t.whole, t.least, t.most = true, 0.5, float64(slices.Max(r.Tier))+0.5
	return t
}

// estimateTrack has bars of 2 se, which claim no level: the se may be estimated, and the estimates correlated.
func estimateTrack(r *view.Ranking) *track {
	t := &track{
		label: r.EstimateLabel() + " ± 2 se", share: 3, shades: estimateShades,
		outer: func(row int) (low, high float64) {
			return r.Estimates[row] - 2*r.SEs[row], r.Estimates[row] + 2*r.SEs[row]
		},
		centre: func(row int) float64 { return r.Estimates[row] },
	}
	least, most := slices.Min(r.Estimates), slices.Max(r.Estimates)
	// A few huge se must not squeeze all the others into a line, so their bars run off the axis.
	reach := max(most-least, 6*slices.Sorted(slices.Values(r.SEs))[r.Len()/2])
	t.least, t.most = least, most
	for row := range r.Len() {
		low, high := t.outer(row)
		t.least, t.most = min(t.least, max(low, least-reach)), max(t.most, min(high, most+reach))
	}
	// The least room keeps the ticks distinct numbers.
	room := max(0.03*(t.most-t.least), 1e-12*math.Abs(most), 1e-300)
	if t.least == t.most {
		room = max(room, 1)
	}
	t.least, t.most = max(t.least-room, -math.MaxFloat64), min(t.most+room, math.MaxFloat64)
	return t
}
