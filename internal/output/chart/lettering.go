package chart

import (
	"image/color"
	"slices"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/base/text"
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func builtIn() *sfnt.Font { return font.DefaultCache.Lookup(sans(1), 1).Face }

// style starts text at a point, with its capitals centred on it.
func style(size vg.Length, c color.Color) draw.TextStyle {
	return draw.TextStyle{Color: c, Font: sans(size), YAlign: -0.38, Handler: plot.DefaultTextHandler}
}

// Font supplies letters beyond the built-in Latin, Greek and Cyrillic.
type Font struct{ face *sfnt.Font }

// ParseFont reads a TrueType or OpenType font, or the first of a collection.
func ParseFont(content []byte) (*Font, error) {
	collection, err := sfnt.ParseCollection(content)
	if err != nil {
		return nil, err
	}
	face, err := collection.Font(0)
	return &Font{face}, err
}

// plainScripts are written left to right, a glyph to a character. Others need a
// shaping engine, and would be drawn misspelt.
var plainScripts = []*unicode.RangeTable{
	unicode.Latin, unicode.Greek, unicode.Cyrillic, unicode.Common, unicode.Inherited, unicode.Han, unicode.Hiragana,
	unicode.Katakana, unicode.Hangul, unicode.Bopomofo, unicode.Armenian, unicode.Georgian, unicode.Ethiopic,
}

// lettering draws users' names.
type lettering struct {
	size   vg.Length
	viewer bool // the file's viewer draws the text, in any script
	extra  *Font
}

// glyph finds a character's font, which is nil if there is none.
func (l lettering) glyph(r rune) (*sfnt.Font, sfnt.GlyphIndex) {
	faces := []*sfnt.Font{builtIn()}
	if l.extra != nil && !l.viewer {
		faces = append(faces, l.extra.face)
	}
	for _, face := range faces {
		if index, err := face.GlyphIndex(nil, r); err == nil && index != 0 && unicode.In(r, plainScripts...) {
			return face, index
		}
	}
	return nil, 0
}

// drawable returns what can be drawn of a name, and whether that is all of it.
func (l lettering) drawable(name string) (string, bool) {
	const ends = 150 // characters; far more than fit
	runes := []rune(norm.NFC.String(text.Terminal(name)))
	if len(runes) > 2*ends {
		runes = slices.Replace(runes, ends, len(runes)-ends, '…')
	}
	whole := true
	return strings.Map(func(r rune) rune {
		if r == 0xfffe || r == 0xffff { // not allowed in XML
			return -1
		}
		if face, _ := l.glyph(r); face == nil && !l.viewer {
			whole = false
			return '□'
		}
		return r
	}, string(runes)), whole
}

// em is the size at which glyphs are loaded, fine enough to scale from.
const em fixed.Int26_6 = 2048

func (l lettering) scaled(x fixed.Int26_6) vg.Length { return l.size * vg.Length(x) / vg.Length(em) }

func (l lettering) advance(r rune) vg.Length {
	if face, index := l.glyph(r); face != nil {
		if advance, err := face.GlyphAdvance(nil, index, em, xfont.HintingNone); err == nil {
			return l.scaled(advance)
		}
	}
	// The viewer's font is unknown, so this errs on the wide side.
	return l.size * (0.4 + 0.3*vg.Length(text.Width(string(r))))
}

func (l lettering) width(s string) (sum vg.Length) {
	for _, r := range s {
		sum += l.advance(r)
	}
	return sum
}

// room is what a text of some width needs. A viewer that lacks the chart's fonts
// falls back on a wider one, such as DejaVu Sans.
func (l lettering) room(width vg.Length) vg.Length {
	if l.viewer {
		return 1.15 * width
	}
	return width
}

// shorten cuts the middle of a long name, since names often differ only at their ends.
func (l lettering) shorten(s string, room vg.Length) string {
	excess := l.width(s) - room
	if excess <= 0 {
		return s
	}
	runes := []rune(s)
	head, tail := runes[:len(runes)*2/3], runes[len(runes)*2/3:]
	for excess += l.advance('…'); excess > 0 && len(head) > 0; {
		if len(head) > 2*len(tail) {
			excess, head = excess-l.advance(head[len(head)-1]), head[:len(head)-1]
		} else {
			excess, tail = excess-l.advance(tail[0]), tail[1:]
		}
	}
	return string(head) + "…" + string(tail)
}

// draw writes a drawable name as text, or as outlines if it needs the extra font.
func (l lettering) draw(c draw.Canvas, at vg.Point, s string) {
	needsExtra := func(r rune) bool { face, _ := l.glyph(r); return face != nil && face != builtIn() }
	if !slices.ContainsFunc([]rune(s), needsExtra) {
		c.FillText(style(l.size, color.Black), at, s)
		return
	}
	const centreToBaseline = 0.35 // of the size
	at.Y -= centreToBaseline * l.size
	c.SetColor(color.Black)
	for _, r := range s {
		if path := l.outline(r, at); len(path) > 0 {
			c.Fill(path)
		}
		at.X += l.advance(r)
	}
}

func (l lettering) outline(r rune, origin vg.Point) (path vg.Path) {
	face, index := l.glyph(r)
	if face == nil {
		return nil
	}
	segments, err := face.LoadGlyph(nil, index, em, nil)
	if err != nil {
		return l.outline('□', origin)
	}
	for _, s := range segments {
		var p [3]vg.Point
		for k, arg := range s.Args {
			p[k] = vg.Point{X: origin.X + l.scaled(arg.X), Y: origin.Y - l.scaled(arg.Y)}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo:
			path.QuadTo(p[0], p[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
	}
	return path
}
