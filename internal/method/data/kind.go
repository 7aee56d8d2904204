// Package data describes the kinds of data that can be ranked, and holds the
// evidence that a table carries beside its estimates and se.
//
// A kind says where the estimates came from, and so how a pair of units is
// tested. Evidence is all that those tests need: package reduce makes it from raw
// observations, which never leave the client. A procedure turns the tests into
// decisions, in package decide.
package data

import (
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/base/fault"
)

// Kind is a kind of data. The values are stored, so they never change.
type Kind int

// The kinds.
const (
	Independent Kind = iota // estimates with se
	Covariance              // estimates with a covariance
	Paired                  // scores of all units on the same items
	Unpaired                // scores with no item
	Matches                 // wins, losses and ties
	Counts                  // of one multinomial sample
)

// Procedure is a method that compares pairs, as users spell it. Each takes every kind.
type Procedure string

// The procedures.
const (
	Holm     Procedure = "holm"
	Tukey    Procedure = "tukey"
	Stepdown Procedure = "stepdown"
)

// MaxDependentUnits limits the kinds that hold a number for each pair of units.
const MaxDependentUnits = 3000

// Description is what is fixed about a kind.
type Description struct {
	Name     string    // for programs
	Noun     string    // for sentences
	Estimate string    // what a unit's estimate is
	Test     string    // how a pair is tested
	Default  Procedure // empty where the program's own default serves
	MaxUnits int

	proved      []Procedure
	assumptions []string
}

var descriptions = [...]Description{
	Independent: {
		Name: "estimates", Noun: "independent estimates", Estimate: "estimate", Test: "z test",
		MaxUnits:    2_000_000,
		proved:      []Procedure{Holm, Tukey, Stepdown},
		assumptions: []string{"The estimates are independent and normal."},
	},
	Covariance: {
		Name: "covariance", Noun: "correlated estimates", Estimate: "estimate", Test: "z test",
		Default: Stepdown, MaxUnits: MaxDependentUnits,
		proved:      []Procedure{Holm, Tukey, Stepdown},
		assumptions: []string{"The estimates are jointly normal."},
	},
	Paired: {
		Name: "paired-scores", Noun: "paired scores", Estimate: "mean score", Test: "paired t test",
		Default: Holm, MaxUnits: MaxDependentUnits,
		proved:      []Procedure{Holm},
		assumptions: []string{"The differences between two units' scores are normal."},
	},
	Unpaired: {
		Name: "unpaired-scores", Noun: "unpaired scores", Estimate: "mean score", Test: "Welch's t test",
		Default: Holm, MaxUnits: 10_000,
		assumptions: []string{"Each unit's scores are a sample of its own, and roughly normal."},
	},
	Matches: {
		Name: "matches", Noun: "matches", Estimate: "Bradley-Terry strength", Test: "Wald test",
		Default: Stepdown, MaxUnits: MaxDependentUnits,
		assumptions: []string{
			"The odds of a win depend only on the two units' strengths, which do not change.",
			"A tie is half a win for each side.",
		},
	},
	Counts: {
		Name: "counts", Noun: "counts", Estimate: "share", Test: "exact binomial test",
		Default: Holm, MaxUnits: 100_000,
		proved:      []Procedure{Holm},
		assumptions: []string{"The counts are one multinomial sample: independent answers, each for one unit."},
	},
}

// Kinds lists every kind.
func Kinds() []Kind { return []Kind{Independent, Covariance, Paired, Unpaired, Matches, Counts} }

func (k Kind) known() bool { return k >= 0 && int(k) < len(descriptions) }

// Describe returns the kind's description, which is empty for an unknown kind.
func (k Kind) Describe() Description {
	if !k.known() {
		return Description{}
	}
	return descriptions[k]
}

func (k Kind) String() string {
	if !k.known() {
		return fmt.Sprintf("kind %d", int(k))
	}
	return descriptions[k].Name
}

// HoldsPairs reports whether the kind's evidence has the se of each difference.
func (k Kind) HoldsPairs() bool { return k == Covariance || k == Paired || k == Matches }

// CheckUnits refuses a number of units beyond the kind's limit.
func (k Kind) CheckUnits(n int) error {
	if d := k.Describe(); n > d.MaxUnits {
		return fault.Invalidf("too many units: there are %d, and the limit for %s is %d", n, d.Noun, d.MaxUnits)
	}
	return nil
}

// Proved reports whether the procedure's coverage is proved under Assumptions.
// Otherwise it is approximate.
func (e Evidence) Proved(p Procedure) bool {
	if p == "" {
		return e.Plain()
	}
	return slices.Contains(e.Kind.Describe().proved, p) && e.Imbalance == 0
}

// Assumptions is the model behind the procedure's intervals, in short sentences.
// The empty procedure stands for a method that takes the se as known.
func (e Evidence) Assumptions(p Procedure) []string {
	all := slices.Clone(e.Kind.Describe().assumptions)
	if sentence := e.sampling(p); sentence != "" {
		all = append(all, sentence)
	}
	return all
}

// sampling says what is known, estimated or independent.
func (e Evidence) sampling(p Procedure) string {
	switch {
	case e.Clusters > 0:
		return "The clusters are independent of each other."
	case e.Kind == Paired:
		return "The items are an independent sample."
	case e.Kind == Unpaired:
		return "The scores are independent."
	case e.Kind == Matches:
		return "The matches are independent."
	case e.Kind == Counts:
		return ""
	case e.DF > 0 && p == Holm:
		return fmt.Sprintf("The standard errors are estimated on %g degrees of freedom.", e.DF)
	case e.DF > 0 && p != "":
		return fmt.Sprintf("The standard errors share one variance, estimated on %g degrees of freedom.", e.DF)
	case e.Kind == Covariance:
		return "The covariance is known."
	}
	return "The standard errors are known."
}

// EstimateName says what a unit's estimate is.
func (e Evidence) EstimateName() string {
	if e.Elo {
		return "Elo rating"
	}
	return e.Kind.Describe().Estimate
}

// TestName says how a pair is tested.
func (e Evidence) TestName() string {
	if e.Pooled() {
		return "t test"
	}
	return e.Kind.Describe().Test
}
