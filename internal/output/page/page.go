// Package page writes a document as one web page that needs no other file.
//
// Each ranking is a section, with a chart and a table. The table's first rows are markup, for a
// reader without scripts. All its rows follow as data, from which the script sorts, searches,
// prints and says who beats whom.
package page

import (
	"bufio"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/chart"
	"github.com/rankspan/rankspan/internal/output/view"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	styles string
	//go:embed page.js
	script string
)

// Limits that keep a large page quick to open.
const (
	sectionRows = 5000   // of markup in one table
	markupRows  = 10_000 // in all the tables, though each has at least fewestRows
	fewestRows  = 10
	chartedRows = 3000 // in all the charts; a page with more has only the bars of its tables
	namesListed = 50   // of each answer to the question of the top, and of the highlighted units
	skipsListed = 1000
)

// content is what the template shows outside the sections.
type content struct {
	*view.Document
	Styles     template.CSS
	Script     template.JS
	ScriptHash string

	Example *reading // nil if highlighted units serve as examples
	Warned  int      // groups with warnings of their own
}

// section is what the template shows of one ranking.
type section struct {
	*view.Ranking
	Number       int
	Columns      []view.Column
	Marked       []reading
	Answers      []view.TopAnswer
	Wide, Narrow template.HTML
	MarkupRows   int
}

// reading is a unit's interval, to be read out in a sentence.
type reading struct {
	Name, Group        string
	Rank, Lower, Upper int32
}

func readingOf(r *view.Ranking, row int) reading {
	return reading{Name: text.Shorten(text.Terminal(r.Names[row]), 80, "…"), Rank: r.Rank[row], Lower: r.Intervals.Lower[row], Upper: r.Intervals.Upper[row]}
}

var functions = template.FuncMap{
	"count": text.Count[int],
	"rank":  text.Count[int32],
	"plain": text.Terminal,
	"minus": func(a, b int) int { return a - b },
	"next":  func(a int) int { return a + 1 },
	"first": func(skipped []job.Skipped) []job.Skipped { return skipped[:min(len(skipped), skipsListed)] },
	"paper": func() string { return view.PaperURL },
	"ahead": func(notes view.Notes) view.Notes { return slices.DeleteFunc(notes.Others(), comesLast) },
	"last": func(notes view.Notes) view.Notes {
		return slices.DeleteFunc(notes.Others().Without(view.SkippedTopic), func(n view.Note) bool { return !comesLast(n) })
	},
}

// comesLast reports whether a reader can understand the intervals before seeing a note.
func comesLast(n view.Note) bool {
	return n.Topic != view.GuaranteeTopic && (n.Weight == view.Routine || n.Technical || n.Topic == view.SkippedTopic)
}

// Write writes the page.
func Write(w io.Writer, d *view.Document) error {
	t, err := template.New("page").Funcs(functions).Parse(markup)
	if err != nil {
		return err
	}
	c, out := newContent(d), bufio.NewWriterSize(w, 64<<10)
	if err := t.ExecuteTemplate(out, "head", c); err != nil {
		return err
	}
	charted := 0
	for _, r := range d.Rankings {
		// A chart's axes cost as much as some rows, and a band as much as the longest list of names.
		charted += fewestRows + min(r.Len(), chart.MaxNamed)
	}
	for k, r := range d.Rankings {
		rows := r.ByRank()
		s := newSection(r, rows, charted <= chartedRows)
		s.Number, s.MarkupRows = k+1, min(r.Len(), sectionRows, max(markupRows/len(d.Rankings), fewestRows))
		if err := t.ExecuteTemplate(out, "section", s); err != nil {
			return err
		}
		if err := writeTable(out, s, rows); err != nil {
			return err
		}
		if err := t.ExecuteTemplate(out, "section end", s); err != nil {
			return err
		}
	}
	if err := t.ExecuteTemplate(out, "foot", c); err != nil {
		return err
	}
	return out.Flush()
}

func newContent(d *view.Document) *content {
	// A browser hashes the script with its line endings made plain.
	hash := sha256.Sum256([]byte(strings.ReplaceAll(script, "\r\n", "\n")))
	c := &content{Document: d, Styles: template.CSS(styles), Script: template.JS(script), ScriptHash: base64.StdEncoding.EncodeToString(hash[:])}
	if r := d.Rankings[0]; len(d.Highlight) == 0 {
		example := readingOf(r, r.ByRank()[r.Len()/2])
		example.Group, c.Example = r.Label(), &example
	}
	for _, r := range d.Rankings {
		c.Warned += min(len(r.OwnNotes().Warnings()), 1)
	}
	return c
}

func newSection(r *view.Ranking, rows []int, charted bool) *section {
	s := &section{Ranking: r, Columns: r.Columns()}
	// The ranks come right after the name, where a narrow screen still shows them.
	late := func(c view.Column) int { return max(slices.Index([]string{"", "estimate", "se"}, c.Key), 0) }
	slices.SortStableFunc(s.Columns, func(a, b view.Column) int { return late(a) - late(b) })
	for _, row := range rows {
		if r.Highlighted(row) && len(s.Marked) < namesListed {
			s.Marked = append(s.Marked, readingOf(r, row))
		}
	}
	if r.Top > 0 {
		s.Answers = r.TopAnswers(namesListed)
	}
	if charted { // a chart escapes its own text
		s.Wide, s.Narrow = template.HTML(strings.Join(chart.Inline(r, false), "")), template.HTML(strings.Join(chart.Inline(r, true), ""))
	}
	return s
}
