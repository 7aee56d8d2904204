// Package chart draws a result's intervals, sorted by rank: a named row for each
// unit of a small table, and a band for a large one.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/output/view"
)

// Format is a kind of file, named by its extension.
type Format string

// The formats.
const (
	SVG Format = ".svg"
	PNG Format = ".png"
	PDF Format = ".pdf"
)

// FormatOf is the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	switch f := Format(strings.ToLower(filepath.Ext(path))); f {
	case SVG, PNG, PDF:
		return f, nil
	}
	return "", fmt.Errorf("%q must end in .svg, .png or .pdf", path)
}

// Sizes, in points.
const (
	width  vg.Length = 680
	margin vg.Length = 14
)

const (
	maxNamed = 200 // units; more make a band
	pngDPI   = 192
)

// The two intervals differ in lightness, so they stay apart in grey print.
var (
	innerColor  = color.RGBA{0x2b, 0x6c, 0xa8, 0xff}
	outerColor  = color.RGBA{0xf2, 0xa9, 0x4e, 0xff}
	stripeColor = color.Gray{0xf5}
	gridColor   = color.Gray{0xd9}
	quietColor  = color.Gray{0x55}
	alertColor  = color.RGBA{0xb0, 0x20, 0x20, 0xff}
)

// body is the part of a chart between its heading and its caption.
type body interface {
	height() vg.Length
	draw(draw.Canvas)
	// remarks are its own lines of the caption.
	remarks() []string
}

// Write draws the chart. PNG and PDF take the letters that the built-in font lacks
// from extra, which may be nil. Names that still cannot be drawn are replaced by
// the unit's number, and unnamed counts them.
func Write(w io.Writer, d *view.Document, format Format, extra *Font) (unnamed int, err error) {
	if len(d.Rankings) > 1 {
		return 0, fault.Invalidf("a chart shows one group, and there are %d: choose one with --where", len(d.Rankings))
	}
	r := d.Rankings[0]
	var b body
	pen := lettering{viewer: format == SVG, extra: extra}
	if rows := r.ByRank(); len(rows) > maxNamed {
		b = newBand(r, rows)
	} else {
		named := newNamed(r, rows, pen)
		b, unnamed = named, named.unnamed
	}
	f := newFrame(d, r, b, pen)
	var canvas vg.CanvasWriterTo
	switch format {
	case SVG:
		canvas = vgsvg.New(width, f.height())
	case PNG:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, f.height()), vgimg.UseDPI(pngDPI))}
	case PDF:
		canvas = newPDFCanvas(width, f.height())
	}
	f.draw(draw.New(canvas))
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return 0, err
	}
	content := file.Bytes()
	if format == SVG {
		// Most viewers lack the font, and these have its widths. Names cannot match: their quotes are escaped.
		const family = `"font-family:Liberation Sans`
		content = bytes.ReplaceAll(content, []byte(family), []byte(family+",Arial,Helvetica,sans-serif"))
	}
	_, err = w.Write(content)
	return unnamed, err
}
