package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

// panel shows a ranking, or a run of its rows.
type panel struct {
	plan
	r      *view.Ranking
	rows   []int // by rank
	band   bool
	marked []int // the places in rows that a band names
	slots  int

	heading   prose // of a group
	columns   []column
	tracks    []*track // the ranks first
	labelRoom vg.Length

	estimated, lettered bool // it has room for these
	tiersInOrder        bool // so a rule can part them
	unnamed             int
}

func (p plan) newPanel(r *view.Ranking, band bool) *panel {
	n := &panel{plan: p, r: r, rows: r.ByRank(), band: band, slots: r.Len()}
	if p.document != nil && p.document.Grouped() {
		n.heading.add(p.pen(headingSize, inkColor).bolder(), abridge(r.Label()), p.inside())
		p.addNotes(&n.heading, &n.heading, r.OwnNotes())
	}
	n.tiersInOrder = r.Tiers && slices.IsSortedFunc(n.rows, func(a, b int) int { return int(r.Tier[a] - r.Tier[b]) })
	if !band {
		n.placeTracks(n.placeColumns(n.rows))
		return n
	}
	var named []int
	for place, row := range n.rows {
		if r.Highlighted(row) && len(named) < MaxNamed {
			n.marked, named = append(n.marked, place), append(named, row)
		}
	}
	n.slots = max(p.bandSlots, len(named))
	left := n.placeColumns(named)
	if len(named) > 0 {
		left += leaderRoom
	}
	n.placeTracks(left)
	return n
}

func (p *panel) placeTracks(left vg.Length) {
	const between, roomForEstimates vg.Length = 14, 250
	room := p.width - p.margin - left
	p.tracks = []*track{rankTrack(p.r)}
	if p.band {
		if t := closeTrack(p.r); t != nil {
			p.tracks = append(p.tracks, t)
		}
	}
	if p.estimated = room >= roomForEstimates; p.estimated {
		p.tracks = append(p.tracks, estimateTrack(p.r))
	}
	if p.band && p.r.Tiers {
		p.tracks = append(p.tracks, tierTrack(p.r))
	}
	var shares vg.Length
	for _, t := range p.tracks {
		shares += t.share
	}
	room -= between * vg.Length(len(p.tracks)-1)
	for _, t := range p.tracks {
		width := room * t.share / shares
		t.place(left, left+width, p.pen(captionSize, quietColor))
		t.heading.add(p.pen(labelSize, inkColor), t.label, width)
		p.labelRoom, left = max(p.labelRoom, t.heading.height), left+width+between
	}
}

func (p *panel) height(pitch vg.Length) vg.Length {
	return p.heading.height + p.labelRoom + 2*tickRoom + vg.Length(p.slots)*pitch + gap
}

// split makes even parts with at most so many slots. A band takes them all.
func (p *panel) split(slots int) (parts []*panel) {
	if p.band {
		p.slots = slots
		return []*panel{p}
	}
	count := (len(p.rows) + slots - 1) / slots
	for rows := range slices.Chunk(p.rows, (len(p.rows)+count-1)/count) {
		part := *p
		part.rows, part.slots = rows, len(rows)
		parts = append(parts, &part)
	}
	return parts
}

// remarks are the panel's own sentences of the caption.
func (p *panel) remarks() (remarks []string) {
	add := func(applies bool, remark string) {
		if applies {
			remarks = append(remarks, remark)
		}
	}
	add(p.band, "A band shows the "+p.r.Units()+" from top to bottom by rank, without room to name them all.")
	add(p.band && p.perStrip() > 1, "Each of its strips covers the intervals of "+text.Count(p.perStrip())+" neighbours.")
	add(p.estimated, "An estimate's error bar describes it alone, and the overlap of two is no test.")
	add(p.r.Letters && !p.lettered, "Where there is no room for the letters, a table of the result has them.")
	add(p.unnamed > 0, "Where a name cannot be drawn, # gives the unit's place in the input.")
	return remarks
}

func (p *panel) draw(c draw.Canvas, top, pitch vg.Length) {
	p.heading.draw(c, p.margin, top)
	top -= p.heading.height + p.labelRoom + tickRoom
	bottom := top - vg.Length(p.slots)*pitch
	if !p.band {
		p.drawStripes(c, top, pitch)
	}
	quiet := p.pen(captionSize, quietColor)
	for _, col := range p.columns[min(1, len(p.columns)):] {
		quiet.draw(c, col.left, top+tickRoom/2, col.heading)
	}
	for _, t := range p.tracks {
		t.heading.draw(c, t.left, top+tickRoom+t.heading.height)
		t.draw(c, quiet, top, bottom)
	}
	if p.band {
		p.drawBand(c, top, bottom)
	} else {
		for k, row := range p.rows {
			middle := top - (vg.Length(k)+0.5)*pitch
			p.drawCells(c, row, middle)
			p.drawBars(c, row, middle, min(pitch/2, p.em))
		}
	}
	if k := p.r.Top; k > 0 {
		edge := p.tracks[0].x(float64(k) + 0.5)
		c.StrokeLine2(topLine, edge, bottom, edge, top)
	}
}
