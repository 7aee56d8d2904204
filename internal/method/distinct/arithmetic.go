package distinct

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
)

const logRoot2Pi = 0.9189385332046728

// tail is P(Z > x).
func tail(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }

// quantile is the inverse of tail.
func quantile(p float64) float64 { return -mathext.NormalQuantile(p) }

func logDensity(x float64) float64 { return -x*x/2 - logRoot2Pi }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// roundUp keeps the leading bits of x. Whatever comes from exp, log or erfc passes
// through it, which hides their last bits, where architectures differ.
func roundUp(x float64, bits int) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Ceil(math.Ldexp(fraction, bits)), exponent-bits)
}

// timesUp is never below the exact product, even where that is subnormal.
func timesUp(x, y float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Nextafter(x*y, math.Inf(1))
}

// legendre is the nodes and weights of Gauss's rule on 0 to 1.
var legendre = func() (rule struct{ nodes, weights [16]float64 }) {
	quad.Legendre{}.FixedLocations(rule.nodes[:], rule.weights[:], 0, 1)
	return rule
}()

// integrate serves a smooth f with a single hump or slope.
func integrate(f func(float64) float64, from, to float64) float64 {
	sum := 0.0
	for k, node := range legendre.nodes {
		sum += legendre.weights[k] * f(from+node*(to-from))
	}
	return sum * (to - from)
}

// fade is where the normal density is exp(-drop) times what it is at x.
func fade(x, drop float64) float64 { return math.Sqrt(x*x + 2*drop) }

// minimise finds, within the tolerance, the least point of an f with one valley.
func minimise(f func(float64) float64, low, high, tolerance float64) float64 {
	const golden = math.Phi - 1
	left, right := high-golden*(high-low), low+golden*(high-low)
	atLeft, atRight := f(left), f(right)
	for high-low > 2*tolerance {
		if atLeft <= atRight {
			high, right, atRight = right, left, atLeft
			left = high - golden*(high-low)
			atLeft = f(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = low + golden*(high-low)
			atRight = f(right)
		}
	}
	return (low + high) / 2
}
