package job

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/rankspan/rankspan/pkg/merge"
)

// Result is a job's answer. Ranks are by input row, in the spec's direction.
type Result struct {
	Spec  Spec
	Table Table

	Rank      []int32      // of the estimate; ties share the lowest
	Intervals merge.Bounds // the outer ones, for Bracket and Full
	Inner     merge.Bounds // Bracket and Full only
	// Exact says that Intervals are the method's own, not a bound around them.
	Exact bool

	Hypotheses *HypothesisCount // Binary only
	Coverage   *Coverage        // if the check ran
	Critical   *CriticalValue   // Tukey and Stepdown only

	// These methods give no ranks or intervals.
	Study   []Performance // Simulate only
	Verdict *Verdict      // Test only
}

// HypothesisCount counts the ordered hypotheses.
type HypothesisCount struct{ Total, Unrejected uint64 }

// Coverage counts the simulated tables in which every interval held.
type Coverage struct{ Draws, Covered int }

// Rate is the share of draws covered.
func (c Coverage) Rate() float64 { return float64(c.Covered) / float64(c.Draws) }

// StdError is the binomial standard error of Rate.
func (c Coverage) StdError() float64 { return math.Sqrt(c.Rate() * (1 - c.Rate()) / float64(c.Draws)) }

// ClearlyBelow reports whether a method with coverage 1 - alpha would cover so
// few draws less than once in a hundred checks.
func (c Coverage) ClearlyBelow(alpha float64) bool {
	const significance = 0.01
	missed := c.Draws - c.Covered
	return missed > 0 && mathext.RegIncBeta(float64(missed), float64(c.Covered+1), alpha) < significance
}

// CriticalValue is the threshold on |y_i - y_j| / sqrt(se_i² + se_j²), at the
// last step for Stepdown.
type CriticalValue struct {
	Value    float64
	StdError float64 // of the simulation
	Draws    int     // 0 if it was integrated, not simulated
}

// Membership says whether a unit is among the first Spec.Top.
type Membership string

// The three answers.
const (
	Surely    Membership = "surely"
	Possibly  Membership = "possibly"
	SurelyNot Membership = "surely not"
)

// InTop places the unit in the given row, for a spec with Top set.
func (r *Result) InTop(row int) Membership {
	switch top := int32(r.Spec.Top); {
	case r.Intervals.Upper[row] <= top:
		return Surely
	case r.Intervals.Lower[row] <= top:
		return Possibly
	}
	return SurelyNot
}

// Met is the number of units whose inner and outer intervals are the same.
func (r *Result) Met() int {
	met := 0
	for row := range r.Inner.Lower {
		if r.Inner.Lower[row] == r.Intervals.Lower[row] && r.Inner.Upper[row] == r.Intervals.Upper[row] {
			met++
		}
	}
	return met
}
