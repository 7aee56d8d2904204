package job

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/decide"
	"github.com/rankspan/rankspan/internal/method/distinct"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Result is a job's answer. Ranks are by input row, in the spec's direction.
// A table of groups has only Exact and Groups, each of which is a usual result.
type Result struct {
	Spec  Spec
	Table Table

	Rank      []int32      // of the estimate; ties share the lowest
	Intervals merge.Bounds // the outer ones, for Bracket and Full
	Inner     merge.Bounds // Bracket and Full only
	// Exact says that Intervals are the method's own, not a bound around them.
	Exact bool

	Hypotheses  *HypothesisCount      // Binary only
	Coverage    *Coverage             // if the check ran
	Critical    *CriticalValue        // of a joint result of Tukey or Stepdown
	Certificate *distinct.Certificate // by row; Distinct only, unless it FellBack
	// Thresholds are where package decide stopped: one in all, or for a marginal result one for each row.
	Thresholds []decide.Threshold

	Groups []*Result // one for each of the table's

	// These methods give no ranks or intervals.
	Study   []Performance // Simulate only
	Verdict *Verdict      // Test only
}

// Guaranteed reports whether the joint coverage is proved, under Assumptions.
func (r *Result) Guaranteed() bool {
	if len(r.Groups) > 0 {
		return !slices.ContainsFunc(r.Groups, func(group *Result) bool { return !group.Guaranteed() })
	}
	return r.Spec.Method.Guaranteed() && !r.Spec.Marginal && r.Table.Evidence.Proved(r.procedure())
}

// Assumptions is the model behind the result, in short sentences.
func (r *Result) Assumptions() []string {
	return append(r.Table.Evidence.Assumptions(r.procedure()), r.Spec.Method.Describe().Assumptions...)
}

// procedure is empty for a method that takes the se as known.
func (r *Result) procedure() data.Procedure {
	if !r.Spec.Method.Has(TakesDF) {
		return ""
	}
	return data.Procedure(r.Spec.Method)
}

// Reported lists the rows that Spec.Only names, in ascending order, or is nil if all are
// reported. The intervals of the others say nothing.
func (r *Result) Reported() []int {
	rows, _ := r.Table.rowsNamed(r.Spec.Only) // the plan checked the names
	return rows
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
