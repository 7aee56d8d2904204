package chain

import "math"

// run summarises the units from an origin outwards.
type run struct {
	lr       float64 // weighted sum of squares about the mean
	offset   float64 // distance from the origin to the mean
	variance float64 // of the mean: 1/sum(w)
}

// arm is a run that can take the next unit.
type arm struct {
	run
	behind float64 // distance from the mean to the last unit
}

func newArm(offset, variance float64) arm {
	return arm{run: run{offset: offset, variance: variance}}
}

// grow adds a unit that lies gap beyond the last one. Pooling two groups adds
// (difference of means)² / (sum of the means' variances) to the LR.
func (a arm) grow(gap, variance float64) arm {
	apart, total := a.behind+gap, a.variance+variance
	if total == 0 {
		a.lr += knownsApart(apart)
		a.behind = apart
		return a
	}
	inverse := 1 / total
	moved := float64(apart * float64(a.variance*inverse))
	kept := float64(variance * inverse)
	return arm{
		run: run{
			lr:       a.lr + float64(float64(apart*apart)*inverse),
			offset:   a.offset + moved,
			variance: float64(a.variance * kept),
		},
		behind: float64(apart * kept),
	}
}

// join is the LR of two runs that leave one origin in opposite directions.
func join(left, right *run) float64 {
	apart := left.offset + right.offset
	if apart == 0 {
		return left.lr + right.lr
	}
	// Two different known values divide by zero here, which rejects the block.
	return left.lr + right.lr + apart*apart/(left.variance+right.variance)
}

// knownsApart is the cost of pooling two known values.
func knownsApart(distance float64) float64 {
	if distance > 0 {
		return math.Inf(1)
	}
	return 0
}
