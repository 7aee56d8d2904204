package hypothesis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Level is the units that the fit gives one mean: a block, or several pooled.
type Level struct {
	Rows []int
	Mean float64
	LR   float64 // weighted sum of squares about the mean
}

// Fit is the most likely means under a hypothesis, in ascending order.
type Fit struct {
	Levels []Level
}

// LR is the likelihood ratio statistic. It is +Inf if the hypothesis contradicts known values.
func (f Fit) LR() float64 {
	var total float64
	for _, level := range f.Levels {
		total += level.LR
	}
	return total
}

// DF is the degrees of freedom after pooling: units minus levels.
func (f Fit) DF() int {
	df := 0
	for _, level := range f.Levels {
		df += len(level.Rows) - 1
	}
	return df
}

// P is the p-value from the chi-square distribution with DF degrees of freedom.
func (f Fit) P() float64 { return chiSquareTail(f.DF(), f.LR()) }

// chiSquareTail is the chance of x or more.
func chiSquareTail(df int, x float64) float64 {
	switch {
	case x == 0:
		return 1
	case df == 0 || math.IsInf(x, 1):
		return 0
	}
	return mathext.GammaIncRegComp(float64(df)/2, x/2)
}

// Fit fits a valid hypothesis to a table's finite estimates and se.
func (h *Hypothesis) Fit(estimates, ses []float64) Fit {
	groups, scale := h.groups(estimates, ses)
	var f Fit
	blocks := h.Blocks
	for _, g := range pava(groups) {
		f.Levels = append(f.Levels, Level{Rows: slices.Concat(blocks[:g.blocks]...), Mean: (g.anchor + g.offset) / scale, LR: g.lr})
		blocks = blocks[g.blocks:]
	}
	return f
}

// groups pools each block, after scaling the table so that no difference overflows
// and no se is subnormal.
func (h *Hypothesis) groups(estimates, ses []float64) (groups []group, scale float64) {
	scale = 0x1p200
	for _, row := range slices.Concat(h.Blocks...) {
		if size := max(math.Abs(estimates[row]), ses[row]); size > 0 {
			scale = min(scale, math.Ldexp(1, 1020-math.Ilogb(size)))
		}
	}
	for _, block := range h.Blocks {
		g := group{anchor: estimates[block[0]] * scale, se: ses[block[0]] * scale, blocks: 1}
		for _, row := range block[1:] {
			g = pool(g, group{anchor: estimates[row] * scale, se: ses[row] * scale})
		}
		groups = append(groups, g)
	}
	return groups, scale
}
