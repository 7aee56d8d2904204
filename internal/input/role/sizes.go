package role

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// These functions test a reading against the numbers of the sample, where NaN is an empty cell.

// each gives f of the rows of some columns, which is NaN if a cell is.
func each(f func(x ...float64) float64, columns ...[]float64) []float64 {
	results, row := make([]float64, len(columns[0])), make([]float64, len(columns))
	for k := range results {
		for at, column := range columns {
			row[at] = column[k]
		}
		if results[k] = math.NaN(); !slices.ContainsFunc(row, math.IsNaN) {
			results[k] = f(row...)
		}
	}
	return results
}

func quotient(x ...float64) float64 { return x[0] / x[1] }

func finite(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

// median is NaN, and so fails any comparison, if there are no values.
func median(values []float64) float64 {
	sorted := finite(values)
	if slices.Sort(sorted); len(sorted) == 0 {
		return math.NaN()
	}
	return sorted[len(sorted)/2]
}

// deviation is the standard deviation, or NaN for fewer than three values. Of more
// than five it leaves out the farthest, which may be a total.
func deviation(values []float64) float64 {
	if values = finite(values); len(values) < 3 {
		return math.NaN()
	}
	if centre := median(values); len(values) > 5 {
		farthest := slices.MaxFunc(values, func(a, b float64) int { return cmp.Compare(math.Abs(a-centre), math.Abs(b-centre)) })
		at := slices.Index(values, farthest)
		values = slices.Delete(values, at, at+1)
	}
	return stat.StdDev(values, nil)
}

// mostly reports whether a test holds in four of five of the rows that have all their cells.
func mostly(test func(x ...float64) bool, columns ...[]float64) bool {
	passed := 0
	tried := len(finite(each(func(x ...float64) float64 {
		if test(x...) {
			passed++
		}
		return 0
	}, columns...)))
	return passed > 0 && 5*passed >= 4*tried
}

// scaleOf is the power of ten, if there is one, by which shown is exact, but for rounding.
func scaleOf(shown, exact []float64) (float64, bool) {
	scale := math.Pow(10, math.Round(math.Log10(median(each(quotient, shown, exact)))))
	return scale, scale >= 1 && mostly(func(x ...float64) bool { return math.Abs(x[0]/scale-x[1]) <= 0.005+0.05*x[1] }, shown, exact)
}
