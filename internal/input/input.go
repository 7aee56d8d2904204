// Package input reads a user's file into the table of a job. Its steps run one way:
//
//   - package grid cuts the bytes into rows of cells;
//   - package table finds the header and the rows that count;
//   - a kind of data gives the columns their roles, as package role does for estimates;
//   - the kind then turns the rows into data, as package estimates does.
//
// Packages heading and number read single labels and cells, and package note words
// the messages. Whatever a step leaves out or assumes, it says in a note. Where two
// readings are likely, it fails and names the flag that decides.
package input

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/role"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
)

// Options are the flags that say how to read a file, step by step, and messages call
// them by their flags' names. The zero value leaves everything to the file.
type Options struct {
	File string // its base name, for the record
	grid.Options
	Table   table.Options
	Columns role.Options
	Data    Data
}

// Read reads a table. It also returns notes for the user, a line each and safe on a
// terminal, even with an error. Every error is a fault.Invalid.
func Read(r io.Reader, o Options) (job.Table, []string, error) {
	var n note.Notes
	found, result, err := read(r, o, &n)
	if err != nil && found.table != nil && len(found.table.Columns) > 0 && found.reading == nil {
		err = fmt.Errorf("%w; `coordinator inspect` shows how the file is read", err)
	}
	return result, n, fault.Invalid(err)
}

// location is a table in a file. A step that failed leaves its part, and the later ones, empty.
type location struct {
	file    grid.File
	table   *table.Table
	reading table.Reading
}

func read(r io.Reader, o Options, n *note.Notes) (location, job.Table, error) {
	kind, err := o.kind()
	if err != nil {
		return location{}, job.Table{}, err
	}
	found, err := locate(r, o, kind, n)
	if err != nil {
		return found, job.Table{}, o.suspectKind(found, err)
	}
	result, err := found.reading.Read(n)
	if err == nil {
		err = o.complete(&result, n)
	}
	if err != nil {
		return found, job.Table{}, err
	}
	result.Source = found.source(o, result.Source)
	return found, result, nil
}

// locate finds a table of some kind in a file, and gives its columns their roles.
func locate(r io.Reader, o Options, kind table.Kind, n *note.Notes) (found location, err error) {
	if err := o.Table.Validate(); err != nil {
		return found, err
	}
	if found.file, err = grid.Open(r, o.Options); err != nil {
		return found, err
	}
	for _, warning := range found.file.Warnings {
		n.Warn("%s", warning)
	}
	if found.table, found.reading, err = table.Locate(found.file.Grids, o.Table, kind, n); err != nil {
		found.reading = nil
		return found, fmt.Errorf("%w%s", err, found.file.Advice())
	}
	return found, nil
}

// source records what was read. A reading knows only its change of scale.
func (l location) source(o Options, partial *job.Source) *job.Source {
	// The copy also lets go of the file's text.
	own := func(s string) string { return strings.Clone(strings.ToValidUTF8(s, "\ufffd")) }
	source := &job.Source{File: own(o.File), Sheet: own(l.table.Grid.Sheet)}
	if partial != nil {
		source.Scale = own(partial.Scale)
	}
	for _, filter := range o.Table.Where {
		source.Filters = append(source.Filters, own(filter))
	}
	for _, use := range l.reading.Uses() {
		label := own(cmp.Or(use.Column.Label, strconv.Itoa(use.Column.At+1)))
		if use.Role == table.ByRole {
			source.By = label
		} else {
			source.Columns = append(source.Columns, job.SourceColumn{Role: use.Role, Label: label})
		}
	}
	return source
}
