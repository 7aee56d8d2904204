package chart

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/output/view"
)

// A chart is laid out in points, and then scaled to its size.
const (
	usualWidth  vg.Length = 680
	phoneWidth  vg.Length = 300
	usualMargin vg.Length = 14
	tallestFile vg.Length = 6000 // of a sheet of groups
	pitchPerEm            = 1.4  // as a rule; a given size may squeeze or stretch it
)

// Limits on a PDF.
const (
	maxListed            = 5000    // rows of a ranking that are named after its band
	longestPDF vg.Length = 800_000 // of all its panels, which is about 1,000 pages
)

var a4 = Size{width: 210 * vg.Millimeter, height: 297 * vg.Millimeter}

// plan is the choices from which a layout follows.
type plan struct {
	*lettering
	document      *view.Document // nil for a frame that has only the key
	rankings      []*view.Ranking
	width, margin vg.Length
	em, pitch     vg.Length // the size of the rows' text, and their height
	bandSlots     int
	allBands      bool
}

// layout is sheets that are ready to draw.
type layout struct {
	plan
	sheets []sheet
	size   Size // zero if the sheets are not scaled
}

type sheet struct {
	frame         *frame
	panels        []*panel
	height, pitch vg.Length
}

func arrange(d *view.Document, o Options) (*layout, error) {
	p := plan{document: d, rankings: d.Rankings, lettering: newLettering(o.Format, o.Font), width: usualWidth, margin: usualMargin}.usual()
	if o.Size != (Size{}) {
		return p.sized(o.Size, o.Format == PDF)
	}
	l := p.whole()
	if height := usualWidth * a4.height / a4.width; o.Format == PDF && (l.sheets[0].height > height || p.listsBand()) {
		p.margin = 36 // for a printer
		if paged := p.paged(height); paged != nil {
			l, paged.size = paged, a4
		}
	}
	return l, nil
}

// usual gives few rows more room than many.
func (p plan) usual() plan {
	const fewRows = 40
	rows := 0
	for _, r := range p.rankings {
		rows += r.Len()
	}
	p.em, p.pitch, p.bandSlots = 8, 8*pitchPerEm, 30
	switch {
	case p.width < usualWidth:
		p.pitch = 13
	case rows <= fewRows:
		p.em, p.pitch = 10, 17
	}
	if len(p.rankings) > 1 || p.width < usualWidth {
		p.bandSlots = 18
	}
	return p
}

// listsBand reports whether pages would name units that one sheet shows as a band.
func (p plan) listsBand() bool {
	return slices.ContainsFunc(p.rankings, func(r *view.Ranking) bool { return r.Len() > MaxNamed && r.Len() <= maxListed })
}

// whole puts the rankings on one sheet, as tall as they need.
func (p plan) whole() *layout {
	s := sheet{pitch: p.pitch}
	for _, r := range p.rankings {
		next := p.newPanel(r, p.allBands || r.Len() > MaxNamed)
		if s.height += next.height(p.pitch); s.height > tallestFile && len(s.panels) > 0 {
			break
		}
		s.panels = append(s.panels, next)
	}
	s.frame = p.newFrame(s.panels, len(p.rankings)-len(s.panels))
	s.height = s.need()
	return &layout{plan: p, sheets: []sheet{s}}
}

// need is the height that a sheet's content takes.
func (s *sheet) need() vg.Length {
	height := s.frame.height()
	for _, p := range s.panels {
		height += p.height(s.pitch)
	}
	return height
}

// stretch sets a sheet's height, and the pitch that fills it.
func (l *layout) stretch(s *sheet, height vg.Length) {
	slots, widest := 0, 3*l.em
	for _, p := range s.panels {
		if slots += p.slots; p.band {
			widest = height
		}
	}
	s.height, s.pitch = height, min(s.pitch+(height-s.need())/vg.Length(slots), widest)
}

