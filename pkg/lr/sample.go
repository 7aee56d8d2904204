// Package lr holds the ingredients of the likelihood ratio test for ranks: the
// sorted sample, the LRs of its blocks, and the chi-square critical values.
//
// Unit i has an estimate y_i ~ N(mu_i, se_i²). A hypothesis puts the units in
// ordered blocks of equal mu. Its LR is the sum, over its blocks, of the weighted
// squares about the block's weighted mean. With d equalities (units minus blocks)
// it is unrejected when LR <= q(d).
package lr

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/base/seratio"
)

// Sample is a table of units sorted by (estimate, se). Positions count from 0.
// It is immutable.
type Sample struct {
	units []unit
}

type unit struct {
	estimate, se float64
	row          int
}

// NewSample sorts a copy of the units. Estimates must be finite, and se finite
// and not negative; an se of 0 marks a known value. Positive se may differ by a
// factor of at most 1e100. Errors count rows from 1.
func NewSample(estimates, ses []float64) (*Sample, error) {
	if len(estimates) != len(ses) {
		return nil, fmt.Errorf("%d estimates but %d standard errors", len(estimates), len(ses))
	}
	if len(estimates) == 0 {
		return nil, errors.New("the table has no rows")
	}
	units := make([]unit, len(estimates))
	for row, estimate := range estimates {
		se := ses[row]
		switch {
		case math.IsNaN(estimate) || math.IsInf(estimate, 0):
			return nil, fmt.Errorf("row %d, column estimate: %v is not a finite number", row+1, estimate)
		case math.IsNaN(se) || math.IsInf(se, 0):
			return nil, fmt.Errorf("row %d, column se: %v is not a finite number", row+1, se)
		case se < 0:
			return nil, fmt.Errorf("row %d, column se: %v is negative", row+1, se)
		}
		units[row] = unit{estimate, se, row}
	}
	if excess, found := seratio.Check(ses); found {
		return nil, fmt.Errorf("row %d, column se: %s", excess.Least+1, excess.Explain(excess.Most+1))
	}
	slices.SortFunc(units, compareUnits)
	return &Sample{units}, nil
}

func compareUnits(a, b unit) int {
	switch {
	case a.estimate < b.estimate:
		return -1
	case a.estimate > b.estimate:
		return 1
	case a.se != b.se:
		return cmp.Compare(a.se, b.se)
	}
	return a.row - b.row
}

// Len is the number of units.
func (s *Sample) Len() int { return len(s.units) }

// Estimate is the k-th smallest estimate.
func (s *Sample) Estimate(k int) float64 { return s.units[k].estimate }

// SE is the standard error of the unit at position k.
func (s *Sample) SE(k int) float64 { return s.units[k].se }

// Row is the index, in NewSample's arguments, of the unit at position k.
func (s *Sample) Row(k int) int { return s.units[k].row }
