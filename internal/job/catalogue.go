package job

import (
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/base/fault"
)

// Method names what a job computes.
type Method string

// The methods, as users spell them. The wire's enum has the same names.
const (
	Ordered  Method = "ordered"
	Full     Method = "full"
	Bracket  Method = "bracket"
	Tukey    Method = "tukey"
	Stepdown Method = "stepdown"
	Holm     Method = "holm"
	Distinct Method = "distinct"
	Simulate Method = "simulate" // needs Spec.Study
	Test     Method = "test"     // needs Spec.Hypothesis
)

// Trait is a set of things that a method promises, gives or takes.
type Trait uint

// The traits.
const (
	GivesIntervals  Trait = 1 << iota
	Guarantees            // its joint coverage is proved, under its assumptions and those of the data
	Decides               // it says which unit is above which
	StepsDown             // its threshold falls in steps
	BreaksTies            // of a set of tied true ranks, it promises only one
	Explainable           // `explain` has its reasons
	TakesAlgorithm        // Spec.Algorithm
	TakesBudget           // Spec.Budget
	TakesCheck            // Spec.CoverageDraws
	TakesUnadjusted       // Spec.Unadjusted
	TakesQuestions        // Spec.Marginal, Only and Side
	TakesDependence       // data other than independent estimates
	TakesDF               // it allows for estimated se; the others take them as known
)

// Description is all that the product knows of a method outside its own package.
// Validation, help, completion and every output read it.
type Description struct {
	Name    Method
	Summary string // a phrase, for help and captions
	Traits  Trait
	// Assumptions are short sentences, beyond those of the kind of data.
	Assumptions []string
	// Brackets is the method whose intervals lie between this one's inner and outer ones, if it is another.
	Brackets Method
	MaxUnits int // 0 if the limit is that of a table

	steps func(*Plan) method
}

const pairwiseTraits = GivesIntervals | Guarantees | Decides | Explainable | TakesQuestions | TakesDependence | TakesDF

var catalogue = []Description{
	{
		Name: Ordered, Summary: "likelihood ratio tests of the hypotheses that keep the order of the estimates",
		Traits: GivesIntervals | Explainable | TakesAlgorithm | TakesCheck,
		steps:  orderedSteps,
	},
	{
		Name: Full, Summary: "likelihood ratio tests of every hypothesis",
		Traits: GivesIntervals | Guarantees | Explainable | TakesBudget, MaxUnits: MaxFullUnits,
		steps: always(fullMethod{}),
	},
	{
		Name: Bracket, Summary: "quick bounds on the intervals of the method ordered",
		Traits: GivesIntervals | TakesCheck | TakesUnadjusted, Brackets: Ordered,
		steps: always(bracketMethod{}),
	},
	{
		Name: Tukey, Summary: "Tukey's comparisons of all pairs",
		Traits: pairwiseTraits,
		steps:  pairwiseSteps,
	},
	{
		Name: Stepdown, Summary: "step-down Tukey comparisons of all pairs",
		Traits: pairwiseTraits | StepsDown,
		steps:  pairwiseSteps,
	},
	{
		Name: Holm, Summary: "Holm's step-down comparisons of all pairs",
		Traits: pairwiseTraits | StepsDown,
		steps:  always(decideMethod{}),
	},
	{
		Name: Distinct, Summary: "margins that are proved where no two true values are equal",
		Traits:      GivesIntervals | Guarantees | BreaksTies | Explainable,
		Assumptions: []string{"No two true values are exactly equal."},
		steps:       distinctSteps,
	},
	{Name: Simulate, Summary: "a study of coverage and width", steps: always(studyMethod{})},
	{Name: Test, Summary: "the likelihood ratio test of one hypothesis", steps: always(hypothesisMethod{})},
}

func always(m method) func(*Plan) method { return func(*Plan) method { return m } }

// Describe returns the method's entry, which is zero for an unknown method.
func (m Method) Describe() Description {
	if k := slices.IndexFunc(catalogue, func(d Description) bool { return d.Name == m }); k >= 0 {
		return catalogue[k]
	}
	return Description{}
}

// Has reports whether the method has all the traits.
func (m Method) Has(t Trait) bool { return m.Describe().Traits&t == t }

// Guaranteed reports whether the method promises the joint coverage.
func (m Method) Guaranteed() bool { return m.Has(Guarantees) }

// MethodsWith lists the methods that have all the traits.
func MethodsWith(t Trait) []Method {
	var with []Method
	for _, d := range catalogue {
		if d.Traits&t == t {
			with = append(with, d.Name)
		}
	}
	return with
}

// NamesWith words MethodsWith as "a, b or c", given the conjunction.
func NamesWith(t Trait, conjunction string) string { return series(MethodsWith(t), conjunction) }

func series[Word ~string](words []Word, conjunction string) string {
	var b strings.Builder
	for k, word := range words {
		switch {
		case k == 0:
		case k == len(words)-1:
			b.WriteString(" " + conjunction + " ")
		default:
			b.WriteString(", ")
		}
		b.WriteString(string(word))
	}
	return b.String()
}

// only words the methods that have a trait, as in "applies only to methods a and b".
func only(t Trait) string {
	if len(MethodsWith(t)) == 1 {
		return "method " + NamesWith(t, "and")
	}
	return "methods " + NamesWith(t, "and")
}

func unknownMethod(m Method) error {
	return fault.Invalidf("unknown method %q: choose %s", m, NamesWith(GivesIntervals, "or"))
}