// paged runs the rankings over sheets of one height. It is nil if they hold too few rows.
func (p plan) paged(height vg.Length) *layout {
	const fewestSlots = 5
	var panels []*panel
	rest, used := p.rankings, vg.Length(0)
	for ; len(rest) > 0 && used < longestPDF; rest = rest[1:] {
		if rest[0].Len() > MaxNamed {
			panels, used = append(panels, p.newPanel(rest[0], true)), used+height
		}
		if rest[0].Len() <= maxListed {
			named := p.newPanel(rest[0], false)
			panels, used = append(panels, named), used+named.height(p.pitch)
		}
	}
	// Every sheet has room for a frame that suits all the panels, and then gets one that suits its own.
	l, largest := &layout{plan: p}, p.newFrame(panels, len(rest))
	for _, next := range panels {
		if last := len(l.sheets) - 1; last >= 0 && !next.band && l.sheets[last].need()+next.height(p.pitch) <= height {
			l.sheets[last].panels = append(l.sheets[last].panels, next)
			continue
		}
		room := int((height - largest.height() - next.height(0)) / p.pitch)
		if room < max(fewestSlots, len(next.marked)) {
			return nil
		}
		for _, part := range next.split(room) {
			l.sheets = append(l.sheets, sheet{largest, []*panel{part}, height, p.pitch})
		}
	}
	for k, s := range l.sheets {
		l.sheets[k].frame = p.newFrame(s.panels, len(rest))
	}
	return l
}

// sized fits the chart to a size. Before it gives up the names, or takes more pages, it makes its text smaller.
func (p plan) sized(size Size, pages bool) (*layout, error) {
	const narrowest, widest, tightest = 340, 800, 1.2
	const smallScale, leastScale = 0.7, 0.5 // the second is a last resort
	first := min(max(size.width, narrowest), widest)
	p.bandSlots = 8
	fit := func(scale vg.Length, attempt func(p plan, height vg.Length) *layout) *layout {
		for p.width = first; p.width == first || size.width/p.width >= scale; p.width *= 1.06 {
			if l := attempt(p, p.width*size.height/size.width); l != nil {
				l.size = size
				return l
			}
		}
		return nil
	}
	single := func(p plan, height vg.Length) *layout {
		for p.em = 10; p.em >= 8; p.em-- {
			p.pitch = tightest * p.em
			if l := p.whole(); l.sheets[0].height <= height && l.omissions().Groups == 0 {
				l.stretch(&l.sheets[0], height)
				return l
			}
		}
		return nil
	}
	l := fit(smallScale, single)
	if l == nil && pages {
		l = fit(smallScale, plan.paged)
	}
	if p.allBands = true; l == nil {
		l = fit(leastScale, single)
	}
	if l == nil {
		return nil, ErrTooSmall
	}
	return l, nil
}

func (l *layout) omissions() Omissions {
	o := Omissions{Groups: l.sheets[0].frame.groupsLeftOut}
	unnamed := map[*view.Ranking]int{} // a ranking's panels count the same names
	for _, s := range l.sheets {
		for _, p := range s.panels {
			unnamed[p.r] = max(unnamed[p.r], p.unnamed)
			o.Words = o.Words || s.frame.heading.lacking || s.frame.caption.lacking || p.heading.lacking
			o.Crowded = o.Crowded || p.band && p.r.Len() <= MaxNamed
		}
	}
	for _, names := range unnamed {
		o.Names += names
	}
	return o
}

// draw draws a sheet, with the origin at its bottom left.
func (l *layout) draw(on vg.Canvas, s sheet, number int) {
	c := draw.Canvas{Canvas: on}
	fillBox(c, paperColor, 0, l.width, s.height/2, s.height)
	top := s.frame.drawHead(c, s.height-l.margin)
	for _, p := range s.panels {
		p.draw(c, top, s.pitch)
		top -= p.height(s.pitch)
	}
	s.frame.caption.draw(c, l.margin, top)
	if len(l.sheets) > 1 && l.document != nil {
		l.pen(captionSize, quietColor).drawCentred(c, l.width/2, l.margin*2/3, fmt.Sprintf("Page %d of %d", number, len(l.sheets)))
	}
}
