package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawStripes draws what lies behind named rows.
func (p *panel) drawStripes(c draw.Canvas, top, pitch vg.Length) {
	left, right := p.margin, p.width-p.margin
	for k, row := range p.rows {
		edge := top - vg.Length(k)*pitch
		switch {
		case p.r.Highlighted(row):
			fillBox(c, markedColor, left, right, edge-pitch/2, pitch)
		case k%2 == 0:
			fillBox(c, stripeColor, left, right, edge-pitch/2, pitch)
		}
		if p.tiersInOrder && k > 0 && p.r.Tier[row] != p.r.Tier[p.rows[k-1]] {
			c.StrokeLine2(ruleLine, left, edge, right, edge)
		}
	}
}

func (p *panel) drawCells(c draw.Canvas, row int, middle vg.Length) {
	for _, col := range p.columns {
		p.rowPen(row, col.size).draw(c, col.left, middle, col.cells[row])
	}
}

// drawBars draws a row on every track: ranks as a bar of some thickness, and the estimate with its error bar.
func (p *panel) drawBars(c draw.Canvas, row int, middle, thickness vg.Length) {
	for _, t := range p.tracks {
		colors := t.shades
		if p.r.Highlighted(row) {
			colors = markedShades
		}
		if t.whole {
			t.drawRanks(c, row, colors, middle, thickness)
		} else {
			t.drawEstimate(c, row, colors, middle, thickness)
		}
	}
}

func (t *track) drawRanks(c draw.Canvas, row int, colors shades, middle, thickness vg.Length) {
	// A bar reaches a little past its ranks, so that a single rank still has one.
	past := min(0.8*(t.x(t.least+0.5)-t.left), thickness)
	low, high := t.outer(row)
	fillBox(c, colors.strong, t.x(low)-past, t.x(high)+past, middle, thickness)
	if t.inner != nil {
		low, high = t.inner(row)
		fillBox(c, colors.pale, t.x(low)-past, t.x(high)+past, middle, thickness/3)
	}
	if t.centre != nil {
		drawRank(c, vg.Point{X: t.x(t.centre(row)), Y: middle}, thickness/3)
	}
}

func (t *track) drawEstimate(c draw.Canvas, row int, colors shades, middle, thickness vg.Length) {
	low, high := t.outer(row)
	fillBox(c, colors.strong, t.x(low), t.x(high), middle, max(thickness/8, 0.8))
	if low < t.least {
		drawArrow(c, colors.strong, vg.Point{X: t.left - 1, Y: middle}, -4)
	}
	if high > t.most {
		drawArrow(c, colors.strong, vg.Point{X: t.right + 1, Y: middle}, 4)
	}
	fillDisc(c, colors.strong, vg.Point{X: t.x(t.centre(row)), Y: middle}, max(0.28*thickness, 1.6))
}
