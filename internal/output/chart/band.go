package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/pkg/merge"
)

// maxStrips keeps a file's size apart from the number of units.
const maxStrips = 600

// band merges neighbouring units into strips. On a scale of all ranks a large
// table's intervals can be thinner than a line, so a second panel shows them
// around the rank of the estimate.
type band struct {
	r        *view.Ranking
	rows     []int
	perStrip int
}

// strip covers the intervals of the units from place first to place last, counted from 1.
type strip struct {
	first, last  int
	lower, upper int32
}

func newBand(r *view.Ranking, rows []int) *band {
	return &band{r, rows, (len(rows) + maxStrips - 1) / maxStrips}
}

func (*band) height() vg.Length { return 400 }

func (b *band) remarks() []string {
	remark := text.Count(len(b.rows)) + " units, too many to name."
	if b.perStrip > 1 {
		remark += " Each strip of the band covers all the intervals of " + text.Count(b.perStrip) + " neighbouring units."
	}
	if b.r.Twofold() {
		remark += " The outer band has a rim, so that it shows where it is barely wider than the inner one."
	}
	return []string{remark}
}

// strips merges the bounds, less each unit's rank if centred.
func (b *band) strips(bounds merge.Bounds, centred bool) []strip {
	var strips []strip
	place := 0
	for rows := range slices.Chunk(b.rows, b.perStrip) {
		s := strip{place + 1, place + len(rows), math.MaxInt32, math.MinInt32}
		for _, row := range rows {
			var origin int32
			if centred {
				origin = b.r.Rank[row]
			}
			s.lower, s.upper = min(s.lower, bounds.Lower[row]-origin), max(s.upper, bounds.Upper[row]-origin)
		}
		strips, place = append(strips, s), s.last
	}
	return strips
}

func (b *band) draw(c draw.Canvas) {
	const between vg.Length = 14
	split := c.Size().X * 0.6

	all := rankPlot(b.r)
	all.Y.Label.Text, all.Y.Label.Padding = "Units, by rank", 4
	all.Add(painter(func(c draw.Canvas, x, y func(float64) vg.Length) {
		drawGrid(c, all, x)
		b.fill(c, x, y, false)
		var ranks []vg.Point
		for place := 0; place < len(b.rows); place += b.perStrip {
			ranks = append(ranks, vg.Point{X: x(float64(b.r.Rank[b.rows[place]])), Y: y(float64(place + 1))})
		}
		c.StrokeLines(rankLine, ranks)
		drawTop(c, b.r.Top, x)
	}))
	left := draw.Crop(c, 0, split-c.Size().X, 0, 0)
	all.Draw(left)

	var reach int32
	for _, s := range b.strips(b.r.Intervals, true) {
		reach = max(reach, -s.lower, s.upper)
	}
	limit := 1.05*float64(reach) + 1
	centred := newPlot("Possible ranks minus the rank of the estimate", -limit, limit, len(b.rows))
	centred.HideY()
	centred.Add(painter(func(c draw.Canvas, x, _ func(float64) vg.Length) {
		// Without labels this panel is a little taller; its units must line up with the other's.
		data := all.DataCanvas(left)
		c.Min.Y, c.Max.Y = data.Min.Y, data.Max.Y
		_, y := all.Transforms(&data)
		drawGrid(c, centred, x)
		b.fill(c, x, y, true)
		c.StrokeLine2(rankLine, x(0), c.Min.Y, x(0), c.Max.Y)
	}))
	centred.Draw(draw.Crop(c, split+between, 0, 0, 0))
}

func (b *band) fill(c draw.Canvas, x, y func(float64) vg.Length, centred bool) {
	outline := func(bounds merge.Bounds) []vg.Point {
		var left, right []vg.Point
		for _, s := range b.strips(bounds, centred) {
			for _, edge := range []vg.Length{y(float64(s.first) - 0.5), y(float64(s.last) + 0.5)} {
				left = append(left, vg.Point{X: x(float64(s.lower) - 0.5), Y: edge})
				right = append(right, vg.Point{X: x(float64(s.upper) + 0.5), Y: edge})
			}
		}
		slices.Reverse(right)
		return append(left, right...)
	}
	if !b.r.Twofold() {
		c.FillPolygon(innerColor, outline(b.r.Intervals))
		return
	}
	outer := outline(b.r.Intervals)
	c.FillPolygon(outerColor, outer)
	// In pieces, since the corners of one jagged line would grow long spikes.
	for k := 0; k < len(outer); k += 2 {
		c.StrokeLines(outerEdge, outer[k:k+2])
	}
	c.FillPolygon(innerColor, outline(b.r.Inner))
}
