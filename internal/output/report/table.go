package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	pretty "github.com/jedib0t/go-pretty/v6/text"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

// Window describes the terminal that shows a table. The zero value is a file or a
// pipe, which gets every row and every name in full.
type Window struct {
	Width int  // in cells
	Color bool // it may be used
	ASCII bool // line-drawing characters would not show one cell wide
}

// A terminal shows only the ends of a table with more than longTable rows.
const longTable, tableEnds = 200, 30

// Table writes the units by rank, and a footer. It streams the rows, where a
// table library would hold every cell of a million units in memory.
func Table(w io.Writer, d *view.Document, win Window) error {
	out := &stream{w: w}
	if d.Title != "" {
		out.text(win.heading(d.Title) + "\n")
	}
	var legend view.Notes
	for _, r := range d.Rankings {
		if d.Grouped() {
			out.text(win.heading(r.Label()))
		}
		bars := writeUnits(out, r, win).legend()
		if len(legend) == 0 || r.Twofold() {
			legend = bars
		}
		if out.text("\n"); d.Grouped() {
			if own := slices.Concat(r.OwnNotes(), r.TopNotes()); len(own) > 0 {
				out.text(footer(own, win) + "\n")
			}
		}
	}
	notes := d.Notes()
	if d.Grouped() {
		out.text(win.heading(view.AllGroups))
	} else {
		notes = append(notes, d.Rankings[0].TopNotes()...)
	}
	out.text(footer(append(notes, legend...), win))
	return out.flush()
}

// writeUnits writes a ranking's header and rows, and returns the bar that it drew.
func writeUnits(out *stream, r *view.Ranking, win Window) bar {
	rows := r.ByRank()
	hiddenBefore := map[int]int{} // by index in rows
	if win.Width > 0 && len(rows) > longTable {
		var shown []int
		for place, row := range rows {
			if place < tableEnds || place >= len(rows)-tableEnds || r.Highlighted(row) {
				shown = append(shown, row)
			} else {
				hiddenBefore[len(shown)]++
			}
		}
		rows = shown
	}
	l := newLayout(r, rows, win)
	out.b = l.appendHeader(out.b)
	out.rows(len(rows), func(b []byte, k int) []byte {
		if hidden := hiddenBefore[k]; hidden > 0 {
			gap := fmt.Sprintf("... %s more rows; a pipe or --out gets them all", text.Count(hidden))
			b = append(b, win.paint(pretty.Faint, strings.Join(wrap(gap, win.Width), "\n"))+"\n"...)
		}
		return l.appendRow(b, rows[k])
	})
	return l.bar
}

func (win Window) heading(s string) string {
	if win.Width > 0 {
		s = strings.Join(wrap(s, win.Width), "\n")
	}
	return win.paint(pretty.Bold, s) + "\n"
}

func footer(notes view.Notes, win Window) string {
	indent := 0
	for _, note := range notes {
		indent = max(indent, len(note.Topic)+len(": "))
	}
	var b strings.Builder
	for _, note := range notes {
		topic := fmt.Sprintf("%-*s", indent, note.Topic+":")
		lines := []string{note.ForUser()}
		if win.Width > 0 {
			lines = wrap(note.ForUser(), win.Width-indent)
		}
		body := strings.Join(lines, "\n"+strings.Repeat(" ", indent))
		if note.Weight == view.Warning {
			body = win.paint(pretty.FgRed, body)
		}
		b.WriteString(win.paint(pretty.Bold, topic) + body + "\n")
	}
	return b.String()
}

func wrap(s string, width int) []string {
	lines := strings.Split(pretty.WrapSoft(s, max(width, 2)), "\n")
	for k, line := range lines {
		lines[k] = strings.TrimRight(line, " ")
	}
	return lines
}

func (win Window) paint(c pretty.Color, s string) string {
	if !win.Color {
		return s
	}
	return c.EscapeSeq() + s + pretty.Reset.EscapeSeq()
}
