// Package page writes a result as one web page that needs no other file.
package page

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/chart"
	"github.com/rankspan/rankspan/internal/output/report"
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

const (
	pageRows    = 500 // in the document at one time, however large the table
	namesListed = 50  // of each group of --top
	skipsListed = 1000
)

// content is what the template shows.
type content struct {
	Styles     template.CSS
	Script     template.JS
	ScriptHash string

	Result          *view.Ranking
	Document        *view.Document
	Example         example
	Warnings, Notes view.Notes
	Groups          []view.TopAnswer
	Chart           template.HTML
	Columns         []view.Column
	FirstRows       [][]cell // for a reader without scripts
	PageRows        int
	Skipped         []job.Skipped
}

// example is the unit that the opening paragraph reads out.
type example struct {
	Name               string
	Rank, Lower, Upper int32
}

type cell struct {
	Text  string
	Words bool
}

// Write writes the page.
func Write(w io.Writer, d *view.Document) error {
	if len(d.Rankings) > 1 {
		return fault.Invalidf("a page shows one group, and there are %d: choose one with --where", len(d.Rankings))
	}
	r := d.Rankings[0]
	rows := r.ByRank()
	c, err := newContent(d, r, rows)
	if err != nil {
		return err
	}
	t, err := template.New("page").Funcs(template.FuncMap{
		"count": text.Count[int],
		"plain": text.Terminal,
		"minus": func(a, b int) int { return a - b },
	}).Parse(markup)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(w, 64<<10)
	if err := t.ExecuteTemplate(buffer, "before", c); err != nil {
		return err
	}
	if err := writeData(buffer, c.Columns, rows); err != nil {
		return err
	}
	if err := t.ExecuteTemplate(buffer, "after", c); err != nil {
		return err
	}
	return buffer.Flush()
}

func newContent(d *view.Document, r *view.Ranking, rows []int) (*content, error) {
	var svg bytes.Buffer
	if _, err := chart.Write(&svg, d, chart.SVG, nil); err != nil {
		return nil, err
	}
	_, element, _ := bytes.Cut(svg.Bytes(), []byte("<svg"))
	// A browser hashes the script with its line endings made plain.
	hash := sha256.Sum256([]byte(strings.ReplaceAll(script, "\r\n", "\n")))
	middle := rows[len(rows)/2]
	c := &content{
		Styles: template.CSS(styles), Script: template.JS(script), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
		Document: d, Result: r,
		Example: example{
			text.Shorten(text.Terminal(r.Names[middle]), 80, "…"),
			r.Rank[middle], r.Intervals.Lower[middle], r.Intervals.Upper[middle],
		},
		Notes: append(d.Notes().Without(view.SkippedTopic), d.Credit()), Warnings: d.Notes().Warnings(),
		Chart:   template.HTML("<svg" + string(element)), // the chart escapes its own text
		Columns: r.Columns(), PageRows: pageRows,
		Skipped: r.Skipped[:min(len(r.Skipped), skipsListed)],
	}
	if r.Top > 0 {
		c.Groups = r.TopAnswers(namesListed)
	}
	for _, row := range rows[:min(len(rows), pageRows)] {
		var cells []cell
		for _, column := range c.Columns {
			cells = append(cells, cell{string(column.Append(nil, row)), column.Words})
		}
		c.FirstRows = append(c.FirstRows, cells)
	}
	return c, nil
}

// writeData writes every row for the script, as a JSON array of arrays of strings.
// It goes round the template, which would hold it all in memory.
func writeData(w io.Writer, columns []view.Column, rows []int) error {
	var line, cell []byte
	before := `<script id="data" type="application/json">[`
	for _, row := range rows {
		line, before = append(append(line[:0], before...), "\n["...), ","
		for _, column := range columns {
			cell = column.Append(cell[:0], row)
			line = append(report.AppendJSONString(line, string(cell)), ',')
		}
		line[len(line)-1] = ']'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, "\n]</script>\n")
	return err
}
