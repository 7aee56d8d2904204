// Package covariance reads a square table of covariances, and matches it to the units
// of a table of estimates.
package covariance

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
)

// Kind is a square table. Reading it fills the matrix, and gives no units.
type Kind struct {
	units  map[string]bool
	Matrix *Matrix
}

// NewKind expects the covariance of a table's units, or of those of all its groups.
func NewKind(t job.Table) Kind {
	k := Kind{units: map[string]bool{}, Matrix: new(Matrix)}
	for _, g := range append([]job.Group{{Table: t}}, t.Groups...) {
		for _, name := range g.Table.Names {
			k.units[observed.Canonical(name)] = true
		}
		for _, s := range g.Table.Skipped {
			k.units[observed.Canonical(s.Name)] = true
		}
	}
	delete(k.units, "")
	return k
}

// Clues takes the units' names for the usual labels, even if they are numbers.
func (k Kind) Clues() table.Clues {
	return table.Clues{
		Usual: k.has,
		NumberLabels: func(cells []grid.Cell) bool {
			named := map[string]bool{}
			for _, cell := range cells {
				if k.has(cell.Text) {
					named[cell.Text] = true
				}
			}
			return cells[0].Text == "" || len(named) == len(k.units) && len(named) > 1
		},
	}
}

// Choose finds the column of the rows' names, if there is one, and those of numbers.
func (k Kind) Choose(t *table.Table) (table.Reading, error) {
	r := &reading{Table: t, matrix: k.Matrix}
	var texts []*table.Column
	for _, c := range t.Columns {
		isText := c.Values == 0 || k.unitsIn(t, c) > c.Values
		switch {
		case !isText || k.has(c.Label) && k.unitsIn(t, c) == 0:
			r.columns = append(r.columns, c)
		case t.Distinct(c) > 0:
			texts = append(texts, c)
		}
	}
	if len(texts) > 0 {
		r.stub = slices.MaxFunc(texts, func(a, b *table.Column) int { return k.unitsIn(t, a) - k.unitsIn(t, b) })
	}
	if len(r.columns) > 0 && r.columns[0].At == 0 && k.labelsRows(t, r.columns[0]) {
		r.stub, r.columns = cmp.Or(r.stub, r.columns[0]), r.columns[1:]
	}
	if len(r.columns) == 0 {
		return nil, errors.New("found no columns of numbers")
	}
	return r, data.Covariance.CheckUnits(len(r.columns))
}

func (k Kind) has(name string) bool { return k.units[observed.Canonical(name)] }

// unitsIn counts the first cells of a column that name units.
func (k Kind) unitsIn(t *table.Table, c *table.Column) (count int) {
	for _, text := range t.Texts(c) {
		if k.has(text) {
			count++
		}
	}
	return count
}

// labelsRows reports whether a first column of numbers holds the rows' positions, or the units' codes.
func (k Kind) labelsRows(t *table.Table, c *table.Column) bool {
	if c.Label == "" && slices.ContainsFunc(t.Columns, func(other *table.Column) bool { return other.Label != "" }) {
		return true
	}
	if t.Labelled {
		return !k.has(c.Label) && c.Fractions == 0 && k.unitsIn(t, c) > 0
	}
	return k.unitsIn(t, c) == c.Values && len(t.Columns) == len(k.units)+1
}

type reading struct {
	*table.Table
	matrix  *Matrix
	stub    *table.Column // of the rows' names, or nil
	columns []*table.Column
}

func (r *reading) Uses() []table.Use { return nil }

func (r *reading) Read(n *note.Notes) (job.Table, error) {
	size := len(r.columns)
	series := make([]*table.Series, size)
	var labels, names []string
	for at, c := range r.columns {
		series[at], labels = &table.Series{Column: c, Numbers: make([]number.Number, 0, min(size, r.Grid.SizeHint))}, append(labels, observed.Canonical(c.Label))
	}
	w, numbers := r.Walk(len(r.Columns)), make([]number.Number, size)
	err := w.Each(func(row *table.Row) error {
		if aside := readRow(row, series, numbers); aside != nil {
			return w.SetAside(row, *aside)
		}
		if len(names) == data.MaxDependentUnits {
			return fmt.Errorf("it is not square: it has %s of numbers, and over %d rows", note.Plural(size, "column"), len(names))
		}
		for at, s := range series {
			s.Add(numbers[at], row)
		}
		if names = append(names, ""); r.stub != nil {
			names[len(names)-1] = observed.Canonical(row.Cell(r.stub).Text)
		}
		return w.Accept(row, names[len(names)-1])
	})
	if err != nil {
		return job.Table{}, err
	}
	if w.Report(n); len(names) != size {
		return job.Table{}, fmt.Errorf("it is not square: it has %s and %s of numbers", note.Plural(len(names), "row"), note.Plural(size, "column"))
	}
	if err := r.Settle(n, series...); err != nil {
		return job.Table{}, err
	}
	order, err := r.matrix.label(names, labels)
	if err != nil {
		return job.Table{}, err
	}
	for _, at := range order {
		if e := series[at].Percent; e.Row > 0 {
			return job.Table{}, fmt.Errorf("%s is a percentage, and a covariance is in the estimates' unit squared", e)
		}
		r.matrix.columns, series[at].Numbers = append(r.matrix.columns, series[at].Values()), nil
	}
	return job.Table{}, nil
}

// readRow reads every number of a row. None may be missing.
func readRow(row *table.Row, series []*table.Series, numbers []number.Number) (fault *table.Aside) {
	count := 0
	for at, s := range series {
		var aside *table.Aside
		if numbers[at], aside = s.Read(row); aside == nil {
			count++
		} else if fault == nil {
			if fault = aside; fault.Fault == nil {
				fault.Fault, fault.Reason = fmt.Errorf("it is not square, or not complete: in row %d, %s", row.Number, aside.Reason), ""
			}
		}
	}
	if fault != nil {
		fault.Numbers = count
	}
	return fault
}
