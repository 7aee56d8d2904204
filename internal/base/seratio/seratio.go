// Package seratio holds the limit on how far the standard errors of one table may
// differ. The solvers enforce it, and the reader names the file's rows that break it.
package seratio

import "fmt"

// Max keeps products of two variances within float64.
const Max = 1e100

// Excess is the smallest positive se and the largest, where their ratio is over Max.
type Excess struct {
	Least, Most     int // the units, from 0
	LeastSE, MostSE float64
}

// Check finds the excess among finite se, if there is one.
func Check(ses []float64) (Excess, bool) {
	var e Excess
	for k, se := range ses {
		if se > 0 && (e.LeastSE == 0 || se < e.LeastSE) {
			e.Least, e.LeastSE = k, se
		}
		if se > e.MostSE {
			e.Most, e.MostSE = k, se
		}
	}
	return e, e.LeastSE > 0 && e.MostSE/e.LeastSE > Max
}

// Explain says what is wrong with the least se, given the row of the largest.
func (e Excess) Explain(mostRow int) string {
	return fmt.Sprintf("%v is over %g times smaller than row %d's %v; write 0 for a known value", e.LeastSE, Max, mostRow, e.MostSE)
}
