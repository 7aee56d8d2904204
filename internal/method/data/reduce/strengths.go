package reduce

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
)

// bradleyTerry is a fitted model. Its covariances are those of strengths with mean 0.
type bradleyTerry struct {
	strengths []float64
	fisher    *mat.SymDense // the inverse of the information
	sandwich  *mat.Dense    // nil without clusters
}

var errNoFit = fault.Invalidf("the Bradley-Terry fit does not converge: the strengths lie too far apart")

// fitStrengths maximises the likelihood by Newton's method, for units that all reach each other.
func fitStrengths(n int, meetings []meeting) (*bradleyTerry, error) {
	const maxSteps, settled = 200, 1e-8 // the error after a step is about its square
	b := &bradleyTerry{strengths: make([]float64, n)}
	var factor mat.Cholesky
	step := mat.NewVecDense(n, nil)
	for size, steps := math.Inf(1), 0; ; steps++ {
		gradient, information, pin := b.derivatives(meetings)
		if steps == maxSteps || !factor.Factorize(information) {
			return nil, errNoFit
		}
		if size < settled {
			return b, b.invert(&factor, pin)
		}
		if factor.SolveVecTo(step, gradient) != nil {
			return nil, errNoFit
		}
		size = mat.Norm(step, math.Inf(1))
		b.climb(meetings, step.RawVector().Data)
	}
}

// residual is how many more wins than expected a meeting gave its low side, and the variance of that.
func (b *bradleyTerry) residual(m meeting) (excess, variance float64) {
	gap := b.strengths[m.low] - b.strengths[m.high]
	p, q := 1/(1+math.Exp(-gap)), 1/(1+math.Exp(gap))
	return float64(m.won*q) - float64((m.played-m.won)*p), m.played * p * q
}

// derivatives returns the gradient and the information. A common shift changes
// nothing, so pin is added to every entry of the information, which holds the mean at 0.
func (b *bradleyTerry) derivatives(meetings []meeting) (_ *mat.VecDense, _ *mat.SymDense, pin float64) {
	n := len(b.strengths)
	gradient, information := make([]float64, n), make([]float64, n*n)
	for _, m := range meetings {
		i, j := int(m.low), int(m.high)
		excess, variance := b.residual(m)
		gradient[i] += excess
		gradient[j] -= excess
		information[i*n+i] += variance
		information[j*n+j] += variance
		information[i*n+j] -= variance
		pin += variance / float64(n*n)
	}
	floats.AddConst(pin, information)
	return mat.NewVecDense(n, gradient), mat.NewSymDense(n, information), pin
}

// climb takes the step, halved until the likelihood does not fall beyond rounding. No
// meeting's log odds move far at once, since a step that overshoots leaves no information.
func (b *bradleyTerry) climb(meetings []meeting, step []float64) {
	const farthest = 4
	length := 1.0
	for _, m := range meetings {
		length = min(length, farthest/math.Abs(step[m.low]-step[m.high]))
	}
	before, next := loss(b.strengths, meetings), make([]float64, len(step))
	for loss(floats.AddScaledTo(next, b.strengths, length, step), meetings) > before*(1+1e-10) {
		length /= 2
	}
	b.strengths = next
}

// loss is minus the log likelihood.
func loss(strengths []float64, meetings []meeting) float64 {
	sum := 0.0
	for _, m := range meetings {
		gap := strengths[m.low] - strengths[m.high]
		sum += m.played*math.Log1p(math.Exp(-math.Abs(gap))) + m.won*max(-gap, 0) + (m.played-m.won)*max(gap, 0)
	}
	return sum
}

// invert sets the covariance, and takes out what the pin put in.
func (b *bradleyTerry) invert(factor *mat.Cholesky, pin float64) error {
	n := len(b.strengths)
	b.fisher = mat.NewSymDense(n, nil)
	if factor.InverseTo(b.fisher) != nil {
		return errNoFit
	}
	floats.AddConst(-1/(pin*float64(n*n)), b.fisher.RawSymmetric().Data)
	return nil
}

// cluster sets the sandwich covariance G/(G-1) F (Σ g g') F, where F is Fisher's and
// g is the gradient of one of the G clusters. A unit's degrees of freedom come from
// how its own matches fall into clusters.
func (b *bradleyTerry) cluster(clusters [][]meeting, e *data.Evidence) error {
	if len(clusters) < 2 {
		return fault.Invalidf("the matches all lie in one cluster, and an se needs at least two")
	}
	n := len(b.strengths)
	filling, gradient := mat.NewDense(n, n, nil), make([]float64, n)
	sizes, lastSeen := make([]int, len(clusters)), make([]int, n)
	played := make([][]int, n) // by unit, in each cluster that it played in
	var present []int32
	add := func(cluster int, unit int32, excess float64) {
		if lastSeen[unit] != cluster+1 {
			lastSeen[unit], gradient[unit], present = cluster+1, 0, append(present, unit)
			played[unit] = append(played[unit], 0)
		}
		played[unit][len(played[unit])-1]++
		gradient[unit] += excess
	}
	for k, meetings := range clusters {
		present, sizes[k] = present[:0], len(meetings)
		for _, m := range meetings {
			excess, _ := b.residual(m)
			add(k, m.low, excess)
			add(k, m.high, -excess)
		}
		for _, i := range present {
			row := filling.RawRowView(int(i))
			for _, j := range present {
				row[j] += gradient[i] * gradient[j]
			}
		}
	}
	for _, own := range played {
		e.DFs = append(e.DFs, clusteredDF(own))
	}
	e.Clusters, e.Imbalance = int64(len(clusters)), imbalance(sizes)
	b.sandwich = new(mat.Dense)
	b.sandwich.Product(b.fisher, filling, b.fisher)
	b.sandwich.Scale(float64(len(clusters))/float64(len(clusters)-1), b.sandwich)
	return nil
}

func (b *bradleyTerry) variance(i int) float64 {
	return b.choose(func(v mat.Matrix) float64 { return v.At(i, i) })
}

func (b *bradleyTerry) differenceVariance(i, j int) float64 {
	return b.choose(func(v mat.Matrix) float64 { return v.At(i, i) + v.At(j, j) - 2*v.At(i, j) })
}

// choose reads a variance from the covariance that applies. Clusters that happen to agree
// exactly make the sandwich's 0, which is returned as such and decides nothing.
func (b *bradleyTerry) choose(variance func(mat.Matrix) float64) float64 {
	plain := variance(b.fisher)
	if b.sandwich == nil {
		return plain
	}
	if robust := variance(b.sandwich); robust > 1e-12*plain {
		return robust
	}
	return 0
}
