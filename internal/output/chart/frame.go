package chart

import (
	"image/color"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

const (
	titleSize     vg.Length = 14
	labelSize     vg.Length = 10
	captionSize   vg.Length = 9
	captionLine   vg.Length = 12
	headingHeight vg.Length = 44
)

// frame puts a title, a key and a caption around a body, so that a chart that is
// passed on alone still says what its method guarantees.
type frame struct {
	title   string
	r       *view.Ranking
	body    body
	pen     lettering
	caption []captionText
}

type captionText struct {
	text  string
	color color.Color
}

func newFrame(d *view.Document, r *view.Ranking, b body, pen lettering) *frame {
	f := &frame{title: d.Heading(), r: r, body: b, pen: pen}
	if d.Title != "" {
		f.addCaption(d.Claim()+".", quietColor)
	}
	for _, note := range d.Notes().Captions().Without(view.RanksTopic, view.DirectionTopic, view.SkippedTopic) {
		if note.Weight == view.Warning {
			f.addCaption(note.Sentence(), alertColor)
		} else {
			f.addCaption(note.Sentence(), quietColor)
		}
	}
	if skipped := len(r.Skipped); skipped > 0 {
		f.addCaption("Rows of the input left out: "+text.Count(skipped)+".", quietColor)
	}
	for _, remark := range b.remarks() {
		f.addCaption(remark, quietColor)
	}
	return f
}

func (f *frame) addCaption(paragraph string, c color.Color) {
	line := ""
	for word := range strings.FieldsSeq(paragraph) {
		if line != "" && f.pen.room(style(captionSize, c).Width(line+word)) > width-2*margin {
			f.caption, line = append(f.caption, captionText{line, c}), ""
		}
		line += word + " "
	}
	f.caption = append(f.caption, captionText{line, c})
}

func (f *frame) captionHeight() vg.Length { return vg.Length(len(f.caption)+1) * captionLine }

func (f *frame) height() vg.Length {
	return 2*margin + headingHeight + f.body.height() + f.captionHeight()
}

func (f *frame) draw(c draw.Canvas) {
	fillBox(c, color.White, c.Min.X, c.Max.X, c.Center().Y, c.Size().Y)
	c = draw.Crop(c, margin, -margin, margin, -margin)
	c.FillText(style(titleSize, color.Black), vg.Point{X: c.Min.X, Y: c.Max.Y - titleSize/2}, f.title)
	f.drawKey(c, vg.Point{X: c.Min.X, Y: c.Max.Y - 2*titleSize})
	f.body.draw(draw.Crop(c, 0, 0, f.captionHeight(), -headingHeight))
	for k, line := range f.caption {
		y := c.Min.Y + (vg.Length(len(f.caption)-k)-0.5)*captionLine
		c.FillText(style(captionSize, line.color), vg.Point{X: c.Min.X, Y: y}, strings.TrimSpace(line.text))
	}
}

func (f *frame) drawKey(c draw.Canvas, at vg.Point) {
	const swatch, gap vg.Length = 18, 5
	label := func(s string) {
		sty := style(labelSize, color.Black)
		c.FillText(sty, vg.Point{X: at.X + swatch + gap, Y: at.Y}, s)
		at.X += swatch + f.pen.room(sty.Width(s)) + 4*gap
	}
	fillBox(c, innerColor, at.X, at.X+swatch, at.Y, 6)
	if f.r.Twofold() {
		label("inner interval")
		fillBox(c, outerColor, at.X, at.X+swatch, at.Y, 6)
		label("outer interval")
	} else {
		label("possible ranks")
	}
	if _, isBand := f.body.(*band); isBand {
		c.StrokeLine2(rankLine, at.X, at.Y, at.X+swatch, at.Y)
	} else {
		drawDot(c, vg.Point{X: at.X + swatch - gap, Y: at.Y}, 3)
	}
	label("rank of the estimate")
	if f.r.Top > 0 {
		c.StrokeLine2(topLine, at.X, at.Y, at.X+swatch, at.Y)
		label("end of the top " + text.Count(f.r.Top))
	}
}
