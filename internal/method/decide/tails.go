package decide

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Beyond these sizes the incomplete beta function loses more digits than a normal approximation.
const (
	hugeDF     = 1e7
	hugeTrials = 1e9
)

// tail is P(T > t) for Student's T on df degrees of freedom, or for a normal T if df is 0.
func tail(t, df float64) float64 {
	switch {
	case df == 0 || math.IsInf(t, 0):
		return math.Erfc(t/math.Sqrt2) / 2
	case t < 0:
		return 1 - tail(-t, df)
	case df > hugeDF:
		return tail(math.Sqrt((df-0.5)*math.Log1p(t*t/df)), 0)
	}
	return mathext.RegIncBeta(df/2, 0.5, df/(df+float64(t*t))) / 2
}

// quantile is the positive t with the given tail, or nearly 0 for a tail of a half or more.
// It is rounded up to about 30 bits, which hides those in which architectures differ.
func quantile(p, df float64) float64 {
	low, high := 0.0, 1.0
	for tail(high, df) > p {
		low, high = high, 2*high
	}
	for range 30 {
		if middle := (low + high) / 2; tail(middle, df) > p {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// deviate is the normal value with the given tail.
func deviate(p float64) float64 { return -mathext.NormalQuantile(p) }

// signTail is P(Binomial(a + b, 1/2) >= a).
func signTail(a, b float64) float64 {
	switch {
	case a == 0:
		return 1
	case a+b > hugeTrials:
		return tail((a-b-1)/math.Sqrt(a+b), 0)
	}
	return mathext.RegIncBeta(a, b+1, 0.5)
}
