package input

import (
	"fmt"
	"math"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/number"
)

// settleNotation gives every number its final value.
func (g *gathering) settleNotation(n *notes) error {
	commas := false
	for _, f := range g.fields {
		decimal, err := g.decimalMark(f)
		if err != nil {
			return err
		}
		commas = commas || decimal == number.Comma && f.purpose != forCount
		for k := range f.numbers {
			f.numbers[k].Value = f.numbers[k].Under(decimal)
		}
	}
	if commas && g.options.Decimal == "" {
		n.add("the comma is read as the decimal mark")
	}
	return g.settlePercent(n)
}

// decimalMark is the flag's, or else the one that the column proves, or else the
// one that the other chosen columns prove.
func (g *gathering) decimalMark(f *field) (number.Mark, error) {
	const ask = "give --decimal point or --decimal comma"
	if g.options.Decimal != "" {
		decimal := number.Point
		if g.options.Decimal == DecimalComma {
			decimal = number.Comma
		}
		if e := *f.proof.of(decimal.Other()); e.row > 0 {
			return 0, fmt.Errorf("row %d, column %s: %s is not a number under --decimal %s", e.row, f.column, quote(e.text), g.options.Decimal)
		}
		return decimal, nil
	}
	var points, commas bool
	for _, other := range g.fields {
		points, commas = points || other.proof.point.row > 0, commas || other.proof.comma.row > 0
	}
	point, comma := f.doubt.point, f.doubt.comma
	switch {
	case f.proof.point.row > 0 && f.proof.comma.row > 0:
		return 0, fmt.Errorf("row %d, column %s: %s has a decimal comma, but %s has a decimal point; use one of them throughout",
			f.proof.comma.row, f.column, quote(f.proof.comma.text), f.proof.point)
	case f.proof.point.row > 0:
		return number.Point, nil
	// In a sheet, 1.234 may be a true number among texts with commas.
	case g.grid.Format == grid.Workbook && commas && point.row > 0:
	case f.proof.comma.row > 0:
		return number.Comma, nil
	case point.row == 0 && comma.row == 0, f.column.Census && g.grid.Delimiter == ',':
		return number.Point, nil
	case points && !commas:
		return number.Point, nil
	case commas && !points:
		return number.Comma, nil
	case f.purpose == forCount && point.row == 0:
		return number.Point, nil
	case f.purpose == forCount && comma.row == 0:
		return number.Comma, nil
	// Files with semicolons come from where the point groups thousands.
	case comma.row == 0 && !commas && g.grid.Delimiter != ';' && !g.looksGrouped(f):
		return number.Point, nil
	}
	doubt := comma
	if doubt.row == 0 {
		doubt = point
	}
	return 0, fmt.Errorf("row %d, column %s: the mark in %s may group thousands or mark decimals; %s", doubt.row, f.column, quote(doubt.text), ask)
}

// looksGrouped reports whether a column of 1.250 and the like makes more sense as
// thousands: 987 stands beside them, or every whole se is larger than its estimate.
func (g *gathering) looksGrouped(f *field) bool {
	var doubtful, certain float64
	swamped := f == g.estimates && g.form == fromSE && g.grid.Delimiter != ','
	for k, x := range f.numbers {
		size := math.Abs(x.Under(number.Point))
		if x.Doubt == number.NoMark {
			certain = max(certain, size)
			continue
		}
		doubtful = max(doubtful, size)
		swamped = swamped && g.firsts.numbers[k].Doubt == number.NoMark && g.firsts.numbers[k].Value > max(size, 5)
	}
	return g.grid.Format != grid.Workbook && (swamped || certain >= 100 && certain > 10*doubtful)
}

// settlePercent puts numbers with and without a percent sign on one scale. Where
// all have the sign, 12% is simply 12.
func (g *gathering) settlePercent(n *notes) error {
	var signed *field
	var scaled []*field
	for _, f := range g.fields {
		if f.purpose == forCount && f.percent.row > 0 {
			return fmt.Errorf("row %d, column %s: %s is not a count", f.percent.row, f.column, quote(f.percent.text))
		}
		if f.purpose != forCount && (f != g.firsts || g.form != fromRelative) {
			if scaled = append(scaled, f); signed == nil && f.percent.row > 0 {
				signed = f
			}
		}
	}
	if signed == nil {
		return nil
	}
	fraction := g.options.Percent == PercentFraction
	for _, f := range scaled {
		if g.options.Percent != "" {
			break
		}
		asFractions, err := g.bareScale(f, signed, n)
		if err != nil {
			return err
		}
		fraction = fraction || asFractions
	}
	if !fraction && g.form == fromSigma && g.options.Percent == "" {
		n.add("12%% is read as 12, so --sigma is in percentage points; --percent fraction reads it as 0.12")
	}
	for _, f := range scaled {
		for k := range f.numbers {
			if fraction && f.numbers[k].Percent {
				f.numbers[k].Value /= 100
			}
		}
	}
	return nil
}

// bareScale reports whether the numbers of f that lack a percent sign are fractions,
// beside those of signed that have one. A text shows percentage points and a sheet
// stores fractions; where the numbers' size speaks against that, the user decides.
func (g *gathering) bareScale(f, signed *field, n *notes) (fractions bool, err error) {
	const ask = "give --percent points to read 12% as 12, or --percent fraction to read it as 0.12"
	largest, row := 0.0, 0
	for k, x := range f.numbers {
		if size := math.Abs(x.Value); !x.Percent && size > largest {
			largest, row = size, int(g.rows[k])
		}
	}
	// No fraction is above 1, nor its se above 0.5, and an se of under 0.1 points is rare.
	low, high := 0.1, 0.5
	if f.purpose == forEstimate || f.purpose == forLimit {
		low, high = 1, 1
	}
	switch {
	case largest == 0 || f.column.Percent && f.percent.row == 0:
		return false, nil
	case f == g.estimates && f != signed:
		if g.form == fromSE {
			return false, fmt.Errorf("row %d, column %s: %s is a percentage, and the estimates are not; if it is relative to the estimate give --rse %[2]s, or else %[4]s",
				signed.percent.row, signed.column, quote(signed.percent.text), ask)
		}
	case largest > high || largest >= low && f.percent.row == 0 && g.grid.Format != grid.Workbook:
		n.add("column %s has numbers with no percent sign, which are read as percentage points; --percent fraction reads them as fractions", f.column)
		return false, nil
	case g.grid.Format == grid.Workbook && (largest < low || f.percent.row > 0):
		n.add("column %s has numbers with no percent sign, so 12%% is read as the 0.12 that the sheet stores; --percent points reads it as 12", f.column)
		return true, nil
	}
	return false, fmt.Errorf("row %d, column %s has no percent sign, but %s has one; %s", row, f.column, signed.percent, ask)
}
