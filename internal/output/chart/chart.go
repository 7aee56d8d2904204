// Package chart draws a document's intervals, sorted by rank, beside the estimates.
//
// A file has one or more sheets. Each has a frame, which is the title, warnings, key and caption,
// so that a sheet that is passed on alone still says what its method guarantees. Within the frame
// are panels. A panel shows one ranking: as named rows, or as a band if they are too many.
// Its columns are text, and its tracks are plots, each with an axis of its own. A slot is the
// room for one named row, and the pitch is its height.
package chart

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"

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

// MaxNamed is the most rows of a ranking that one sheet names. More make a band.
const MaxNamed = 200

// Options say what file to make.
type Options struct {
	Format Format
	Size   Size  // zero to suit the document
	Font   *Font // for the letters that the built-in font lacks, in PNG and PDF; may be nil
}

// Omissions is what a chart could not show.
type Omissions struct {
	Names   int  // that no font can draw, and that carry the unit's number instead
	Words   bool // other text that no font can draw
	Groups  int  // the last ones, for which there was no room
	Crowded bool // the size left no room for names that a larger chart would have
}

// ErrTooSmall is the error for a size that cannot hold the chart.
var ErrTooSmall = errors.New("the chart and its caption do not fit")

// Write draws the chart.
func Write(w io.Writer, d *view.Document, o Options) (Omissions, error) {
	l, err := arrange(d, o)
	if err != nil {
		return Omissions{}, err
	}
	switch o.Format {
	case PNG:
		err = l.writePNG(w)
	case PDF:
		err = l.writePDF(w)
	default:
		_, err = io.WriteString(w, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+l.svg(l.sheets[0], d.Heading()))
	}
	return l.omissions(), err
}

// Inline draws one ranking as svg elements, each short enough for a printed page. They have a key,
// but no title, warnings or notes: those are left to the web page around them. Narrow ones suit a phone.
func Inline(r *view.Ranking, narrow bool) []string {
	const tallest vg.Length = 830
	p := plan{rankings: []*view.Ranking{r}, lettering: newLettering(SVG, nil), width: usualWidth, margin: 1}
	if narrow {
		p.width = phoneWidth
	}
	p = p.usual()
	l := p.whole()
	if l.sheets[0].height > tallest && r.Len() <= MaxNamed {
		l = p.paged(tallest)
		for k := range l.sheets {
			l.sheets[k].height = l.sheets[k].need()
		}
	}
	var elements []string
	for _, s := range l.sheets {
		elements = append(elements, l.svg(s, "The intervals, sorted by rank. The table has the same figures."))
	}
	return elements
}
