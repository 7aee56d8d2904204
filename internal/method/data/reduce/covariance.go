package reduce

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
)

// What may be put down to the digits with which a covariance was written.
const (
	roundedCorrelation = 1e-3 // the gap between two mirrored correlations, or a negative eigenvalue
	roundedSE          = 0.02 // the gap between an se and the diagonal, as a share of the larger
)

// Covariance checks a covariance whose rows and columns follow the names, and makes
// its evidence. The se come from the diagonal; any that are given must agree with it.
//
// The matrix may be singular. If rounding has left it slightly indefinite, the
// variances behind the tests are raised until it is not, which only widens intervals.
func Covariance(names []string, estimates, ses []float64, matrix [][]float64) (Table, error) {
	c := covariance{names: names, matrix: matrix}
	n := len(estimates)
	if err := c.checkShape(n); err != nil {
		return Table{}, err
	}
	if err := c.readDiagonal(ses); err != nil {
		return Table{}, err
	}
	correlation, err := c.correlation()
	if err != nil {
		return Table{}, err
	}
	raise, err := shortfall(correlation)
	if err != nil {
		return Table{}, err
	}
	e := data.Evidence{Kind: data.Covariance, DifferenceSEs: make([]float64, 0, data.Pairs(n))}
	for i := range n {
		for j := range i {
			own := matrix[i][i] + matrix[j][j]
			variance := own - (matrix[i][j] + matrix[j][i]) + float64(raise*own)
			if variance > 0 || estimates[i] != estimates[j] {
				// What cancels beyond the last digit is not known to be 0.
				variance = max(variance, 0x1p-50*own)
			}
			e.DifferenceSEs = append(e.DifferenceSEs, math.Sqrt(max(variance, 0)))
		}
	}
	return Table{Units: upTo(n), Estimates: estimates, SEs: c.ses, Evidence: e}, e.Check(n)
}

type covariance struct {
	names  []string
	matrix [][]float64
	ses    []float64
}

func (c *covariance) name(unit int) string {
	if unit < len(c.names) && c.names[unit] != "" {
		return fmt.Sprintf("%q", c.names[unit])
	}
	return fmt.Sprintf("unit %d", unit+1)
}

func (c *covariance) checkShape(n int) error {
	if err := data.Covariance.CheckUnits(n); err != nil {
		return err
	}
	for i, row := range c.matrix {
		if len(row) != len(c.matrix) {
			return fault.Invalidf("the covariance is not square: it has %d rows, and row %d has %d columns", len(c.matrix), i+1, len(row))
		}
		for j, v := range row {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fault.Invalidf("the covariance of %s and %s is %v, not a finite number", c.name(i), c.name(j), v)
			}
		}
	}
	if len(c.matrix) != n || n == 0 {
		return fault.Invalidf("the covariance has %d rows, but the table has %d units", len(c.matrix), n)
	}
	return nil
}

func (c *covariance) readDiagonal(given []float64) error {
	if len(given) > 0 && len(given) != len(c.matrix) {
		return fault.Invalidf("%d standard errors for %d estimates", len(given), len(c.matrix))
	}
	for i, row := range c.matrix {
		if row[i] < 0 {
			return fault.Invalidf("the covariance is indefinite: its diagonal gives %s a negative variance, %v", c.name(i), row[i])
		}
		se := math.Sqrt(row[i])
		if len(given) > 0 && !agrees(given[i], se) {
			return fault.Invalidf("the covariance's diagonal is at odds with the se: %s has se %v, but variance %v, whose root is %.6g",
				c.name(i), given[i], row[i], se)
		}
		c.ses = append(c.ses, se)
	}
	return nil
}

// agrees reports whether the given se is close to the exact one, or is that one to two digits.
func agrees(given, exact float64) bool {
	return math.Abs(given-exact) <= roundedSE*max(given, exact) && !math.IsInf(given, 0) ||
		fmt.Sprintf("%.1e", exact) == fmt.Sprintf("%.1e", given)
}

// correlation puts every unit on one scale, so that a large variance hides no fault among small ones.
func (c *covariance) correlation() (*mat.SymDense, error) {
	r := mat.NewSymDense(len(c.ses), nil)
	for i, row := range c.matrix {
		r.SetSym(i, i, 1)
		for j, below := range row[:i] {
			above, most := c.matrix[j][i], c.ses[i]*c.ses[j]
			switch {
			case math.Abs(below-above) > roundedCorrelation*most:
				return nil, fault.Invalidf("the covariance is not symmetric: row %s, column %s holds %v, but row %[2]s, column %[1]s holds %[4]v",
					c.name(i), c.name(j), below, above)
			case math.Abs(below) > (1+roundedCorrelation)*most:
				return nil, fault.Invalidf("the covariance is indefinite: that of %s and %s is %v, beyond the product of their se, %.6g",
					c.name(j), c.name(i), below, most)
			case most > 0:
				r.SetSym(i, j, (below+above)/2/most)
			}
		}
	}
	return r, nil
}

// shortfall is the power of ten that the diagonal needs to make the correlation
// definite, or 0 if it lacks only what arithmetic loses. It changes the diagonal.
func shortfall(r *mat.SymDense) (float64, error) {
	var factor mat.Cholesky
	definite := func(raise float64) bool {
		for i := range r.SymmetricDim() {
			r.SetSym(i, i, 1+raise)
		}
		return factor.Factorize(r)
	}
	if definite(1e-10) {
		return 0, nil
	}
	if !definite(roundedCorrelation) {
		return 0, fault.Invalidf("the covariance is indefinite: it gives some combination of the estimates a negative variance. " +
			"If it was rounded, write it with more digits")
	}
	raise := roundedCorrelation
	for raise > 2e-9 && definite(raise/10) {
		raise /= 10
	}
	return raise, nil
}
