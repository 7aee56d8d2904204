package report

import (
	"bytes"
	"slices"
	"strings"

	pretty "github.com/jedib0t/go-pretty/v6/text"
	"github.com/mattn/go-runewidth"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/text"
)

// widths ignores the locale, which must not change a file's bytes.
var widths = &runewidth.Condition{StrictEmojiNeutral: true}

// Widths in cells.
const (
	gutter      = 2
	widestName  = 60 // off a terminal a longer name overflows, and pads no other row
	easyName    = 20
	leastName   = 4
	fileBar     = 24
	widestBar   = 48
	shortestBar = 10
)

// column is a column of the table other than the bar.
type column struct {
	title string
	left  bool
	cell  func(b []byte, row int) []byte
	width int
}

// layout is the columns that fit a window.
type layout struct {
	win     Window
	columns []*column
	name    *column
	bar     bar
	scratch []byte
}

func newLayout(r *job.Result, rows []int, win Window) *layout {
	l := &layout{win: win, columns: columns(r)}
	l.name = l.columns[1]
	for _, c := range l.columns {
		c.width = len(c.title)
		for _, row := range rows {
			l.scratch = c.cell(l.scratch[:0], row)
			c.width = max(c.width, cells(l.scratch))
		}
	}
	l.name.width = min(l.name.width, widestName)
	barWidth := fileBar
	if win.Width > 0 {
		barWidth = l.fit()
	}
	l.bar = newBar(r, barWidth, win)
	return l
}

func columns(r *job.Result) []*column {
	integers := func(title string, values []int32) *column {
		return &column{title: title, cell: func(b []byte, row int) []byte { return appendInt(b, values[row]) }}
	}
	estimate, se := Precisions(r.Table)
	all := []*column{
		integers("rank", r.Rank),
		{title: "name", left: true, cell: func(b []byte, row int) []byte { return append(b, text.Terminal(r.Table.Names[row])...) }},
		{title: "estimate", cell: func(b []byte, row int) []byte { return estimate.Append(b, r.Table.Estimates[row]) }},
		{title: "se", cell: func(b []byte, row int) []byte { return se.Append(b, r.Table.SEs[row]) }},
		integers("lower", r.Intervals.Lower),
		integers("upper", r.Intervals.Upper),
	}
	if HasInner(r) {
		all = append(all, &column{title: "inner", cell: func(b []byte, row int) []byte {
			return appendInt(append(appendInt(b, r.Inner.Lower[row]), '-'), r.Inner.Upper[row])
		}})
	}
	if r.Spec.Top > 0 {
		all = append(all, &column{title: "top", left: true, cell: func(b []byte, row int) []byte { return append(b, r.InTop(row)...) }})
	}
	return all
}

// fit narrows the columns to the window, least useful first, and returns the room for the bar.
func (l *layout) fit() int {
	spare := func() int {
		used := -gutter
		for _, c := range l.columns {
			used += gutter + c.width
		}
		return l.win.Width - used
	}
	// What the name can give up and stay easy to read.
	slack := max(l.name.width-easyName, 0)
	if room := spare() - gutter; room+slack >= shortestBar {
		l.name.width -= max(shortestBar-room, 0)
		return min(spare()-gutter, widestBar)
	}
	for _, title := range []string{"se", "estimate", "inner", "top"} {
		if spare()+max(l.name.width-easyName/2, 0) < 0 {
			l.columns = slices.DeleteFunc(l.columns, func(c *column) bool { return c.title == title })
		}
	}
	l.name.width = max(l.name.width+min(spare(), 0), leastName)
	return 0
}

func (l *layout) appendHeader(b []byte) []byte {
	var line []byte
	for _, c := range l.columns {
		line = c.appendPadded(line, []byte(c.title))
	}
	line = bytes.TrimRight(append(line, l.bar.scale()...), " ")
	return append(b, l.win.paint(pretty.Bold, string(line))+"\n"...)
}

func (l *layout) appendRow(b []byte, row int) []byte {
	for _, c := range l.columns {
		l.scratch = c.cell(l.scratch[:0], row)
		if c == l.name && l.win.Width > 0 {
			l.scratch = []byte(widths.Truncate(string(l.scratch), c.width, l.bar.glyphs.ellipsis))
		}
		b = c.appendPadded(b, l.scratch)
	}
	return append(bytes.TrimRight(l.bar.append(b, row), " "), '\n')
}

func (c *column) appendPadded(b, cell []byte) []byte {
	pad := strings.Repeat(" ", max(c.width-cells(cell), 0))
	if c.left {
		b = append(append(b, cell...), pad...)
	} else {
		b = append(append(b, pad...), cell...)
	}
	return append(b, strings.Repeat(" ", gutter)...)
}

// cells is the width of text that has no control characters.
func cells(b []byte) int {
	for _, c := range b {
		if c > '~' {
			return widths.StringWidth(string(b))
		}
	}
	return len(b)
}
