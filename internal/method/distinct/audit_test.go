package distinct

import (
	"fmt"
	"math"
)

// This file recomputes a certificate's bound as an outsider would, from the theorem
// alone. It calls nothing else in the package, and uses no closed form but the normal tail.

func upper(x float64) float64 { return 0.5 * math.Erfc(x*math.Sqrt(0.5)) }

// logSimpson is the logarithm of the integral of exp(f), for a concave f. It finds the
// peak, and integrates each side as far as f is within 40 of it.
func logSimpson(f func(float64) float64, from, to float64) float64 {
	const panels = 200
	peak := argmax(f, from, to)
	top, sum := f(peak), 0.0
	if math.IsInf(top, -1) {
		return top
	}
	for _, length := range []float64{from - peak, to - peak} {
		for f(peak+length*0.75) < top-40 {
			length *= 0.75
		}
		step := length / (2 * panels)
		for k := range 2*panels + 1 {
			weight := float64(2 + 2*(k%2))
			if k == 0 || k == 2*panels {
				weight = 1
			}
			sum += weight * math.Exp(f(peak+float64(k)*step)-top) * math.Abs(step) / 3
		}
	}
	return top + math.Log(sum)
}

// argmax serves a concave f. The peak may be at from.
func argmax(f func(float64) float64, from, to float64) float64 {
	low, high := from, to
	for range 50 {
		if left, right := low+(high-low)/3, high-(high-low)/3; f(left) < f(right) {
			low = left
		} else {
			high = right
		}
	}
	if f(from) >= f(low) {
		return from
	}
	return low
}

// logH is log H at x / scale.
func logH(shape Shape, x float64) float64 {
	if shape == "normal" {
		return math.Log(upper(x))
	}
	return -x
}

// audit returns the bound, or says which of the theorem's conditions fails.
func audit(c Certificate, ses []float64) (float64, error) {
	const reach = 37 // no normal tail beyond it is a float64 with all its digits
	if c.Scale == 0 {
		return 0, nil // Check allows this only when nothing is random
	}
	type unit struct{ se, own, other, cut float64 }
	counts, leastX := map[unit]float64{}, math.Inf(1)
	for k, se := range ses {
		counts[unit{se / c.Scale, c.Own[k] / c.Scale, c.Other[k] / c.Scale, c.Cut[k]}]++
		x := c.Other[k]
		if se > 0 {
			x = math.FMA(-se, c.Cut[k], x)
		}
		leastX = min(leastX, x/c.Scale)
	}
	if c.Shape == "normal" && leastX < 0 {
		return 0, fmt.Errorf("x reaches %v, where H is not convex", leastX)
	}
	bound := 0.0
	for u, count := range counts {
		cut, beyond := min(u.cut, reach), upper(u.cut)
		// The condition is tried at w = (own + x) / se, for every x from leastX on.
		excess := func(w float64) float64 {
			return math.Log(upper(w)-beyond) - logH(c.Shape, max(u.se*w-u.own, leastX))
		}
		if u.se == 0 {
			if -u.own > leastX && logH(c.Shape, -u.own) < 0 {
				return 0, fmt.Errorf("H is too low for the known value %+v", u)
			}
		} else if from := max((u.own+leastX)/u.se, -cut); from < cut {
			worst := excess(argmax(excess, from, cut))
			for k := range 100 {
				worst = max(worst, excess(from+(cut-from)*float64(k)/100))
			}
			if !(worst <= 1e-12) {
				return 0, fmt.Errorf("the logarithm of H is too low by %v for %+v", worst, u)
			}
		}
		// The variable is z + cut, which resolves a peak at the cut however sharp it is.
		start := u.other - u.se*cut
		logTerm := logSimpson(func(d float64) float64 {
			if c.Shape == "normal" {
				return logH(c.Shape, start+u.se*d) - (d-cut)*(d-cut)/2
			}
			return -u.se*d - (d-cut)*(d-cut)/2
		}, 0, 2*cut)
		if c.Shape != "normal" {
			logTerm -= start
		}
		bound += count * 2 * (beyond + math.Exp(logTerm)/math.Sqrt(2*math.Pi))
	}
	return bound, nil
}
