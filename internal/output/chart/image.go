package chart

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"html"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Resolutions of a PNG, in pixels to an inch.
const (
	screenDPI = 192
	printDPI  = 300 // for a size that is no number of pixels
)

func (l *layout) outerSize(s sheet) Size {
	if l.size == (Size{}) {
		return Size{width: l.width, height: s.height}
	}
	return l.size
}

// svg is a sheet as an element. It has no ids or style sheet, so several can share a web page or a notebook.
func (l *layout) svg(s sheet, description string) string {
	canvas := vgsvg.New(l.width, s.height)
	l.draw(canvas, s, 1)
	var file strings.Builder
	_, _ = canvas.WriteTo(&file) // a Builder takes everything
	_, content, _ := strings.Cut(file.String(), "<g ")
	// The font is named once. Users' text cannot match: its quotes are escaped.
	const face = "\n\t" + `style="font-family:Liberation Sans;font-variant:normal;font-weight:`
	content = strings.NewReplacer(face+"normal;font-style:normal;", ` style="`, face+"bold;font-style:normal;", ` style="font-weight:bold;`).Replace(content)
	size, unit, name := l.outerSize(s), vg.Length(1), "pt"
	if size.inPixels {
		unit, name = pixel, ""
	}
	description, _ = l.pen(1, inkColor).drawable(description)
	// Most viewers lack the font, and the next two have its widths.
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%.5g%s" height="%.5g%s" viewBox="0 0 %.5g %.5g" role="img" aria-label="%s" `+
		`font-family="Liberation Sans,Arial,Helvetica,sans-serif">`+"\n<g %s",
		size.width/unit, name, size.height/unit, name, l.width, s.height, html.EscapeString(description), content)
}

func (l *layout) writePNG(w io.Writer) error {
	s := l.sheets[0]
	size, dpi := l.outerSize(s), float64(screenDPI)
	if size.inPixels {
		dpi = float64(vg.Inch / pixel)
	} else if l.size != (Size{}) {
		dpi = min(printDPI, mostPixels/max(size.width, size.height).Dots(1))
	}
	picture := image.NewRGBA(image.Rect(0, 0, int(math.Round(size.width.Dots(dpi))), int(math.Round(size.height.Dots(dpi)))))
	// A canvas does not scale the width of its lines, so the resolution does the scaling. It must be whole, which may widen a margin.
	canvas := vgimg.NewWith(vgimg.UseImage(picture), vgimg.UseDPI(int(dpi*float64(size.width/l.width))))
	across, down := canvas.Size()
	canvas.Translate(vg.Point{X: (across - l.width) / 2, Y: (down - s.height) / 2})
	l.draw(canvas, s, 1)
	var file bytes.Buffer
	if err := png.Encode(&file, canvas.Image()); err != nil {
		return err
	}
	_, err := w.Write(withResolution(file.Bytes(), dpi))
	return err
}

// withResolution adds the chunk from which a word processor takes a PNG's size on paper.
func withResolution(file []byte, dpi float64) []byte {
	const afterHeader, metresPerInch, inMetres = 33, 0.0254, 1
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(dpi/metresPerInch)))
	body := slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{inMetres})
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(body)-len("pHYs"))), body...)
	return slices.Insert(file, afterHeader, binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body))...)
}
