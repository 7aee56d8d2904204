package report

import (
	"bytes"
	"slices"
	"strings"

	pretty "github.com/jedib0t/go-pretty/v6/text"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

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

const highlightMark = "<"

// column is a column of the table other than the bar.
type column struct {
	view.Column
	title string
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

func newLayout(r *view.Ranking, rows []int, win Window) *layout {
	l := &layout{win: win}
	columns := r.Columns()
	if len(r.Highlight) > 0 {
		columns = append(columns, view.Column{Words: true, Append: func(b []byte, row int) []byte {
			if r.Highlighted(row) {
				return append(b, highlightMark...)
			}
			return b
		}})
	}
	for _, shown := range columns {
		// The short keys leave room for the bars, and the footer explains them.
		c := &column{Column: shown, title: shown.Key}
		if shown.Key == "estimate" {
			c.title = shown.Label
		}
		c.width = text.Width(c.title)
		l.columns = append(l.columns, c)
		for _, row := range rows {
			l.scratch = c.Append(l.scratch[:0], row)
			c.width = max(c.width, cells(l.scratch))
		}
	}
	l.name = l.columns[1]
	l.name.width = min(l.name.width, widestName)
	barWidth := fileBar
	if win.Width > 0 {
		barWidth = l.fit()
	}
	l.bar = newBar(r, barWidth, win)
	return l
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
	for _, key := range []string{"se", "estimate", "inner", "letters", "top", "tier"} {
		if spare()+max(l.name.width-easyName/2, 0) < 0 {
			l.columns = slices.DeleteFunc(l.columns, func(c *column) bool { return c.Key == key })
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
		l.scratch = c.Append(l.scratch[:0], row)
		if c == l.name && l.win.Width > 0 {
			l.scratch = []byte(text.Shorten(string(l.scratch), c.width, l.bar.glyphs.ellipsis))
		}
		b = c.appendPadded(b, l.scratch)
	}
	return append(bytes.TrimRight(l.bar.append(b, row), " "), '\n')
}

func (c *column) appendPadded(b, cell []byte) []byte {
	pad := strings.Repeat(" ", max(c.width-cells(cell), 0))
	if c.Words {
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
			return text.Width(string(b))
		}
	}
	return len(b)
}
