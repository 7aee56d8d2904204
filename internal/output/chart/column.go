package chart

import (
	"fmt"

	"gonum.org/v1/plot/vg"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
)

// column is a text for each named row of a panel.
type column struct {
	heading     string
	cells       map[int]string // by row
	size        vg.Length
	left, width vg.Length
}

// rowPen is the pen for a row's text.
func (p *panel) rowPen(row int, size vg.Length) pen {
	if p.r.Highlighted(row) {
		return p.pen(size, inkColor).bolder()
	}
	return p.pen(size, inkColor)
}

func (p *panel) newColumn(heading string, rows []int, size vg.Length, cell func(row int, with pen) string) column {
	c := column{heading: heading, cells: map[int]string{}, size: size, width: p.pen(captionSize, quietColor).room(heading)}
	for _, row := range rows {
		with := p.rowPen(row, size)
		c.cells[row] = cell(row, with)
		c.width = max(c.width, with.room(c.cells[row]))
	}
	return c
}

// placeColumns lays out the text of some rows, and returns where it ends.
func (p *panel) placeColumns(rows []int) vg.Length {
	// These shares of the width leave the tracks a third of it.
	const mostText, mostNames, mostLetters, smallestLetters = 0.66, 0.45, 0.27, 5
	r := p.r
	if len(rows) == 0 {
		return p.margin
	}
	p.columns = []column{{}, p.newColumn("ranks", rows, p.em, func(row int, _ pen) string { return figures(r, row) })}
	if r.Tiers {
		p.columns = append(p.columns, p.newColumn("tier", rows, p.em, func(row int, _ pen) string { return text.Count(r.Tier[row]) }))
	}
	// Letters that are cut short would mislead, so they shrink, or else are left out.
	for size := p.em; r.Letters && size >= smallestLetters && !p.lettered; size-- {
		if c := p.newColumn("letters", rows, size, func(row int, _ pen) string { return r.Letter[row] }); c.width <= mostLetters*p.inside() {
			p.columns, p.lettered = append(p.columns, c), true
		}
	}
	room := mostText * p.inside()
	for _, c := range p.columns {
		room -= c.width + gap
	}
	room = max(min(room, mostNames*p.inside()), 4*p.em)
	p.columns[0] = p.newColumn("", rows, p.em, func(row int, with pen) string {
		name, whole := with.drawable(abridge(r.Names[row]))
		if !whole {
			name = fmt.Sprintf("#%d %s", row+1, name)
			p.unnamed++
		}
		return with.shorten(name, room)
	})
	left := p.margin + gap/2
	for k := range p.columns {
		p.columns[k].left, left = left, left+p.columns[k].width+gap
	}
	return left
}

// figures is a row's interval. An end that was not bounded is not shown.
func figures(r *view.Ranking, row int) string {
	lower, upper := text.Count(r.Intervals.Lower[row]), text.Count(r.Intervals.Upper[row])
	switch {
	case r.Side == job.LowerSide:
		return "≥ " + lower
	case r.Side == job.UpperSide:
		return "≤ " + upper
	case lower == upper:
		return lower
	}
	return lower + "–" + upper
}
