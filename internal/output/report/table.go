package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	pretty "github.com/jedib0t/go-pretty/v6/text"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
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
func Table(w io.Writer, r *job.Result, win Window) error {
	rows := ByRank(r)
	hidden := 0
	if win.Width > 0 && len(rows) > longTable {
		hidden = len(rows) - 2*tableEnds
		rows = slices.Delete(rows, tableEnds, tableEnds+hidden)
	}
	l := newLayout(r, rows, win)
	err := writeRows(w, len(rows), func(b []byte, k int) []byte {
		if k == 0 {
			b = l.appendHeader(b)
		}
		if hidden > 0 && k == tableEnds {
			gap := fmt.Sprintf("... %s more rows; a pipe or --out gets them all", text.Count(hidden))
			b = append(b, win.paint(pretty.Faint, strings.Join(wrap(gap, win.Width), "\n"))+"\n"...)
		}
		return l.appendRow(b, rows[k])
	})
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, "\n"+footer(slices.Concat(Notes(r), topNotes(r), SkippedNotes(r), l.bar.legend()), win))
	return err
}

func footer(notes []Note, win Window) string {
	indent := 0
	for _, note := range notes {
		indent = max(indent, len(note.Topic)+len(": "))
	}
	var b strings.Builder
	for _, note := range notes {
		topic := fmt.Sprintf("%-*s", indent, note.Topic+":")
		lines := []string{note.Text}
		if win.Width > 0 {
			lines = wrap(note.Text, win.Width-indent)
		}
		body := strings.Join(lines, "\n"+strings.Repeat(" ", indent))
		if note.Warning {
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
