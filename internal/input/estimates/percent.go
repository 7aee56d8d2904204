package estimates

import (
	"fmt"
	"math"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/role"
)

// settlePercent puts numbers with and without a percent sign on one scale. Where
// all have the sign, 12% is simply 12.
func (g *gathering) settlePercent(n *note.Notes) error {
	var signed *field
	var scaled []*field
	for _, f := range g.fields {
		if f.purpose.isCount() && f.Percent.Row > 0 {
			return fmt.Errorf("row %d, column %s: %s is not a count", f.Percent.Row, f.Column, note.Quote(f.Percent.Text))
		}
		if !f.purpose.isCount() && (f != g.firsts || g.Form != role.FromRelative) {
			if scaled = append(scaled, f); signed == nil && f.Percent.Row > 0 {
				signed = f
			}
		}
	}
	if signed == nil {
		return nil
	}
	fraction := g.Options.Percent == role.PercentFraction
	for _, f := range scaled {
		if g.Options.Percent != "" {
			break
		}
		asFractions, err := g.bareScale(f, signed, n)
		if err != nil {
			return err
		}
		fraction = fraction || asFractions
	}
	if !fraction && g.Form == role.FromSigma && !g.Options.Covariance && g.Options.Percent == "" {
		n.Add("12%% is read as 12, so --sigma is in percentage points; --percent fraction reads it as 0.12")
	}
	if fraction {
		g.scales = append(g.scales, "fractions")
	}
	for _, f := range scaled {
		for k := range f.Numbers {
			if fraction && f.Numbers[k].Percent {
				f.Numbers[k].Value /= 100
			}
		}
	}
	return nil
}

// bareScale reports whether the numbers of f that lack a percent sign are fractions,
// beside those of signed that have one. A text shows percentage points and a sheet
// stores fractions; where the numbers' size speaks against that, the user decides.
func (g *gathering) bareScale(f, signed *field, n *note.Notes) (fractions bool, err error) {
	const ask = "give --percent points to read 12% as 12, or --percent fraction to read it as 0.12"
	largest, row := 0.0, 0
	for k, x := range f.Numbers {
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
	case largest == 0 || f.Column.Percent && f.Percent.Row == 0:
		return false, nil
	case f == g.estimates && f != signed:
		if g.Form == role.FromSE {
			return false, fmt.Errorf("row %d, column %s: %s is a percentage, and the estimates are not; if it is relative to the estimate give --rse %[2]s, or else %[4]s",
				signed.Percent.Row, signed.Column, note.Quote(signed.Percent.Text), ask)
		}
	case largest > high || largest >= low && f.Percent.Row == 0 && g.Grid.Format != grid.Workbook:
		n.Add("column %s has numbers with no percent sign, which are read as percentage points; --percent fraction reads them as fractions", f.Column)
		return false, nil
	case g.Grid.Format == grid.Workbook && (largest < low || f.Percent.Row > 0):
		n.Add("column %s has numbers with no percent sign, so 12%% is read as the 0.12 that the sheet stores; --percent points reads it as 12", f.Column)
		return true, nil
	}
	return false, fmt.Errorf("row %d, column %s has no percent sign, but %s has one; %s", row, f.Column, signed.Percent, ask)
}
