package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/tier"
)

// Limits on the rows of one ranking, where work or room grows with the number of pairs.
const (
	MaxLettered = 2000
	MaxListed   = data.MaxDependentUnits
)

// Rule says how to tell whether one unit beats another. The values are published in JSON.
type Rule string

// The rules.
const (
	NoRule      Rule = ""          // marginal intervals support no such claims
	Apart       Rule = "intervals" // its interval ends before the other's starts
	ByThreshold Rule = "threshold" // its estimate leads by more than Critical × sqrt(se_i² + se_j²)
	Listed      Rule = "listed"    // Listed says so
)

// Decisions is who beats whom.
type Decisions struct {
	Rule     Rule
	Critical float64
	Listed   func(i, j int) bool // by row
}

func decisionsOf(r *job.Result) Decisions {
	if r.Spec.Marginal {
		return Decisions{Rule: NoRule}
	}
	c, rows, n := r.Comparisons(), r.Reported(), r.Table.Len()
	if rows != nil {
		n = len(rows)
	}
	switch {
	case c != nil && r.Table.Evidence.Kind == data.Independent:
		return Decisions{Rule: ByThreshold, Critical: c.Threshold(0).Critical}
	case c == nil || n > MaxListed:
		return Decisions{Rule: Apart}
	}
	return Decisions{Rule: Listed, Listed: func(i, j int) bool {
		if rows != nil {
			i, j = rows[i], rows[j]
		}
		if r.Spec.Descending {
			return c.Above(i, j)
		}
		return c.Above(j, i)
	}}
}

// Beats reports whether the method has shown that row i ranks before row j. These claims hold
// together, at the level and with the promise of the intervals.
func (f *Facts) Beats(i, j int) bool {
	switch f.Decisions.Rule {
	case Apart:
		return f.Intervals.Upper[i] < f.Intervals.Lower[j]
	case ByThreshold:
		margin := float64(f.Decisions.Critical * math.Hypot(f.SEs[i], f.SEs[j]))
		if lead := f.merit(i) - f.merit(j); !math.IsInf(lead, 0) {
			return lead > margin
		}
		return f.merit(i)/2-f.merit(j)/2 > float64(f.Decisions.Critical*math.Hypot(f.SEs[i]/2, f.SEs[j]/2))
	case Listed:
		return i != j && f.Decisions.Listed(i, j)
	}
	return false
}

// merit is the estimate, with the sign that makes rank 1 the largest.
func (f *Facts) merit(row int) float64 {
	if f.Descending {
		return f.Estimates[row]
	}
	return -f.Estimates[row]
}

// sumUp finds the tiers and letters that were asked for.
func (r *Ranking) sumUp() {
	if !r.Tiers && !r.Letters {
		return
	}
	rows := r.ByRank()
	beats := func(i, j int) bool { return r.Beats(rows[i], rows[j]) }
	if r.Letters {
		// Which letter comes first must not depend on the order of the input.
		slices.SortStableFunc(rows, func(a, b int) int {
			return cmp.Or(cmp.Compare(r.Rank[a], r.Rank[b]), cmp.Compare(r.SEs[a], r.SEs[b]), strings.Compare(r.Names[a], r.Names[b]))
		})
		letters := tier.Letters(len(rows), beats)
		r.Letter, r.letterCount = byRow(tier.Spell(len(rows), letters), rows), len(letters)
	}
	if !r.Tiers {
		return
	}
	switch r.Decisions.Rule {
	case Apart:
		reach := func(i int, _ float64) float64 { return -float64(r.Intervals.Upper[rows[i]]) }
		r.Tier = byRow(tier.PeelByReach(beats, tier.Reach{Keys: make([]float64, len(rows)), At: reach}), rows)
	case ByThreshold:
		// Measured from the middle estimate, reaches keep their digits in a table far from zero.
		origin := r.merit(rows[len(rows)/2]) / 4
		reach := func(i int, se float64) float64 {
			return r.merit(rows[i])/4 - origin - float64(r.Decisions.Critical*math.Hypot(r.SEs[rows[i]]/4, se/4))
		}
		r.Tier = byRow(tier.PeelByReach(beats, tier.Reach{Keys: data.Pick(r.SEs, rows), At: reach}), rows)
	default:
		r.Tier = byRow(tier.Peel(len(rows), beats), rows)
	}
}

func byRow[T int32 | string](byPlace []T, rows []int) []T {
	moved := make([]T, len(rows))
	for place, row := range rows {
		moved[row] = byPlace[place]
	}
	return moved
}

// BeatsMeans says what it takes for one unit to beat another. It is empty under NoRule.
func (f *Facts) BeatsMeans() string {
	switch f.Decisions.Rule {
	case NoRule:
		return ""
	case Apart:
		return "one beats another when its whole interval comes before the other's"
	}
	return "one beats another when the test of that pair puts it ahead, which it can do even where their intervals overlap"
}

func (r *Ranking) tierNotes() (notes Notes) {
	units := r.Units()
	if r.Len() < r.N {
		units = "chosen " + units
	}
	if r.Tiers {
		notes = append(notes, Note{Topic: "Tiers", Weight: Remark, Text: fmt.Sprintf("tier 1 is the %s that no other beats, and each later tier "+
			"is those that only earlier tiers beat; sharing a tier does not show that they are equal, and not every one of a tier need beat every one of the next", units)})
	}
	if r.Letters {
		note := Note{Topic: "Letters", Weight: Remark,
			Text: fmt.Sprintf("two %s share a letter exactly when neither beats the other; sharing a letter does not show that they are equal", units)}
		if r.letterCount > len(tier.Alphabet) {
			note.Text += fmt.Sprintf("; there are %s letters, so spaces part them, and a2 follows Z", text.Count(r.letterCount))
		}
		notes = append(notes, note)
	}
	if len(notes) > 0 {
		notes = append(notes, Note{Topic: "Beats", Weight: Remark, Text: "of two " + r.Units() + ", " + r.BeatsMeans()})
	}
	return notes
}
