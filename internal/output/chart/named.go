package chart

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/pkg/merge"
)

const (
	widestName vg.Length = 220
	rangeWidth vg.Length = 44
	nameGap    vg.Length = 8
)

// named is a row for each unit: its name, its interval as a bar, and the same in figures.
type named struct {
	r         *view.Ranking
	rows      []int
	pen       lettering
	rowHeight vg.Length
	labels    []string // in the order of rows
	nameWidth vg.Length
	unnamed   int
}

func newNamed(r *view.Ranking, rows []int, pen lettering) *named {
	const fewUnits = 40
	n := &named{r: r, rows: rows, pen: pen, rowHeight: 11}
	if n.pen.size = 8; len(rows) <= fewUnits {
		n.rowHeight, n.pen.size = 18, labelSize
	}
	for _, row := range rows {
		name, whole := n.pen.drawable(r.Names[row])
		if !whole {
			name = fmt.Sprintf("#%d %s", row+1, name)
			n.unnamed++
		}
		name = n.pen.shorten(name, widestName)
		n.labels, n.nameWidth = append(n.labels, name), max(n.nameWidth, n.pen.room(n.pen.width(name)))
	}
	return n
}

func (n *named) height() vg.Length { return vg.Length(len(n.rows))*n.rowHeight + axisHeight }

func (n *named) remarks() []string {
	if n.unnamed == 0 {
		return nil
	}
	return []string{"Where a name cannot be drawn, # gives the unit's place in the input."}
}

func (n *named) draw(whole draw.Canvas) {
	p := rankPlot(n.r)
	p.HideY()
	p.Add(painter(func(c draw.Canvas, x, y func(float64) vg.Length) {
		for k := 0; k < len(n.rows); k += 2 {
			fillBox(c, stripeColor, whole.Min.X, whole.Max.X, y(float64(k+1)), n.rowHeight)
		}
		drawGrid(c, p, x)
		for k, row := range n.rows {
			middle := y(float64(k + 1))
			n.pen.draw(whole, vg.Point{X: whole.Min.X + nameGap/2, Y: middle}, n.labels[k])
			n.drawInterval(c, row, x, middle)
			figures := fmt.Sprintf("%d–%d", n.r.Intervals.Lower[row], n.r.Intervals.Upper[row])
			if n.r.Intervals.Lower[row] == n.r.Intervals.Upper[row] {
				figures = fmt.Sprint(n.r.Intervals.Lower[row])
			}
			whole.FillText(style(n.pen.size, quietColor), vg.Point{X: whole.Max.X - rangeWidth + nameGap/2, Y: middle}, figures)
		}
		drawTop(c, n.r.Top, x)
	}))
	p.Draw(draw.Crop(whole, n.nameWidth+2*nameGap, -rangeWidth, 0, 0))
}

func (n *named) drawInterval(c draw.Canvas, row int, x func(float64) vg.Length, middle vg.Length) {
	// A bar reaches a little past its ranks, so that a single rank still has one.
	past := min((x(1)-x(0.5))*0.8, n.rowHeight/2)
	bar := func(b merge.Bounds, fill color.Color) {
		fillBox(c, fill, x(float64(b.Lower[row]))-past, x(float64(b.Upper[row]))+past, middle, n.rowHeight/2)
	}
	inner := n.r.Intervals
	if n.r.Twofold() {
		inner = n.r.Inner
		if inner.Lower[row] != n.r.Intervals.Lower[row] || inner.Upper[row] != n.r.Intervals.Upper[row] {
			bar(n.r.Intervals, outerColor)
		}
	}
	bar(inner, innerColor)
	drawDot(c, vg.Point{X: x(float64(n.r.Rank[row])), Y: middle}, n.rowHeight/6)
}
