package decide

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/rankspan/rankspan/internal/method/data"
)

// tests is the test of each claim. It is all that the procedures know of a kind of data.
type tests struct {
	Table
	n     int
	scale float64 // the largest se, over which the others have safe squares
	// relative is each unit's share of the noise, for the kinds that are tested as if independent.
	relative []float64
}

func newTests(table Table) *tests {
	t := &tests{Table: table, n: len(table.Estimates)}
	if t.Evidence.Kind.HoldsPairs() {
		return t
	}
	t.relative = slices.Clone(t.SEs)
	// Between two equal shares, the difference of the counts has the variance of their sum.
	for row, count := range t.Evidence.Counts {
		t.relative[row] = math.Sqrt(float64(count)) / float64(t.Evidence.Observations)
	}
	t.scale = max(slices.Max(t.relative), math.SmallestNonzeroFloat64)
	for row := range t.relative {
		t.relative[row] /= t.scale
	}
	return t
}

// alike reports whether all statistics have one distribution, on Evidence.DF degrees of freedom.
func (t *tests) alike() bool { return t.Evidence.Kind != data.Counts && len(t.Evidence.DFs) == 0 }

// se is that of the difference of two different rows.
func (t *tests) se(i, j int) float64 {
	if t.relative == nil {
		return t.Evidence.DifferenceSEs[data.PairIndex(i, j)]
	}
	a, b := t.variances(i, j)
	return t.scale * math.Sqrt(a+b)
}

// variances are those of two estimates that are tested as if independent, over the scale's square.
// Unpaired scores that happen not to vary are no known value: they are given the other unit's spread.
func (t *tests) variances(i, j int) (a, b float64) {
	a, b = float64(t.relative[i]*t.relative[i]), float64(t.relative[j]*t.relative[j])
	switch dfs := t.Evidence.DFs; {
	case t.Evidence.Kind != data.Unpaired:
	case a == 0:
		a = b * (dfs[j] + 1) / (dfs[i] + 1)
	case b == 0:
		b = a * (dfs[i] + 1) / (dfs[j] + 1)
	}
	return a, b
}

// statistic is the difference over its se. Equal estimates give 0, even over an se of 0.
func (t *tests) statistic(i, j int) float64 {
	a, b, se := t.Estimates[i], t.Estimates[j], t.se(i, j)
	switch {
	case a == b, se == 0 && t.Evidence.Kind == data.Matches:
		return 0
	case math.IsInf(a-b, 0):
		return (a/2 - b/2) / se * 2
	}
	return (a - b) / se
}

// df is the degrees of freedom of a pair's statistic, or 0 if it is not Student's.
func (t *tests) df(i, j int) float64 {
	dfs := t.Evidence.DFs
	switch {
	case len(dfs) == 0:
		return t.Evidence.DF
	case t.Evidence.Kind == data.Matches || t.se(i, j) == 0:
		return min(dfs[i], dfs[j])
	}
	// Welch and Satterthwaite's, from each unit's share of the variance.
	a, b := t.variances(i, j)
	a, b = a/(a+b), b/(a+b)
	return 1 / (a*a/dfs[i] + b*b/dfs[j])
}

// p is the one-sided p-value of the claim that i is above j.
func (t *tests) p(i, j int) float64 {
	e := &t.Evidence
	if e.Kind == data.Counts {
		return signTail(float64(e.Counts[i]), float64(e.Counts[j]))
	}
	statistic, df := t.statistic(i, j), t.df(i, j)
	// Scores that do not vary have no t. They have the chance that all of them
	// fall on one side, so three lucky items prove little and thirty prove much.
	switch constant := math.IsInf(statistic, 1); {
	case constant && e.Kind == data.Paired:
		return math.Exp2(-(df + 1))
	case constant && e.Kind == data.Unpaired:
		return math.Exp(-combin.LogGeneralizedBinomial(e.DFs[i]+e.DFs[j]+2, e.DFs[i]+1))
	case df == 0 && len(e.DFs) > 0: // a unit seen in a single cluster
		return 1
	}
	return tail(statistic, df)
}

// cut is a threshold, ready for many pairs.
type cut struct {
	Threshold
	deviate float64 // of the level
}

func newCut(t Threshold) cut { return cut{t, max(deviate(t.Level), 0)} }

// decides reports whether the claim that i is above j passes the cut.
func (t *tests) decides(i, j int, c *cut) bool {
	statistic := t.statistic(i, j)
	switch infinite := math.IsInf(statistic, 1); {
	case statistic <= 0:
		return false
	case t.alike() && (!infinite || t.Evidence.Kind != data.Paired):
		return statistic > c.Critical
	case len(t.Evidence.DFs) > 0 && !infinite:
		if statistic < c.deviate {
			return false
		}
		// Wallace's bounds: the square of t's normal deviate is between df - 1/2 and df times this.
		if df := t.df(i, j); df > 0 {
			const slack = 1 + 1e-6
			log, needed := math.Log1p(statistic*statistic/df), c.deviate*c.deviate
			if df*log*slack < needed {
				return false
			}
			if (df-0.5)*log > needed*slack {
				return true
			}
		}
	}
	return t.p(i, j) <= c.Level*(1+1e-12) // a discrete p can equal the level
}
