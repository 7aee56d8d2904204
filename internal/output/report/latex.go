package report

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

// The file opens a document of its own unless one has begun, which makes \@nodocument \relax.
const (
	latexStart = `% Compile this file, or \input it in a document that loads longtable and T1 fontenc.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\rankspanend{}
\else
  \documentclass{article}
  \ifdefined\Umathchar\else\usepackage[T1]{fontenc}\fi
  \usepackage{longtable}
  \IfFileExists{booktabs.sty}{\usepackage{booktabs}}{}
  \IfFileExists{geometry.sty}{\usepackage[margin=2cm]{geometry}}{}
  \def\rankspanend{\end{document}}
  \begin{document}
\fi
\begingroup
\small
\setlength{\LTcapwidth}{\linewidth}
\providecommand{\toprule}{\hline}
\providecommand{\midrule}{\hline}
\providecommand{\bottomrule}{\hline}
`
	latexFallback = `% pdflatex prints the code of a character that it lacks. XeLaTeX and LuaLaTeX use the document's font.
\def\rankspanchar#1#2{\ifcsname u8:\detokenize{#1}\endcsname\else\expandafter\def\csname u8:\detokenize{#1}\endcsname{[U+#2]}\fi}
`
	latexEnd = "\\endgroup\n\\rankspanend\n"
)

// Lengths, in a terminal's cells.
const (
	latexWrapped = 28   // a column of longer words is wrapped
	latexLongest = 1000 // a longer cell is cut, since no row can pass a page
)

// latex is the body of a LaTeX file, and the characters beyond ASCII in it.
type latex struct {
	bytes.Buffer
	beyond map[rune]bool
}

// LaTeX writes a longtable for each ranking, with its warnings and notes.
func LaTeX(w io.Writer, d *view.Document) error {
	body := &latex{beyond: map[rune]bool{}}
	for _, r := range d.Rankings {
		caption := d.Heading()
		if d.Grouped() {
			caption += ": " + r.Label()
		}
		if d.Title != "" {
			caption = strings.TrimSuffix(caption, ".") + ". " + d.Claim()
		}
		body.table(r, caption+".", slices.Concat(d.Notes(), r.OwnNotes()).Warnings())
		body.notes(r.OwnNotes())
	}
	body.notes(append(d.Notes(), d.Credit()))

	start := []byte(latexStart)
	if len(body.beyond) > 0 {
		start = append(start, latexFallback...)
	}
	for _, r := range slices.Sorted(maps.Keys(body.beyond)) {
		start = fmt.Appendf(start, "\\rankspanchar{%c}{%04X}\n", r, r)
	}
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(start), body, strings.NewReader(latexEnd)))
	return err
}

func (l *latex) table(r *view.Ranking, caption string, warnings view.Notes) {
	columns, rows := r.Columns(), r.ByRank()
	var labels []string
	l.WriteString("\n\\begin{longtable}{")
	wraps := make([]bool, len(columns))
	for k, c := range columns {
		switch wraps[k] = latexWraps(c, rows); {
		case wraps[k]:
			l.WriteString(`p{0.26\linewidth}`)
		case c.Words:
			l.WriteString("l")
		default:
			l.WriteString("r")
		}
		// Two words take two lines, to spare the page's width.
		label := l.text(c.Label)
		if first, second, two := strings.Cut(label, " "); two && !c.Words {
			label = fmt.Sprintf(`\shortstack[r]{\strut %s\\\strut %s}`, first, second)
		}
		labels = append(labels, label)
	}
	header := "\\toprule\n{}" + strings.Join(labels, " & ") + " \\tabularnewline\n\\midrule\n"
	fmt.Fprintf(l, "}\n\\caption{%s", l.text(caption))
	for _, note := range warnings {
		fmt.Fprintf(l, "\n\\textbf{Warning.} %s", l.text(note.Sentence()))
	}
	fmt.Fprintf(l, "}\\\\\n%s\\endfirsthead\n%[1]s\\endhead\n\\bottomrule\n\\endfoot\n", header)
	var cell []byte
	for _, row := range rows {
		for k, c := range columns {
			if k > 0 {
				l.WriteString(" & ")
			}
			if wraps[k] {
				l.WriteString(`\raggedright `)
			}
			cell = c.Append(cell[:0], row)
			s := string(cell)
			if c.Words {
				s = l.text(text.Shorten(s, latexLongest, "..."))
			} else if size, negative := strings.CutPrefix(s, "-"); negative {
				s = "$-$" + size
			}
			if r.Highlighted(row) {
				s = `\textbf{` + s + "}"
			}
			l.WriteString(s)
		}
		l.WriteString(" \\tabularnewline\n")
	}
	l.WriteString("\\end{longtable}\n")
}

// latexWraps reports whether a column has long cells that can be broken.
func latexWraps(c view.Column, rows []int) bool {
	return c.Words && slices.ContainsFunc(rows, func(row int) bool {
		cell := c.Append(nil, row)
		return cells(cell) > latexWrapped && bytes.ContainsRune(cell, ' ')
	})
}

func (l *latex) notes(notes view.Notes) {
	for k, note := range notes.Captions().Others() {
		if k == 0 {
			l.WriteString("\\noindent\n")
		}
		fmt.Fprintf(l, "\\emph{%s:} %s.\n", note.Topic, l.text(note.ForReader()))
	}
	l.WriteString("\\par\n")
}

// latexEscapes also keeps pairs such as -- and ?` from becoming ligatures, and " from acting under babel.
var latexEscapes = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'"': `\UseTextSymbol{T1}{\textquotedbl}`, '`': `\textasciigrave{}`,
}

// text escapes one line.
func (l *latex) text(s string) string {
	var b strings.Builder
	var last rune
	for _, r := range norm.NFC.String(s) {
		if r == last && strings.ContainsRune("-,'", r) {
			b.WriteString(`\kern0pt{}`)
		}
		if escape, ok := latexEscapes[r]; ok {
			b.WriteString(escape)
		} else {
			b.WriteRune(r)
		}
		if last = r; r >= utf8.RuneSelf {
			l.beyond[r] = true
		}
	}
	return b.String()
}
