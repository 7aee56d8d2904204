package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	maxStrips            = 1200 // keeps a file's size apart from the number of units
	leaderRoom vg.Length = 16   // for the line from a name to its place in a band
)

// strip covers the spans of the rows from place first up to, but without, place end.
type strip struct {
	first, end int
	low, high  float64
}

func (p *panel) perStrip() int { return (len(p.rows) + maxStrips - 1) / maxStrips }

func (p *panel) strips(of span) (strips []strip) {
	place := 0
	for rows := range slices.Chunk(p.rows, p.perStrip()) {
		s := strip{place, place + len(rows), math.Inf(1), math.Inf(-1)}
		for _, row := range rows {
			low, high := of(row)
			s.low, s.high = min(s.low, low), max(s.high, high)
		}
		strips, place = append(strips, s), s.end
	}
	return strips
}

func (p *panel) drawBand(c draw.Canvas, top, bottom vg.Length) {
	y := func(place float64) vg.Length { return top - (top-bottom)*vg.Length(place/float64(len(p.rows))) }
	for _, t := range p.tracks {
		// Whole numbers fill their cells, and no strip is too thin to see.
		var past vg.Length = 0.3
		if t.whole {
			past = max(past, t.x(t.least+0.5)-t.left)
		}
		fill := func(of span, shade color.Color, past vg.Length) {
			var left, right []vg.Point
			for _, s := range p.strips(of) {
				for _, edge := range []vg.Length{y(float64(s.first)), y(float64(s.end))} {
					left, right = append(left, vg.Point{X: t.x(s.low) - past, Y: edge}), append(right, vg.Point{X: t.x(s.high) + past, Y: edge})
				}
			}
			slices.Reverse(right)
			c.FillPolygon(shade, append(left, right...))
		}
		switch {
		case !t.whole:
			fill(t.outer, t.shades.pale, past)
		case t.inner == nil:
			fill(t.outer, t.shades.strong, past)
		default:
			const rim = 1 // shows the outer band where it is barely wider
			fill(t.outer, t.shades.strong, past+rim)
			fill(t.inner, t.shades.pale, past)
		}
		if t.centre != nil {
			var centres []vg.Point
			for place := 0; place < len(p.rows); place += p.perStrip() {
				centres = append(centres, vg.Point{X: t.x(t.centre(p.rows[place])), Y: y(float64(place) + 0.5)})
			}
			c.StrokeLines(centreLine, centres)
		}
	}
	var places []vg.Length
	for _, place := range p.marked {
		places = append(places, y(float64(place)+0.5))
	}
	leader, edge := draw.LineStyle{Color: markedShades.strong, Width: 0.5}, p.tracks[0].left
	for k, middle := range spread(places, top, bottom, min(pitchPerEm*p.em, (top-bottom)/vg.Length(p.slots))) {
		row := p.rows[p.marked[k]]
		p.drawCells(c, row, middle)
		c.StrokeLines(leader, []vg.Point{{X: edge - leaderRoom - gap/2, Y: middle}, {X: edge, Y: places[k]}, {X: p.width - p.margin, Y: places[k]}})
		p.drawBars(c, row, places[k], 6)
	}
}

// spread moves labels, given from the top down, until they are a pitch apart and between the edges.
func spread(wanted []vg.Length, top, bottom, pitch vg.Length) []vg.Length {
	moved := slices.Clone(wanted)
	for k, limit := 0, top-pitch/2; k < len(moved); k++ {
		moved[k] = min(moved[k], limit)
		limit = moved[k] - pitch
	}
	for k, limit := len(moved)-1, bottom+pitch/2; k >= 0; k-- {
		moved[k] = max(moved[k], limit)
		limit = moved[k] + pitch
	}
	return moved
}
