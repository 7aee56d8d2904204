package decide

import (
	"encoding/binary"
	"math"
)

// Threshold is where a procedure stopped in one family.
type Threshold struct {
	// Critical is the statistic beyond which a claim is decided. It is 0 where the
	// pairs' statistics have different distributions, and only Level applies.
	Critical float64
	StdError float64 // of a simulated Critical
	Level    float64 // the one-sided p-value up to which a claim is decided
}

// Normal is the threshold of a critical value for normal statistics, as package pairwise finds it.
func Normal(critical, stdError float64) Threshold {
	return Threshold{critical, stdError, levelOf(critical, 0)}
}

// levelOf is the tail beyond a critical value. It is rounded down, which hides the bits in which architectures differ.
func levelOf(critical, df float64) float64 {
	fraction, exponent := math.Frexp(tail(critical, df))
	return math.Ldexp(math.Floor(fraction*0x1p24), exponent-24)
}

// at is the threshold that decides up to this p-value.
func (t *tests) at(level float64) Threshold {
	if !t.alike() {
		return Threshold{Level: level}
	}
	return Threshold{Critical: quantile(level, t.Evidence.DF), Level: level}
}

func (t Threshold) unsound() bool {
	return !(t.Critical >= 0 && t.StdError >= 0 && t.Level >= 0 && t.Level <= 1)
}

func (t Threshold) appendTo(records []byte) []byte {
	for _, x := range []float64{t.Critical, t.StdError, t.Level} {
		records = binary.LittleEndian.AppendUint64(records, math.Float64bits(x))
	}
	return records
}
