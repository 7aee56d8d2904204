package pairwise

import "math"

// rangeCritical is Tukey's critical value for n >= 2 equal se: the 1 - alpha
// quantile of the range of n standard normals, over √2.
//
// It is rounded up to a multiple of 2^-30, which hides the last bits of exp and
// erfc, where architectures differ.
func rangeCritical(n int, alpha float64) float64 {
	low, high := 0.0, 32.0 // 2 million units at alpha 1e-100 need 23
	for high-low > 0x1p-30 {
		if middle := (low + high) / 2; rangeTail(n, middle*math.Sqrt2) > alpha {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// rangeTail is the probability that the range of n standard normals exceeds w.
// With Q the upper tail, the least of them has density n φ(x) Q(x)^(n-1), and given
// that, each of the others passes x + w with probability Q(x+w)/Q(x).
//
// The integrand is smooth and dies out at both ends, so the trapezoid rule
// converges exponentially. No term cancels, so a tiny tail keeps its digits.
func rangeTail(n int, w float64) float64 {
	const step, reach = 1.0 / 16, 10
	others, sum := float64(n-1), 0.0
	for x := -math.Ceil(w/2) - reach; x < reach; x += step {
		logQ := math.Log1p(-upperTail(-x))
		if x > 0 {
			logQ = math.Log(upperTail(x))
		}
		density := math.Exp(others*logQ - x*x/2)
		passes := min(upperTail(x+w)/upperTail(x), 1)
		sum -= density * math.Expm1(others*math.Log1p(-passes))
	}
	return sum * step * float64(n) / math.Sqrt(2*math.Pi)
}

func upperTail(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }
