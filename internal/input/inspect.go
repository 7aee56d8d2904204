package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
)

// Inspection is how a file is read, as far as it can be. Its text is the file's, and not safe on a terminal.
type Inspection struct {
	Format     string
	Sheets     []string // all that --sheet can choose
	Sheet      string
	HeaderRows []int // none where the format names the columns, or there is no header
	Labelled   bool
	Columns    []ColumnReport
	Notes      []string

	Table   job.Table
	Refusal error // why there is no Table
}

// ColumnReport is what a column holds, and what is made of it.
type ColumnReport struct {
	Label, First string   // First is its first cell that is filled
	Roles        []string // the flags that would choose it for what it is read as, without their dashes
	Seems        string   // what else it seems to be
}

// Inspect reads a file as Read does. It fails only if it finds no columns to show.
func Inspect(r io.Reader, o Options) (Inspection, error) {
	var n note.Notes
	found, result, err := read(r, o, &n)
	t := found.table
	if t == nil || len(t.Columns) == 0 {
		return Inspection{Notes: n}, fault.Invalid(err)
	}
	in := Inspection{
		Format: describeFormat(t.Grid), Sheets: found.file.Sheets(), Sheet: t.Grid.Sheet, HeaderRows: t.HeaderRows, Labelled: t.Labelled,
		Notes: n, Table: result, Refusal: err,
	}
	for _, c := range t.Columns {
		report := ColumnReport{Label: c.Label, First: cmp.Or(t.Texts(c)...), Seems: cmp.Or(c.Hint, c.Role.String())}
		if t.IsHeld(c) {
			report.Roles = []string{"where"}
		}
		in.Columns = append(in.Columns, report)
	}
	if found.reading != nil {
		for _, use := range found.reading.Uses() {
			report := &in.Columns[use.Column.At]
			report.Roles = append(report.Roles, use.Role)
		}
	}
	if question, ok := errors.AsType[*table.Question](err); ok {
		for _, c := range question.Columns {
			in.Columns[c.At].Seems = "given to " + question.Flag
		}
	}
	return in, nil
}

func describeFormat(g grid.Grid) string {
	switch g.Format {
	case grid.Delimited:
		if g.Delimiter == '\t' {
			return "text, with tabs between the cells"
		}
		return fmt.Sprintf("text, with %q between the cells", string(g.Delimiter))
	case grid.JSON:
		return "JSON"
	case grid.Workbook:
		return "workbook"
	case grid.Printed:
		return "text, in columns that line up"
	}
	return "text, with spaces between the cells"
}
