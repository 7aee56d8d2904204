package lr

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
)

// minAlpha is the least level at which the quantiles are tested.
const minAlpha = 1e-100

// Critical holds q(d), the 1 - alpha quantile of the chi-square distribution
// with d degrees of freedom, at index d. q(0) is 0.
//
// Its last bits can differ between architectures, so compute it once for a job
// and send it to whoever tests hypotheses.
type Critical []float64

// NewCritical returns q(0), ..., q(n-1): all that n units need. Alpha must be at
// least 1e-100 and below 1.
func NewCritical(alpha float64, n int) (Critical, error) {
	if !(alpha > 0 && alpha < 1) {
		return nil, fmt.Errorf("alpha must be between 0 and 1, exclusive; got %v", alpha)
	}
	if alpha < minAlpha {
		return nil, fmt.Errorf("alpha must be at least %g; got %v", minAlpha, alpha)
	}
	if n < 1 {
		return nil, fmt.Errorf("critical values need at least one unit; got %d", n)
	}
	series := newCornishFisher(-mathext.NormalQuantile(alpha))
	q := make(Critical, n)
	for d := 1; d < n; d++ {
		// Inverting the smaller tail keeps the digits.
		switch df := float64(d); {
		case df >= series.from:
			q[d] = series.at(df)
		case alpha > 0.5:
			q[d] = 2 * lowerGammaQuantile(df/2, 1-alpha)
		default:
			q[d] = 2 * mathext.GammaIncRegCompInv(df/2, alpha)
		}
	}
	return q, nil
}

// lowerGammaQuantile is the x at which the gamma distribution of shape a reaches p.
// The library's root has an absolute error, which swamps a tiny x, so Newton's method
// refines it. It works on log p against log x, which is concave and all but straight there.
func lowerGammaQuantile(a, p float64) float64 {
	const steps = 4
	logGamma, _ := math.Lgamma(a)
	// The distribution function is below x^a / Γ(a+1), so the root is above that one's.
	x := max(mathext.GammaIncRegInv(a, p), math.Exp((math.Log(p*a)+logGamma)/a))
	for range steps {
		reached := mathext.GammaIncReg(a, x)
		slope := math.Exp(a*math.Log(x)-x-logGamma) / reached
		x *= math.Pow(p/reached, 1/slope)
	}
	return x
}

// Concave reports whether the steps of q never grow, which holds for alpha up
// to about 0.215. It forgives a few ulps: near a million degrees of freedom the
// true second difference is that small.
func (q Critical) Concave() bool {
	const slack = 0x1p-50
	for d := 2; d < len(q); d++ {
		if q[d]-q[d-1] > q[d-1]-q[d-2]+float64(slack*q[d]) {
			return false
		}
	}
	return true
}

// cornishFisher is the expansion q(d) = d + sum of c[k] (2d)^((1-k)/2) about the
// normal quantile z. For large d it is as accurate as float64 allows, smoother
// than a root-finder's output, and far faster.
type cornishFisher struct {
	c    [7]float64
	from float64 // the least d at which the omitted terms are negligible
}

func newCornishFisher(z float64) cornishFisher {
	s := z * z
	return cornishFisher{
		c: [7]float64{
			z,
			2 * (s - 1) / 3,
			z * (s - 7) / 9,
			-2 * ((6*s+14)*s - 32) / 405,
			2 * z * ((9*s+256)*s - 433) / 4860,
			4 * (((12*s-243)*s-923)*s + 1472) / 25515,
			-4 * z * (((3753*s+4353)*s-289517)*s - 289717) / 9185400,
		},
		from: 200 * max(s, 5),
	}
}

func (f cornishFisher) at(d float64) float64 {
	root := math.Sqrt(2 * d)
	inverse, sum := 1/root, 0.0
	for k := len(f.c) - 1; k >= 0; k-- {
		sum = sum*inverse + f.c[k]
	}
	return d + sum*root
}
