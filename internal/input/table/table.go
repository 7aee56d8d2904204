// Package table finds the table in a grid, and walks over its rows. It serves every
// kind of data, and knows of none what its columns are for.
//
// The titles are the rows above the header, and the footer is the notes below the
// data. The sample is the first rows, from which the layout and the columns are
// judged. An aside is a row that gives no data: a note, a row that is left out, or
// a fault. A series is the numbers of one column, whose decimal mark is settled
// once all of them are known. A block is rows that share a label, which is written
// only in the first of them. A group is the rows with one value in the column of --by.
package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/job"
)

// Kind is a kind of data, with the flags that name its columns.
type Kind interface {
	Clues() Clues
	// Choose gives the columns their roles. It may be asked about several tables of one file.
	Choose(*Table) (Reading, error)
}

// Clues help to find the header.
type Clues struct {
	Flagged []string                // the labels and column numbers that flags give
	Usual   func(label string) bool // labels of this kind that package heading does not know; may be nil
	// NumberLabels reports whether the first row with numbers is the header all the same; it may be nil.
	NumberLabels func(cells []grid.Cell) bool
	Textual      bool // a row of data may have no numbers
}

// Reading is a table whose columns have their roles.
type Reading interface {
	Uses() []Use
	Read(*note.Notes) (job.Table, error)
}

// Use is a column and its role, which is called by the flag that chooses it, without the dashes.
type Use struct {
	Role   string
	Column *Column
}

// ByRole is the role of the column of the groups.
const ByRole = "by"

// Options are the flags that say where the table is, and which of its rows count.
type Options struct {
	HeaderRow int // from 1
	NoHeader  bool
	Where     []string // COLUMN=VALUE or COLUMN!=VALUE
	By        string   // the column of the groups
	FillDown  []string // the columns that label blocks, or NoFillDown
	Decimal   string   // DecimalPoint or DecimalComma
}

// The values of Options.Decimal.
const (
	DecimalPoint = "point"
	DecimalComma = "comma"
)

// Validate refuses flags that no file could satisfy.
func (o Options) Validate() error {
	switch {
	case !slices.Contains([]string{"", DecimalPoint, DecimalComma}, o.Decimal):
		return fmt.Errorf("--decimal must be point or comma; got %q", o.Decimal)
	case o.HeaderRow < 0:
		return fmt.Errorf("--header-row counts from 1; got %d", o.HeaderRow)
	case o.HeaderRow > 0 && o.NoHeader:
		return errors.New("--header-row and --no-header contradict each other")
	}
	for _, condition := range o.Where {
		if label, _, found := strings.Cut(condition, "="); !found || strings.TrimSuffix(label, "!") == "" {
			return fmt.Errorf("--where takes COLUMN=VALUE or COLUMN!=VALUE; got %q", condition)
		}
	}
	return nil
}

// Table is where a table lies in a grid.
type Table struct {
	Grid       grid.Grid
	Titles     []note.Example
	Columns    []*Column
	HeaderRows []int     // their numbers
	Labelled   bool      // the columns have labels that mean something
	Sample     []Sampled // the first rows that fit the columns and meet the conditions

	options    Options
	clues      Clues
	err        error // why the grid holds no table
	header     [][]grid.Cell
	start      int // the number of the first row below the header
	conditions []condition
	// The columns that label blocks, and those that may.
	blocks, doubtful []int
	isMember         bool   // it is one group of another table, whose walk has reported on the rows
	unit             string // that of Numbers

	wordy      int // in a grid of words, the column that takes the spare ones
	joined     []grid.Cell
	usualCells int // the median length of the rows with numbers, with their empty cells

	// The evidence that the grid is the right way to read the file.
	known int // the header's familiarity
	solid int // the cells of data in the first rows, at most two a row
}

// choose applies the conditions, and has the kind give the columns their roles.
func (t *Table) choose(kind Kind) (Reading, error) {
	if t.err != nil {
		return nil, t.err
	}
	err := t.findBlocks()
	if err == nil {
		t.conditions, err = t.parseConditions(t.options.Where)
	}
	t.resample()
	t.survey()
	switch {
	case err != nil:
		return nil, err
	case t.options.By != "":
		return t.chooseInGroups(kind)
	}
	return kind.Choose(t)
}
