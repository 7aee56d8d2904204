package chart

import (
	"image/color"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/base/text"
)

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

var builtInFiles = map[xfont.Weight][]byte{xfont.WeightNormal: liberationsansregular.TTF, xfont.WeightBold: liberationsansbold.TTF}

var builtIn = sync.OnceValue(func() map[xfont.Weight]*sfnt.Font {
	faces := map[xfont.Weight]*sfnt.Font{}
	for weight, file := range builtInFiles {
		parsed, err := ParseFont(file)
		if err != nil {
			panic(err)
		}
		faces[weight] = parsed.face
	}
	return faces
})

// plainScripts are written left to right, a glyph to a character. Others need a
// shaping engine, and would be drawn misspelt.
var plainScripts = []*unicode.RangeTable{
	unicode.Latin, unicode.Greek, unicode.Cyrillic, unicode.Common, unicode.Inherited, unicode.Han, unicode.Hiragana,
	unicode.Katakana, unicode.Hangul, unicode.Bopomofo, unicode.Armenian, unicode.Georgian, unicode.Ethiopic,
}

// lettering is the fonts of one file.
type lettering struct {
	viewer bool // the file's viewer draws the text, in any script
	traced bool // all text is drawn as outlines: the library's own kerning closes the spaces of small text
	extra  *Font
	glyphs map[character]glyph
	buffer sfnt.Buffer
}

type character struct {
	r      rune
	weight xfont.Weight
}

type glyph struct {
	face    *sfnt.Font // nil if no font has it
	index   sfnt.GlyphIndex
	advance vg.Length // at size 1
}

func newLettering(format Format, extra *Font) *lettering {
	return &lettering{format == SVG, format == PNG, extra, map[character]glyph{}, sfnt.Buffer{}}
}

// loaded is the size at which glyphs are loaded, fine enough to scale from.
const loaded fixed.Int26_6 = 2048

func (l *lettering) find(c character) glyph {
	faces := []*sfnt.Font{builtIn()[c.weight]}
	if l.extra != nil && !l.viewer {
		faces = append(faces, l.extra.face)
	}
	for _, face := range faces {
		if index, err := face.GlyphIndex(nil, c.r); err == nil && index != 0 && unicode.In(c.r, plainScripts...) {
			if advance, err := face.GlyphAdvance(nil, index, loaded, xfont.HintingNone); err == nil {
				return glyph{face, index, vg.Length(advance) / vg.Length(loaded)}
			}
		}
	}
	// The viewer's font is unknown, so this errs on the wide side.
	return glyph{advance: 0.4 + 0.3*vg.Length(text.Width(string(c.r)))}
}

// pen measures and draws text.
type pen struct {
	*lettering
	size   vg.Length
	color  color.Color
	weight xfont.Weight
}

func (l *lettering) pen(size vg.Length, c color.Color) pen {
	return pen{l, size, c, xfont.WeightNormal}
}

func (p pen) bolder() pen {
	p.weight = xfont.WeightBold
	return p
}

func (p pen) glyph(r rune) glyph {
	c := character{r, p.weight}
	g, known := p.glyphs[c]
	if !known {
		g = p.find(c)
		p.glyphs[c] = g
	}
	return g
}

// abridge keeps the ends of a text that is far longer than a name or title should be.
func abridge(s string) string {
	const ends = 150
	if runes := []rune(s); len(runes) > 2*ends {
		return string(slices.Replace(runes, ends, len(runes)-ends, '…'))
	}
	return s
}

// drawable returns what can be drawn of a user's text, and whether that is all of it.
func (p pen) drawable(s string) (string, bool) {
	whole := true
	s = strings.Map(func(r rune) rune {
		if r == 0xfffe || r == 0xffff { // not allowed in XML
			return -1
		}
		if p.glyph(r).face == nil && !p.viewer {
			whole = false
			return '□'
		}
		return r
	}, norm.NFC.String(text.Terminal(s)))
	return s, whole
}

func (p pen) advance(r rune) vg.Length { return p.size * p.glyph(r).advance }

func (p pen) measure(s string) (sum vg.Length) {
	for _, r := range s {
		sum += p.advance(r)
	}
	return sum
}

// slack allows for a viewer that lacks the chart's fonts, and falls back on a wider one such as DejaVu Sans.
func (p pen) slack() vg.Length {
	switch {
	case !p.viewer:
		return 1
	case p.weight == xfont.WeightBold:
		return 1.2
	}
	return 1.15
}

// room is the width that a text needs.
func (p pen) room(s string) vg.Length { return p.slack() * p.measure(s) }

// shorten cuts the middle of a long name, since names often differ only at their ends.
func (p pen) shorten(s string, room vg.Length) string {
	excess := p.measure(s) - room/p.slack()
	if excess <= 0 {
		return s
	}
	runes := []rune(s)
	head, tail := runes[:len(runes)*2/3], runes[len(runes)*2/3:]
	for excess += p.advance('…'); excess > 0 && len(head) > 0; {
		if len(head) > 2*len(tail) {
			excess, head = excess-p.advance(head[len(head)-1]), head[:len(head)-1]
		} else {
			excess, tail = excess-p.advance(tail[0]), tail[1:]
		}
	}
	return string(head) + "…" + string(tail)
}

// draw writes drawable text with its capitals centred on middle. Letters of the extra font need outlines.
func (p pen) draw(c draw.Canvas, left, middle vg.Length, s string) {
	const middleToBaseline = 0.35 // of the size
	at := vg.Point{X: left, Y: middle - middleToBaseline*p.size}
	c.SetColor(p.color)
	needsExtra := func(r rune) bool { return p.extra != nil && p.glyph(r).face == p.extra.face }
	if !p.traced && !strings.ContainsFunc(s, needsExtra) {
		c.FillString(font.Face{Font: font.Font{Variant: "Sans", Weight: p.weight, Size: p.size}, Face: builtIn()[p.weight]}, at, s)
		return
	}
	var path vg.Path
	for _, r := range s {
		path = append(path, p.outline(r, at)...)
		at.X += p.advance(r)
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}

func (p pen) drawCentred(c draw.Canvas, centre, middle vg.Length, s string) {
	p.draw(c, centre-p.measure(s)/2, middle, s)
}

func (p pen) outline(r rune, origin vg.Point) (path vg.Path) {
	g := p.glyph(r)
	if g.face == nil {
		return nil
	}
	segments, err := g.face.LoadGlyph(&p.buffer, g.index, loaded, nil)
	if err != nil {
		return p.outline('□', origin)
	}
	scale := p.size / vg.Length(loaded)
	for _, s := range segments {
		var to [3]vg.Point
		for k, arg := range s.Args {
			to[k] = vg.Point{X: origin.X + scale*vg.Length(arg.X), Y: origin.Y - scale*vg.Length(arg.Y)}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(to[0])
		case sfnt.SegmentOpLineTo:
			path.Line(to[0])
		case sfnt.SegmentOpQuadTo:
			path.QuadTo(to[0], to[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(to[0], to[1], to[2])
		}
	}
	return path
}
