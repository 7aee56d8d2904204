package estimates

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/role"
	"github.com/rankspan/rankspan/internal/input/table"
)

// units brings numbers that have units of measure, in their cells or in a column, to the first row's.
type units struct {
	inCells   bool
	first     note.Example // the unit of all the numbers
	converted note.Tally
	bare      note.Tally // the rows with a number that has no unit
}

// hasUnits reports whether a field's numbers are in the estimates' unit of measure.
func (g *gathering) hasUnits(f *field) bool {
	return (g.units.inCells || g.Unit != nil) && !f.purpose.isCount() && (f != g.firsts || g.Form != role.FromRelative)
}

// keepUnit records the factor for a field's number in this row, whose cell has the given unit.
func (g *gathering) keepUnit(f *field, row *table.Row, unit string, value float64) error {
	u, where := &g.units, f.Column
	if unit == "" && g.Unit != nil {
		unit, where = strings.TrimSpace(row.Cell(g.Unit).Text), g.Unit
	}
	switch {
	case unit != "" && u.first.Row == 0:
		u.first = note.Example{Row: row.Number, Text: unit}
	case unit != "" || value == 0:
	case f.Column.HasUnits:
		return fmt.Errorf("row %d, column %s: %s has no unit, but others have; write it in every cell, or in none", row.Number, f.Column, note.Quote(row.Cell(f.Column).Text))
	default:
		u.bare.Add(row.Number, row.Cell(f.Column).Text)
	}
	unit = cmp.Or(unit, u.first.Text)
	factor, ok := number.Convert(unit, u.first.Text)
	if !ok {
		advice := "write them in one unit"
		if where == g.Unit {
			advice = fmt.Sprintf("choose one with --where %d=VALUE, or rank each with --by %[1]d", where.At+1)
		}
		return fmt.Errorf("row %d, column %s: the unit %s cannot be converted to the %s of row %d; %s",
			row.Number, where, note.Quote(unit), note.Quote(u.first.Text), u.first.Row, advice)
	}
	if unit != u.first.Text {
		u.converted.Add(row.Number, unit)
	}
	f.factors = append(f.factors, factor)
	return nil
}

// settleUnits converts the numbers, whose decimal mark is settled.
func (g *gathering) settleUnits(n *note.Notes) error {
	u := &g.units
	switch {
	case u.converted.Count > 0 && u.bare.Count > 0:
		return fmt.Errorf("row %d: %s has no unit, and the table has several; write the unit in every cell", u.bare.First.Row, note.Quote(u.bare.First.Text))
	case u.converted.Count > 0 && g.Form == role.FromVariance:
		return fmt.Errorf("row %d: the unit %s differs from row %d's, and a variance is not converted; write them in one unit", u.converted.First.Row, note.Quote(u.converted.First.Text), u.first.Row)
	case u.converted.Count > 0:
		n.Add("the numbers are converted to %s, as from %s in row %d", note.Quote(u.first.Text), note.Quote(u.converted.First.Text), u.converted.First.Row)
		g.scales = append(g.scales, u.first.Text)
	case u.inCells && u.first.Row > 0:
		n.Add("the numbers are in %s", note.Quote(u.first.Text))
	}
	for _, f := range g.fields {
		for k, factor := range f.factors {
			f.Numbers[k].Value = factor.Apply(f.Numbers[k].Value)
		}
	}
	return nil
}
