package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

var (
	gridLine  = draw.LineStyle{Color: gridColor, Width: 0.5}
	rankLine  = draw.LineStyle{Color: color.Black, Width: 0.5}
	outerEdge = draw.LineStyle{Color: outerColor, Width: 2}
	topLine   = draw.LineStyle{Color: alertColor, Width: 1, Dashes: []vg.Length{4, 3}}
)

// axisHeight is the room for a horizontal axis with its label.
const axisHeight vg.Length = 36

// painter draws on a plot's data area; x and y place the data's values.
type painter func(c draw.Canvas, x, y func(float64) vg.Length)

func (paint painter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	paint(c, x, y)
}

// newPlot has a horizontal axis, and a vertical one with n units from the top down.
func newPlot(label string, least, most float64, n int) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(labelSize), sans(captionSize)
		axis.Tick.Marker, axis.Tick.Length, axis.Padding = plot.TickerFunc(wholeTicks), 4, 0
	}
	p.X.Label.Text, p.X.Label.Padding, p.X.Min, p.X.Max = label, 4, least, most
	p.Y.Min, p.Y.Max, p.Y.Scale = 0.5, float64(n)+0.5, plot.InvertedScale{Normalizer: plot.LinearScale{}}
	return p
}

// rankPlot is newPlot across all ranks.
func rankPlot(r *view.Ranking) *plot.Plot {
	n := r.N
	return newPlot("Possible ranks ("+r.Direction()+")", 0.5, float64(n)+0.5, n)
}

// wholeTicks marks a few round whole numbers, and rank 1 on an axis that starts there.
func wholeTicks(least, most float64) []plot.Tick {
	const mostSteps = 6
	step := 1.0
	for k := 0; most-least > 2*mostSteps && (most-least)/step > mostSteps; k++ {
		step *= []float64{2, 2.5, 2}[k%3]
	}
	var ticks []plot.Tick
	if least > 0 && step > 1 {
		ticks = append(ticks, plot.Tick{Value: 1, Label: "1"})
	}
	for value := step * math.Ceil(least/step); value <= most; value += step {
		label := text.Count(int(math.Abs(value)))
		if value < 0 {
			label = "−" + label
		}
		ticks = append(ticks, plot.Tick{Value: value, Label: label})
	}
	return ticks
}

func drawGrid(c draw.Canvas, p *plot.Plot, x func(float64) vg.Length) {
	for _, tick := range wholeTicks(p.X.Min, p.X.Max) {
		c.StrokeLine2(gridLine, x(tick.Value), c.Min.Y, x(tick.Value), c.Max.Y)
	}
}

func drawTop(c draw.Canvas, top int, x func(float64) vg.Length) {
	if top > 0 {
		edge := x(float64(top) + 0.5)
		c.StrokeLine2(topLine, edge, c.Min.Y, edge, c.Max.Y)
	}
}

func fillBox(c draw.Canvas, fill color.Color, left, right, middle, height vg.Length) {
	c.SetColor(fill)
	c.Fill(vg.Rectangle{Min: vg.Point{X: left, Y: middle - height/2}, Max: vg.Point{X: right, Y: middle + height/2}}.Path())
}

// drawDot draws a white disc with a black rim, which shows on either interval.
func drawDot(c draw.Canvas, at vg.Point, radius vg.Length) {
	const rim = 0.8
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.Black, Radius: radius + rim, Shape: draw.CircleGlyph{}}, at)
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.White, Radius: radius, Shape: draw.CircleGlyph{}}, at)
}
