package job

import (
	"slices"

	"github.com/rankspan/rankspan/pkg/lr"
)

// Advised lists the guaranteed methods to offer for n independent estimates, the narrowest first.
// There are always at least two.
func Advised(n int) []Method {
	return slices.DeleteFunc([]Method{Distinct, Full, Stepdown}, func(m Method) bool {
		most := m.Describe().MaxUnits
		return most > 0 && n > most
	})
}

// Fallback is the method that ran in place of the spec's, if another did.
func (r *Result) Fallback() Method {
	if r.FellBack() {
		return Stepdown
	}
	return ""
}

// Proved reports whether the level is proved under Assumptions: jointly, or for each interval of a marginal result.
func (r *Result) Proved() bool {
	joint := *r
	joint.Spec.Marginal = false
	return joint.Guaranteed()
}

// Unchecked reports whether the coverage check applies, did not run, and is too costly to run unasked.
func (r *Result) Unchecked() bool {
	if r.Coverage != nil || !r.Spec.Method.Has(TakesCheck) {
		return false
	}
	n := r.Table.Len()
	if autoCoverageUnits/n < leastAutoCoverage {
		return true
	}
	critical, err := lr.NewCritical(r.Spec.Alpha, n)
	return err == nil && !critical.Concave()
}
