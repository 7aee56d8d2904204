package data

import (
	"fmt"
	"math"
	"slices"
)

// enough is the number of items, scores, matches or clusters from which the
// approximations were measured to hold.
const enough = 30

// Warnings says, in whole sentences, why the procedure's intervals may cover less
// often than they should on this evidence. The empty procedure is as in Assumptions.
func (e Evidence) Warnings(p Procedure) []string {
	var all []string
	if p == "" && e.DF > 0 {
		return []string{fmt.Sprintf("This method takes the standard errors as known, but they are estimated on %g degrees of freedom, "+
			"so the intervals may be too narrow. Method holm allows for that.", e.DF)}
	}
	size, noun := e.sampleSize()
	few := func(format string) { all = append(all, fmt.Sprintf(format, size, noun, enough)) }
	switch {
	case noun == "" || size >= enough:
	case e.Kind == Paired && p == Holm:
		few("With only %.0f %s, fewer than %d, the intervals rely on the differences being close to normal.")
	case e.Kind == Paired:
		few("With only %.0f %s, fewer than %d, the intervals may be too narrow. Method holm is safer.")
	default:
		few("Some unit has only %.0f of the %[3]d %[2]s that the approximation needs, so the intervals may be too narrow.")
	}
	if e.skewed(size) {
		all = append(all, fmt.Sprintf("The scores are skewed (typical skewness %.1f), so the intervals may be too narrow. "+
			"More %s, or a transformation such as the logarithm, would help.", e.Skew, noun))
	}
	return all
}

// sampleSize is the fewest independent observations behind a unit, and what they
// are. The noun is empty for a kind that has none.
func (e Evidence) sampleSize() (size float64, noun string) {
	switch {
	case e.Kind == Paired && e.DF+1 < float64(e.Observations):
		size, noun = e.DF+1, "effective items"
	case e.Kind == Paired:
		size, noun = e.DF+1, "items"
	case len(e.DFs) > 0:
		size, noun = slices.Min(e.DFs)+1, "scores"
	case e.Kind == Matches && len(e.Counts) > 0:
		size, noun = float64(slices.Min(e.Counts)), "matches"
	}
	if e.Clusters > 0 {
		noun = "clusters"
	}
	if e.Imbalance > 0 {
		noun = "effective clusters"
	}
	return math.Floor(size), noun
}

// skewed reports whether the skewness is beyond that of normal samples, about
// sqrt(6/size), and large enough to bend a t statistic, which it does by 1/sqrt(size).
func (e Evidence) skewed(size float64) bool {
	root := math.Sqrt(size)
	return e.Skew*root > 1.5*math.Sqrt(6) && e.Skew > 0.04*root
}
