package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// shades are the colours of an interval. An inner one is pale, since the outer one is to be quoted.
type shades struct{ strong, pale color.Color }

var (
	usualShades    = shades{color.RGBA{0x2b, 0x6c, 0xa8, 0xff}, color.RGBA{0x9c, 0xc2, 0xe5, 0xff}}
	markedShades   = shades{color.RGBA{0xd9, 0x66, 0x00, 0xff}, color.RGBA{0xf5, 0xb8, 0x7a, 0xff}}
	tierShades     = shades{strong: color.Gray{0x88}}
	estimateShades = shades{color.Gray{0x44}, color.Gray{0xbb}}

	paperColor  = color.White
	inkColor    = color.Gray{0x11}
	quietColor  = color.Gray{0x50}
	stripeColor = color.Gray{0xf4}
	markedColor = color.RGBA{0xfd, 0xee, 0xd9, 0xff}
	alertColor  = color.RGBA{0xb0, 0x20, 0x20, 0xff}

	gridLine   = draw.LineStyle{Color: color.Gray{0xd9}, Width: 0.5}
	ruleLine   = draw.LineStyle{Color: color.Gray{0x77}, Width: 0.5}
	centreLine = draw.LineStyle{Color: inkColor, Width: 0.9}
	topLine    = draw.LineStyle{Color: inkColor, Width: 0.8, Dashes: []vg.Length{4, 3}}
)

func fillBox(c draw.Canvas, fill color.Color, left, right, middle, height vg.Length) {
	c.SetColor(fill)
	c.Fill(vg.Rectangle{Min: vg.Point{X: left, Y: middle - height/2}, Max: vg.Point{X: right, Y: middle + height/2}}.Path())
}

func fillDisc(c draw.Canvas, fill color.Color, at vg.Point, radius vg.Length) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: fill, Radius: radius, Shape: draw.CircleGlyph{}}, at)
}

// drawRank draws a white disc with a dark rim, which shows on any interval.
func drawRank(c draw.Canvas, at vg.Point, radius vg.Length) {
	const rim = 0.8
	fillDisc(c, inkColor, at, radius+rim)
	fillDisc(c, paperColor, at, radius)
}

// drawArrow draws a head whose tip is at a point. It points right if length is positive.
func drawArrow(c draw.Canvas, fill color.Color, tip vg.Point, length vg.Length) {
	c.FillPolygon(fill, []vg.Point{tip, {X: tip.X - length, Y: tip.Y + length/2}, {X: tip.X - length, Y: tip.Y - length/2}})
}
