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
	"io"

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
	grid.Options
	Table   table.Options
	Columns role.Options
}

// Read reads a table. It also returns notes for the user, a line each and safe on a
// terminal, even with an error. Every error is a fault.Invalid.
func Read(r io.Reader, o Options) (job.Table, []string, error) {
	var n note.Notes
	result, err := read(r, o, &n)
	return result, n, fault.Invalid(err)
}

func read(r io.Reader, o Options, n *note.Notes) (job.Table, error) {
	kind, err := o.kind()
	if err != nil {
		return job.Table{}, err
	}
	_, reading, err := locate(r, o, kind, n)
	if err != nil {
		return job.Table{}, err
	}
	return reading.Read(n)
}

// locate finds a table of some kind in a file, and gives its columns their roles.
func locate(r io.Reader, o Options, kind table.Kind, n *note.Notes) (*table.Table, table.Reading, error) {
	if err := o.Table.Validate(); err != nil {
		return nil, nil, err
	}
	file, err := grid.Open(r, o.Options)
	if err != nil {
		return nil, nil, err
	}
	for _, warning := range file.Warnings {
		n.Warn("%s", warning)
	}
	return table.Locate(file.Grids, o.Table, kind, n)
}
