package job

import (
	"slices"
	"time"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
)

// Method names what a job computes.
type Method string

// The ways to build the intervals, as users spell them.
const (
	Ordered  Method = "ordered"
	Full     Method = "full"
	Bracket  Method = "bracket"
	Tukey    Method = "tukey"
	Stepdown Method = "stepdown"
)

// The methods whose result has no intervals.
const (
	Simulate Method = "simulate" // needs Spec.Study
	Test     Method = "test"     // needs Spec.Hypothesis
)

// IntervalMethods lists the ways to build the intervals.
func IntervalMethods() []Method { return []Method{Ordered, Full, Bracket, Tukey, Stepdown} }

// checkable reports whether the coverage check applies.
func (m Method) checkable() bool { return m == Ordered || m == Bracket }

// Guaranteed reports whether the method promises the joint coverage.
func (m Method) Guaranteed() bool { return m == Full || m == Tukey || m == Stepdown }

// Algorithm names a way to compute the method Ordered. All give the same intervals.
type Algorithm string

// The algorithms, as users spell them.
const (
	Auto   Algorithm = "auto"
	Binary Algorithm = "binary"
	Levels Algorithm = "levels"
	Blocks Algorithm = "blocks"
)

// Defaults and limits of a Spec.
const (
	DefaultAlpha         = 0.05
	DefaultSeed          = 1
	DefaultDraws         = 10_000
	DefaultCoverageDraws = 200
	MaxDraws             = 100_000_000
)

// AutoCoverage as Spec.CoverageDraws runs the coverage check where it is cheap.
const AutoCoverage = -1

// Spec says what to compute from a table. Start from DefaultSpec.
type Spec struct {
	Method        Method
	Algorithm     Algorithm // Auto for every method but Ordered
	Alpha         float64
	Descending    bool                   // rank 1 is the largest estimate
	Seed          uint64                 // of whatever is simulated
	Draws         int                    // behind a simulated critical value or mixture
	Budget        time.Duration          // Full: stop then; 0 for never
	CoverageDraws int                    // Ordered and Bracket: tables of the coverage check; 0 for none
	Unadjusted    bool                   // Bracket: use one lower and one upper line only
	Top           int                    // say which units are among the first Top; 0 for no such question
	Study         *Study                 // Simulate only
	Hypothesis    *hypothesis.Hypothesis // Test only
}

// DefaultSpec is what `coordinator submit` does without flags.
func DefaultSpec() Spec {
	return Spec{
		Method:        Ordered,
		Algorithm:     Auto,
		Alpha:         DefaultAlpha,
		Seed:          DefaultSeed,
		Draws:         DefaultDraws,
		CoverageDraws: AutoCoverage,
	}
}

// Validate finds the mistakes that need no table to see.
func (s Spec) Validate() error {
	if _, err := methodFor(s); err != nil {
		return err
	}
	switch {
	case !(s.Alpha > 0 && s.Alpha < 1):
		return fault.Invalidf("alpha must be between 0 and 1, exclusive; got %v", s.Alpha)
	case s.Draws < 1 || s.Draws > MaxDraws:
		return fault.Invalidf("draws must be between 1 and %d; got %d", MaxDraws, s.Draws)
	case s.Budget < 0:
		return fault.Invalidf("budget must not be negative; got %v", s.Budget)
	case s.Budget > 0 && s.Method != Full:
		return fault.Invalidf("a budget applies only to method full: %s has no valid answer until it ends", s.Method)
	case s.CoverageDraws < AutoCoverage || s.CoverageDraws > MaxDraws:
		return fault.Invalidf("check-coverage must be between 0 and %d; got %d", MaxDraws, s.CoverageDraws)
	case s.CoverageDraws > 0 && !s.Method.checkable():
		return fault.Invalidf("the coverage check applies only to methods ordered and bracket; measure %s with `coordinator simulate`", s.Method)
	case s.Study != nil && s.Method != Simulate, s.Hypothesis != nil && s.Method != Test:
		return fault.Invalidf("a study applies only to method simulate, and a hypothesis only to test; the method is %s", s.Method)
	case s.Unadjusted && s.Method != Bracket && (s.Study == nil || !slices.Contains(s.Study.Methods, Bracket)):
		return fault.Invalidf("only method bracket has adjustments to turn off")
	case s.Top < 0:
		return fault.Invalidf("top must not be negative; got %d", s.Top)
	}
	return nil
}
