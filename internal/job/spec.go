package job

import (
	"slices"
	"time"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
)

// Algorithm names a way to compute the method Ordered. All give the same intervals.
type Algorithm string

// The algorithms, as users spell them.
const (
	Auto   Algorithm = "auto"
	Binary Algorithm = "binary"
	Levels Algorithm = "levels"
	Blocks Algorithm = "blocks"
)

// Algorithms lists them all.
func Algorithms() []Algorithm { return []Algorithm{Auto, Binary, Levels, Blocks} }

// Side names the end of the intervals that is bounded, in the spec's direction.
type Side string

// The sides, as users spell them.
const (
	BothSides Side = ""
	LowerSide Side = "lower" // the upper end is always n
	UpperSide Side = "upper" // the lower end is always 1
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

// Spec says what to compute from a table. Start from DefaultSpec. A method's traits say
// which of the options it takes.
type Spec struct {
	Method        Method
	Algorithm     Algorithm
	Alpha         float64
	Descending    bool                   // rank 1 is the largest estimate
	Seed          uint64                 // of whatever is simulated
	Draws         int                    // behind a simulated critical value or mixture
	Budget        time.Duration          // stop then; 0 for never
	CoverageDraws int                    // tables of the coverage check; 0 for none
	Unadjusted    bool                   // use one lower and one upper line only
	Top           int                    // say which units are among the first Top; 0 for no such question
	Marginal      bool                   // each interval holds alone
	Only          []string               // the names of the units to report; nil for all
	Side          Side                   // the one end to bound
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

// asksLess reports whether the spec asks for less than both ends of all intervals at once.
func (s Spec) asksLess() bool { return s.Marginal || len(s.Only) > 0 || s.Side != BothSides }

// runs reports whether the job's method has a trait, or one that it studies.
func (s Spec) runs(t Trait) bool {
	return s.Method.Has(t) || s.Study != nil && slices.ContainsFunc(s.Study.Methods, func(m Method) bool { return m.Has(t) })
}

// Validate finds the mistakes that need no table to see.
func (s Spec) Validate() error {
	m := s.Method
	switch {
	case s.Algorithm != Auto && !m.Has(TakesAlgorithm):
		return fault.Invalidf("algorithm %q applies only to %s; the method is %q", s.Algorithm, only(TakesAlgorithm), m)
	case !m.Has(GivesIntervals) && (m != Simulate || s.Study == nil) && (m != Test || s.Hypothesis == nil):
		return unknownMethod(m)
	case !slices.Contains(Algorithms(), s.Algorithm):
		return fault.Invalidf("unknown algorithm %q: choose %s", s.Algorithm, series(Algorithms(), "or"))
	case !(s.Alpha > 0 && s.Alpha < 1):
		return fault.Invalidf("alpha must be between 0 and 1, exclusive; got %v", s.Alpha)
	case s.Draws < 1 || s.Draws > MaxDraws:
		return fault.Invalidf("draws must be between 1 and %d; got %d", MaxDraws, s.Draws)
	case s.Budget < 0:
		return fault.Invalidf("budget must not be negative; got %v", s.Budget)
	case s.Budget > 0 && !m.Has(TakesBudget):
		return fault.Invalidf("a budget applies only to %s: %s has no valid answer until it ends", only(TakesBudget), m)
	case s.CoverageDraws < AutoCoverage || s.CoverageDraws > MaxDraws:
		return fault.Invalidf("check-coverage must be between 0 and %d; got %d", MaxDraws, s.CoverageDraws)
	case s.CoverageDraws > 0 && !m.Has(TakesCheck):
		return fault.Invalidf("the coverage check applies only to %s; measure %s with `coordinator simulate`", only(TakesCheck), m)
	case s.Study != nil && m != Simulate, s.Hypothesis != nil && m != Test:
		return fault.Invalidf("a study applies only to method simulate, and a hypothesis only to test; the method is %s", m)
	case s.Unadjusted && !s.runs(TakesUnadjusted):
		return fault.Invalidf("only %s has adjustments to turn off", only(TakesUnadjusted))
	case s.Top < 0:
		return fault.Invalidf("top must not be negative; got %d", s.Top)
	case s.Side != BothSides && s.Side != LowerSide && s.Side != UpperSide:
		return fault.Invalidf("unknown side %q: choose lower or upper", s.Side)
	case s.asksLess() && !m.Has(TakesQuestions):
		return fault.Invalidf("--marginal, --only and --side apply only to %s; the method is %s", only(TakesQuestions), m)
	case s.Study != nil:
		return s.Study.validate()
	}
	return nil
}
