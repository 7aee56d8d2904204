// Package design makes the true values of simulation studies.
package design

import (
	"math"
	"strconv"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/random"
)

// Layout says how true values are placed between 0 and a range.
type Layout string

// The layouts, as users spell them.
const (
	Uniform   Layout = "uniform"    // drawn uniformly
	Even      Layout = "even"       // evenly spaced, both ends included
	TwoGroups Layout = "two-groups" // the first half at 0, and the rest at the range
)

// Design is a truth to simulate around.
type Design struct {
	Layout Layout
	Units  int
	Range  float64
	// SEs is one se for all units, or one for the first half and one for the rest.
	SEs  []float64
	Seed uint64 // of Uniform's values
}

// Table returns the units' true values and se.
func (d Design) Table() (job.Table, error) {
	if err := d.validate(); err != nil {
		return job.Table{}, err
	}
	var table job.Table
	stream := random.New(d.Seed, random.Design)
	for k := range d.Units {
		half := 2 * k / d.Units
		place := float64(half)
		switch d.Layout {
		case Uniform:
			place = stream.Float64()
		case Even:
			place = float64(k) / float64(d.Units-1)
		}
		table.Names = append(table.Names, "u"+strconv.Itoa(k+1))
		table.Estimates = append(table.Estimates, place*d.Range)
		table.SEs = append(table.SEs, d.SEs[min(half, len(d.SEs)-1)])
	}
	return table, nil
}

func (d Design) validate() error {
	usable := func(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }
	switch {
	case d.Layout != Uniform && d.Layout != Even && d.Layout != TwoGroups:
		return fault.Invalidf("unknown design %q: choose uniform, even or two-groups", d.Layout)
	case d.Units < 2 || d.Units > job.MaxUnits:
		return fault.Invalidf("a design has 2 to %d units; got %d", job.MaxUnits, d.Units)
	case !usable(d.Range):
		return fault.Invalidf("a design's range must be finite and not negative; got %v", d.Range)
	case len(d.SEs) < 1 || len(d.SEs) > 2 || !usable(d.SEs[0]) || !usable(d.SEs[len(d.SEs)-1]):
		return fault.Invalidf("a design takes one se, or one for each half, finite and not negative; got %v", d.SEs)
	}
	return nil
}
