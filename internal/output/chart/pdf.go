package chart

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"maps"
	"math"
	"slices"
	"time"

	"codeberg.org/go-pdf/fpdf"
	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for gonum's, which garbles all text beyond ASCII, stamps the
// time into the file, and panics without a temporary folder. It has only the built-in fonts.
type pdfCanvas struct {
	doc  *fpdf.Fpdf
	size vg.Point
}

var pdfFonts = map[xfont.Weight]string{xfont.WeightNormal: "sans", xfont.WeightBold: "sansbold"}

func (l *layout) writePDF(w io.Writer) error {
	size := l.outerSize(l.sheets[0])
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: size.width.Points(), Ht: size.height.Points()}})
	epoch := time.Unix(0, 0).UTC()
	doc.SetCreationDate(epoch)
	doc.SetModificationDate(epoch)
	doc.SetCatalogSort(true)
	for _, weight := range slices.Sorted(maps.Keys(pdfFonts)) {
		// The library pads slices of the font in place.
		doc.AddUTF8FontFromBytes(pdfFonts[weight], "", bytes.Clone(builtInFiles[weight]))
	}
	c, scale := &pdfCanvas{doc, vg.Point{X: size.width, Y: size.height}}, float64(size.width/l.width)
	for k, s := range l.sheets {
		doc.AddPage()
		c.Push()
		c.Scale(scale, scale)
		l.draw(c, s, k+1)
		c.Pop()
	}
	return doc.Output(w)
}

// place turns a point into the library's coordinates, which run down from the top.
func (c *pdfCanvas) place(p vg.Point) (x, y float64) { return p.X.Points(), (c.size.Y - p.Y).Points() }

func (c *pdfCanvas) Push()                { c.doc.TransformBegin() }
func (c *pdfCanvas) Pop()                 { c.doc.TransformEnd() }
func (c *pdfCanvas) Translate(p vg.Point) { c.doc.TransformTranslate(p.X.Points(), -p.Y.Points()) }
func (c *pdfCanvas) Rotate(radians float64) {
	c.doc.TransformRotate(radians*180/math.Pi, 0, c.size.Y.Points())
}
func (c *pdfCanvas) Scale(x, y float64)       { c.doc.TransformScale(100*x, 100*y, 0, c.size.Y.Points()) }
func (c *pdfCanvas) SetLineWidth(w vg.Length) { c.doc.SetLineWidth(w.Points()) }
func (c *pdfCanvas) Fill(path vg.Path)        { c.paint(path, "F") }

// Stroke skips a line of no width, which PDF would draw as the thinnest possible.
func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.doc.GetLineWidth() > 0 {
		c.paint(path, "D")
	}
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("a PDF chart cannot hold an image")
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for k, dash := range pattern {
		dashes[k] = dash.Points()
	}
	c.doc.SetDashPattern(dashes, offset.Points())
}

func (c *pdfCanvas) SetColor(shade color.Color) {
	r, g, b, _ := shade.RGBA()
	for _, set := range []func(r, g, b int){c.doc.SetFillColor, c.doc.SetDrawColor, c.doc.SetTextColor} {
		set(int(r>>8), int(g>>8), int(b>>8))
	}
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	x, y := c.place(at)
	c.doc.SetFont(pdfFonts[face.Font.Weight], "", face.Font.Size.Points())
	c.doc.Text(x, y, s)
}

func (c *pdfCanvas) paint(path vg.Path, how string) {
	var last vg.Point
	for _, step := range path {
		x, y := c.place(step.Pos)
		switch step.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.ArcComp:
			c.doc.ArcTo(x, y, step.Radius.Points(), step.Radius.Points(), 0, step.Start*180/math.Pi, (step.Start+step.Angle)*180/math.Pi)
		case vg.CurveComp:
			control := step.Control
			if len(control) == 1 { // PDF has only cubic curves
				twice := control[0].Scale(2)
				control = []vg.Point{last.Add(twice).Scale(1.0 / 3), step.Pos.Add(twice).Scale(1.0 / 3)}
			}
			x0, y0 := c.place(control[0])
			x1, y1 := c.place(control[1])
			c.doc.CurveBezierCubicTo(x0, y0, x1, y1, x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		}
		last = step.Pos
	}
	c.doc.DrawPath(how)
}
