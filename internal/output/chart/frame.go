package chart

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

// Sizes of text.
const (
	titleSize   vg.Length = 13
	headingSize vg.Length = 11
	labelSize   vg.Length = 9
	captionSize vg.Length = 8
)

const (
	keyLine vg.Length = 16
	swatch  vg.Length = 18
	gap     vg.Length = 8
)

// frame is what a sheet has above and below its panels.
type frame struct {
	plan
	heading, caption prose
	key              []keyEntry
	groupsLeftOut    int
}

type keyEntry struct {
	label  string
	sample func(c draw.Canvas, at vg.Point)
	offset vg.Point // from the key's top left, downwards
}

func (p plan) newFrame(panels []*panel, groupsLeftOut int) *frame {
	f := &frame{plan: p, groupsLeftOut: groupsLeftOut}
	var remarks []string
	for _, panel := range panels {
		for _, remark := range panel.remarks() {
			if !slices.Contains(remarks, remark) {
				remarks = append(remarks, remark)
			}
		}
	}
	f.caption.add(p.pen(captionSize, quietColor), strings.Join(remarks, " "), p.inside())
	if d := p.document; d != nil {
		f.heading.add(p.pen(titleSize, inkColor).bolder(), abridge(d.Heading()), p.inside())
		if d.Title != "" {
			f.heading.add(p.pen(headingSize-1, inkColor), d.Claim(), p.inside())
		}
		if f.groupsLeftOut > 0 {
			f.heading.add(p.pen(labelSize, alertColor), fmt.Sprintf("Only the first %s of %s groups are drawn.",
				text.Count(len(p.rankings)-f.groupsLeftOut), text.Count(len(p.rankings))), p.inside())
		}
		skipped := len(d.Skipped)
		for _, r := range d.Rankings {
			skipped += len(r.Skipped)
		}
		p.addNotes(&f.heading, &f.caption, d.Notes())
		last := d.Credit().Sentence()
		if skipped > 0 {
			last = "Rows of the input left out: " + text.Count(skipped) + ". " + last
		}
		f.caption.add(p.pen(captionSize, quietColor), last, p.inside())
	}
	f.placeKey(panels)
	return f
}

// inside is the width between the margins.
func (p plan) inside() vg.Length { return p.width - 2*p.margin }

// addNotes adds the warnings, and the other notes that an axis does not make plain.
func (p plan) addNotes(warnings, others *prose, notes view.Notes) {
	for _, note := range notes.Warnings() {
		warnings.add(p.pen(labelSize, alertColor), "Warning: "+note.ForReader()+".", p.inside())
	}
	var sentences []string
	for _, note := range notes.Others().Captions().Without(view.RanksTopic, view.DirectionTopic, view.SkippedTopic) {
		sentences = append(sentences, note.Sentence())
	}
	others.add(p.pen(captionSize, quietColor), strings.Join(sentences, " "), p.inside())
}

func (f *frame) placeKey(panels []*panel) {
	var at vg.Point
	add := func(label string, shown func(*panel) bool, sample func(c draw.Canvas, at vg.Point)) {
		if !slices.ContainsFunc(panels, shown) {
			return
		}
		width := swatch + gap/2 + f.pen(labelSize, inkColor).room(label)
		if at.X+width > f.inside() {
			at = vg.Point{Y: at.Y + keyLine}
		}
		f.key, at.X = append(f.key, keyEntry{label, sample, at}), at.X+width+2*gap
	}
	twofold := func(p *panel) bool { return p.r.Twofold() }
	strong := func(c draw.Canvas, at vg.Point) { fillBox(c, usualShades.strong, at.X, at.X+swatch, at.Y, 6) }
	add("possible ranks", func(p *panel) bool { return !twofold(p) }, strong)
	add("outer interval, to quote", twofold, strong)
	add("inner interval", twofold, func(c draw.Canvas, at vg.Point) { fillBox(c, usualShades.pale, at.X, at.X+swatch, at.Y, 3) })
	add("rank of the estimate", func(p *panel) bool { return !p.band }, func(c draw.Canvas, at vg.Point) {
		drawRank(c, vg.Point{X: at.X + swatch - 4, Y: at.Y}, 2.8)
	})
	line := func(style draw.LineStyle) func(draw.Canvas, vg.Point) {
		return func(c draw.Canvas, at vg.Point) { c.StrokeLine2(style, at.X, at.Y, at.X+swatch, at.Y) }
	}
	add("the estimates and their ranks", func(p *panel) bool { return p.band }, line(centreLine))
	add("end of the top "+text.Count(f.rankings[0].Top), func(p *panel) bool { return p.r.Top > 0 }, line(topLine))
}

func (f *frame) keyHeight() vg.Length { return f.key[len(f.key)-1].offset.Y + keyLine + gap }

func (f *frame) height() vg.Length {
	return 2*f.margin + f.heading.height + f.keyHeight() + f.caption.height
}

// drawHead returns the top of the room for panels.
func (f *frame) drawHead(c draw.Canvas, top vg.Length) vg.Length {
	f.heading.draw(c, f.margin, top)
	top -= f.heading.height
	for _, entry := range f.key {
		at := vg.Point{X: f.margin + entry.offset.X, Y: top - gap/2 - keyLine/2 - entry.offset.Y}
		entry.sample(c, at)
		f.pen(labelSize, inkColor).draw(c, at.X+swatch+gap/2, at.Y, entry.label)
	}
	return top - f.keyHeight()
}
