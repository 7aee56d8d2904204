// Package summary writes the results that have no intervals: a simulation study
// and the test of one hypothesis.
package summary

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"
	pretty "github.com/jedib0t/go-pretty/v6/text"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
)

// Summary is one result in each of its formats.
type Summary interface {
	Table(io.Writer) error
	CSV(io.Writer) error
	JSON(io.Writer) error
	// Notes is what CSV has no room for.
	Notes() view.Notes
}

// Of returns the summary of a result, or nil if the result is intervals.
func Of(r *job.Result) Summary {
	switch {
	case r.Verdict != nil:
		return verdict{r}
	case r.Study != nil:
		return study{r}
	}
	return nil
}

// writeTable writes a header and rows, with all but the first column aligned right, and a footer that ends with the notes.
func writeTable(w io.Writer, rows []table.Row, notes view.Notes, footer ...string) error {
	for _, note := range notes {
		footer = append(footer, note.Sentence())
	}
	t := table.NewWriter()
	t.Style().Options, t.Style().Format.Header = table.OptionsNoBordersAndSeparators, pretty.FormatDefault
	t.Style().Box.PaddingLeft, t.Style().Box.PaddingRight = "", "  "
	t.SuppressTrailingSpaces()
	var columns []table.ColumnConfig
	for number := 2; number <= len(rows[0]); number++ {
		columns = append(columns, table.ColumnConfig{Number: number, Align: pretty.AlignRight, AlignHeader: pretty.AlignRight})
	}
	t.SetColumnConfigs(columns)
	t.AppendHeader(rows[0])
	t.AppendRows(rows[1:])
	_, err := fmt.Fprintf(w, "%s\n\n%s\n", t.Render(), strings.Join(footer, "\n"))
	return err
}

func writeCSV(w io.Writer, rows [][]string) error { return csv.NewWriter(w).WriteAll(rows) }

func writeJSON[Document studyDocument | verdictDocument](w io.Writer, d Document) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(d)
}

// number is null in JSON where it is infinite.
type number float64

func (n number) String() string { return strconv.FormatFloat(float64(n), 'g', -1, 64) }

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}
