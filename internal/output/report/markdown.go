package report

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/rankspan/rankspan/internal/output/view"
)

// Markdown writes a heading, the warnings, a pipe table for each ranking, and the notes.
func Markdown(w io.Writer, d *view.Document) error {
	out := bufio.NewWriterSize(w, piece)
	fmt.Fprintf(out, "## %s\n", markdownText(d.Heading()))
	if d.Title != "" {
		fmt.Fprintf(out, "\n%s.\n", markdownText(d.Claim()))
	}
	markdownWarnings(out, d.Notes())
	for _, r := range d.Rankings {
		if d.Grouped() {
			fmt.Fprintf(out, "\n### %s\n", markdownText(r.Label()))
		}
		markdownWarnings(out, r.OwnNotes())
		markdownTable(out, r)
		markdownNotes(out, r.OwnNotes())
	}
	if d.Grouped() {
		fmt.Fprintf(out, "\n### %s\n", view.AllGroups)
	}
	markdownNotes(out, append(d.Notes(), d.Credit()))
	return out.Flush()
}

func markdownTable(out *bufio.Writer, r *view.Ranking) {
	columns, header, rule := r.Columns(), "\n|", "\n|"
	for _, c := range columns {
		if header += " " + markdownText(c.Label) + " |"; c.Words {
			rule += " :--- |"
		} else {
			rule += " ---: |"
		}
	}
	fmt.Fprintln(out, header+rule)
	var line, cell []byte
	for _, row := range r.ByRank() {
		line = append(line[:0], '|')
		for _, c := range columns {
			if cell = c.Append(cell[:0], row); c.Words {
				cell = append(cell[:0], markdownText(strings.TrimSpace(string(cell)))...)
			}
			if r.Highlighted(row) && len(cell) > 0 {
				line = fmt.Appendf(line, " **%s** |", cell)
			} else {
				line = append(append(append(line, ' '), cell...), " |"...)
			}
		}
		_, _ = out.Write(append(line, '\n')) // Flush reports it
	}
}

func markdownWarnings(out io.Writer, notes view.Notes) {
	for _, note := range notes.Warnings() {
		fmt.Fprintf(out, "\n> **Warning.** %s\n", markdownText(note.Sentence()))
	}
}

func markdownNotes(out io.Writer, notes view.Notes) {
	for k, note := range notes.Captions().Others() {
		if k == 0 {
			fmt.Fprintln(out)
		}
		fmt.Fprintf(out, "- **%s:** %s.\n", note.Topic, markdownText(note.ForReader()))
	}
}

// markdownSyntax is what means something within a line in CommonMark, on GitHub or to
// Pandoc: punctuation, and the starts of bare links.
var markdownSyntax = regexp.MustCompile("[\\\\`*_\\[\\]<>|&~$#^{}@]|://|(?i:www\\.)")

// markdownText escapes one line. Entities serve where some dialects do not know the backslash.
func markdownText(s string) string {
	if !strings.ContainsAny(s, "\\`*_[]<>|&~$#^{}@:.") {
		return s
	}
	return markdownSyntax.ReplaceAllStringFunc(s, func(found string) string {
		switch found[0] {
		case '<':
			return "&lt;"
		case '&':
			return "&amp;"
		case 'w', 'W':
			return found[:len("www")] + `\.`
		}
		return `\` + found
	})
}
