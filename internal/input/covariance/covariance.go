// Package covariance reads a square table of covariances, and matches it to the units
// of a table of estimates.
package covariance

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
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
			k.units[name] = true
		}
		for _, s := range g.Table.Skipped {
			k.units[s.Name] = true
		}
	}
	delete(k.units, "")
	return k
}

// Clues takes the units' names for the usual labels, even if they are numbers.
func (k Kind) Clues() table.Clues {
	return table.Clues{
		Usual: func(label string) bool { return k.units[label] },
		NumberLabels: func(cells []grid.Cell) bool {
			named := map[string]bool{}
			for _, cell := range cells {
				if k.units[cell.Text] {
					named[cell.Text] = true
				}
			}
			return cells[0].Text == "" || len(named) == len(k.units) && len(named) > 1
		},
	}
}

// Choose takes the first column for the rows' names, if it cannot be one of numbers.
func (k Kind) Choose(t *table.Table) (table.Reading, error) {
	r := &reading{Table: t, matrix: k.Matrix, columns: t.Columns}
	for len(r.columns) > 0 && isVoid(t, r.columns[len(r.columns)-1]) {
		r.columns = r.columns[:len(r.columns)-1]
	}
	if len(r.columns) == 0 {
		return nil, table.ErrNoRows
	}
	first, isNamed, isText := r.columns[0], true, false
	for _, row := range t.Sample {
		if row.Numbers > 0 {
			cell := table.CellAt(row.Cells, 0)
			isNamed, isText = isNamed && k.units[cell.Text], isText || !table.Parse(cell).HasValue && k.units[cell.Text]
		}
	}
	hasHeader := slices.ContainsFunc(r.columns, func(c *table.Column) bool { return c.Label != "" })
	if isText || !first.HasValues() || hasHeader && first.Label == "" || isNamed && !k.units[first.Label] && (hasHeader && t.Labelled || len(r.columns) == len(k.units)+1) {
		r.stub, r.columns = first, r.columns[1:]
	}
	if len(r.columns) == 0 {
		return nil, errors.New("found no columns of numbers")
	}
	return r, data.Covariance.CheckUnits(len(r.columns))
}

// isVoid recognises the column that a delimiter at the end of each line makes.
func isVoid(t *table.Table, c *table.Column) bool { return c.Label == "" && t.Distinct(c) == 0 }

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
		series[at], labels = &table.Series{Column: c, Numbers: make([]number.Number, 0, min(size, r.Grid.SizeHint))}, append(labels, strings.TrimSpace(c.Label))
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
			names[len(names)-1] = strings.TrimSpace(row.Cell(r.stub).Text)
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
