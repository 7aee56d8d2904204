package chart

import (
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// prose is paragraphs, broken into lines.
type prose struct {
	lines   []line
	height  vg.Length
	lacking bool // no font has some character
}

type line struct {
	pen   pen
	text  string
	depth vg.Length // of its middle, below the top
}

// add adds a paragraph, which may hold a user's text.
func (p *prose) add(with pen, paragraph string, width vg.Length) {
	const leading, between = 1.25, 2
	paragraph, whole := with.drawable(paragraph)
	p.lacking = p.lacking || !whole
	for rest := strings.TrimSpace(paragraph); rest != ""; {
		end := with.lineEnd(rest, width)
		p.lines = append(p.lines, line{with, rest[:end], p.height + with.size*leading/2})
		p.height += with.size * leading
		if rest = strings.TrimLeft(rest[end:], " "); rest == "" {
			p.height += between
		}
	}
}

// lineEnd breaks at the last space that fits, or within a word that is longer than a line.
func (p pen) lineEnd(s string, width vg.Length) int {
	space := 0
	for k, r := range s {
		if r == ' ' {
			space = k
		}
		if width -= p.slack() * p.advance(r); width < 0 && k > 0 {
			if space > 0 {
				return space
			}
			return k
		}
	}
	return len(s)
}

func (p *prose) draw(c draw.Canvas, left, top vg.Length) {
	for _, l := range p.lines {
		l.pen.draw(c, left, top-l.depth, l.text)
	}
}
