package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
)

// errNoColumn matches the error for a flag that names no column.
var errNoColumn = errors.New("there is no column")

// Question is the error for several columns that fit one role.
type Question struct {
	What, Flag string
	Columns    []*Column
}

func (q *Question) Error() string {
	return fmt.Sprintf("several columns fit %s: %s; choose one with %s, by its label or its number", q.What, Numbered(q.Columns), q.Flag)
}

// Find gives the column that a flag names, or nil if the flag is not given.
func (t *Table) Find(flag, label string) (*Column, error) {
	if label == "" {
		return nil, nil
	}
	for _, matches := range []func(*Column) bool{
		func(c *Column) bool { return c.Label == label && t.Labelled },
		func(c *Column) bool { return SameLabel(c.Label, label) && (t.Labelled || !IsPosition(label)) },
		func(c *Column) bool { return strconv.Itoa(c.At+1) == label },
		func(c *Column) bool {
			return slices.ContainsFunc(c.Parts, func(part string) bool { return SameLabel(part, label) })
		},
	} {
		found := t.Filter(matches)
		// A group's label stands for the group's estimate.
		if estimates := slices.DeleteFunc(slices.Clone(found), func(c *Column) bool { return c.Role != heading.Estimate }); flag == "--estimate" && len(estimates) > 0 {
			found = estimates
		}
		if len(found) > 0 {
			return t.Single(found, flag+" "+note.Quote(label), flag)
		}
	}
	return nil, fmt.Errorf("%s: %w %s; %s", flag, errNoColumn, note.Quote(label), t.Listing())
}

// FindAll gives the columns that a repeated flag names.
func (t *Table) FindAll(flag string, labels []string) ([]*Column, error) {
	var columns []*Column
	for _, label := range labels {
		c, err := t.Find(flag, label)
		if err != nil {
			return nil, err
		}
		if c != nil && !slices.Contains(columns, c) {
			columns = append(columns, c)
		}
	}
	return columns, nil
}

// Ref is how an advised flag names a column: by its label if that finds it and a
// shell would pass it on unchanged, or else by its number.
func (t *Table) Ref(c *Column) string {
	quoted := note.Quote(c.Label)
	twins := t.Filter(func(other *Column) bool { return other.Label == c.Label })
	if c.Label == "" || !t.Labelled || len(twins) > 1 || quoted != `"`+c.Label+`"` || strings.ContainsAny(c.Label, "$`!") {
		return strconv.Itoa(c.At + 1)
	}
	return quoted
}

// IsPosition reports whether a flag's value could be the number of a column.
func IsPosition(label string) bool {
	_, err := strconv.Atoi(label)
	return err == nil
}

// Single gives the one column among those that fit, or a Question. Copies of a column count as one.
func (t *Table) Single(fitting []*Column, what, flag string) (*Column, error) {
	if len(fitting) == 1 || t.areCopies(fitting) {
		return fitting[0], nil
	}
	return nil, &Question{What: what, Flag: flag, Columns: fitting}
}

// areCopies reports whether columns agree in every row.
func (t *Table) areCopies(columns []*Column) bool {
	for row := range t.kept {
		for _, c := range columns[1:] {
			if row.Cell(c) != row.Cell(columns[0]) {
				return false
			}
		}
	}
	return true
}

// Listing tells the user which columns there are.
func (t *Table) Listing() string {
	if !t.Labelled {
		return fmt.Sprintf("the table has %s and no labels, so give their numbers", note.Plural(len(t.Columns), "column"))
	}
	return "the columns are " + Numbered(t.Columns)
}

// Numbered lists columns by number and label.
func Numbered(columns []*Column) string {
	return note.List(len(columns), 20, func(k int) string {
		return fmt.Sprintf("%d %s", columns[k].At+1, note.Quote(columns[k].Label))
	})
}
