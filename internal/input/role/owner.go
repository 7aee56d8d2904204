package role

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/table"
)

// candidates lists the columns of a role, but for those whose label, place or size points to another estimate.
func (s *Selection) candidates(roles ...heading.Role) []*table.Column {
	found := s.withRole(roles...)
	if s.Estimate == nil {
		return found
	}
	found = slices.DeleteFunc(found, s.isAnothers)
	if role := roles[0]; role == heading.Lower || role == heading.Upper {
		return s.ownLimits(found, role)
	}
	return found
}

// isAnothers reports whether an uncertainty belongs to another column than the estimate.
func (s *Selection) isAnothers(u *table.Column) bool {
	if s.Estimate.Role == heading.SD && u.OfSD {
		return false
	}
	own, before := u.Kin(s.Estimate.Heading), s.follows(u)
	// In "estimate, rank, SE" the rank only interrupts.
	if at := s.Estimate.At; u.Role == heading.SE && s.Estimate.Mentions("rank", "ranking") && at > 0 && s.Columns[at-1].Role == heading.Estimate {
		return true
	}
	// Where the label fits the column before it as well, place and size decide.
	if p := s.pairOf[u]; (p == nil || p.owner != s.Estimate) && (own <= heading.Generic || before != nil && u.Kin(before.Heading) >= own) &&
		(s.isPlacedElsewhere(u) || s.isSizedElsewhere(u)) {
		return true
	}
	return u.OfSD || slices.ContainsFunc(s.Columns, func(other *table.Column) bool {
		if !isMeasure(other) && (other.Role != heading.Code || !other.HasValues()) || other.Role == u.Role {
			return false
		}
		// A rate's numerator shares its label, and has no better claim.
		return u.Kin(other.Heading) > own && (other.Role != heading.Events || own == heading.Unrelated)
	})
}

// isSizedElsewhere reports whether an uncertainty follows another measure, and either
// contradicts the one that follows the estimate, or is of a size that suits only the other.
func (s *Selection) isSizedElsewhere(u *table.Column) bool {
	other := s.follows(u)
	if other == nil || other == s.Estimate || !isMeasure(other) || s.IsIndex(other) {
		return false
	}
	if own := s.nextUncertainty(); own != nil && s.impliedSEs(u) != nil {
		ratios := each(quotient, s.impliedSEs(u), own)
		usual := median(ratios)
		return usual < 0.5 || usual > 2 || len(finite(ratios)) > 0 && !mostly(func(x ...float64) bool { return math.Abs(x[0]-usual) < 0.25*usual }, ratios)
	}
	if u.Role != heading.SE && u.Role != heading.Margin || s.isSummaryOf(u) || table.SameLabel(s.Estimate.Label, "estimate") {
		return false
	}
	// The spread of the estimates is seldom 300 times their se, or a tenth of it.
	relative := func(c *table.Column) float64 { return median(s.Numbers(u)) / deviation(s.Numbers(c)) }
	own, others := relative(s.Estimate), relative(other)
	return (own < 0.003 || own > 10) && 0.01 < others && others < 3
}

// nextUncertainty is the se that the first uncertainty after the estimate implies, or nil if a measure comes first.
func (s *Selection) nextUncertainty() []float64 {
	for _, c := range s.Columns[s.Estimate.At+1:] {
		if isMeasure(c) {
			break
		}
		if ses := s.impliedSEs(c); ses != nil && c.Kin(s.Estimate.Heading) >= heading.Generic {
			return ses
		}
	}
	return nil
}

// impliedSEs is roughly the se that a column of uncertainty gives, or nil if it gives none by itself or with its neighbour.
func (s *Selection) impliedSEs(u *table.Column) []float64 {
	const z = 2
	if !u.HasValues() || u.IsCompound() {
		return nil
	}
	switch p := s.pairOf[u]; {
	case u.Role == heading.SE:
		return s.Numbers(u)
	case u.Role == heading.Margin:
		return each(func(x ...float64) float64 { return x[0] / z }, s.Numbers(u))
	case u.Role.IsUncertainty() && p != nil && s.doubts[u] != observations:
		return each(func(x ...float64) float64 { return (x[1] - x[0]) / (2 * z) }, s.Numbers(p.lower), s.Numbers(p.upper))
	case u.Role == heading.SamplingVariance, u.Role == heading.Variance && len(s.withRole(heading.Size)) == 0:
		return each(func(x ...float64) float64 { return math.Sqrt(x[0]) }, s.Numbers(u))
	case u.Role == heading.SD:
		for _, c := range s.Columns[max(0, u.At-1):min(u.At+2, len(s.Columns))] {
			if c.Role == heading.Size && c.HasValues() {
				return each(func(x ...float64) float64 { return x[0] / math.Sqrt(x[1]) }, s.Numbers(u), s.Numbers(c))
			}
		}
	}
	return nil
}

// isSummaryOf reports whether an se is the table's sd over the root of its sample size, and so is the mean's.
func (s *Selection) isSummaryOf(se *table.Column) bool {
	sds, sizes := s.withRole(heading.SD), s.withRole(heading.Size)
	return len(sds) == 1 && len(sizes) == 1 && mostly(func(x ...float64) bool {
		return math.Abs(x[0]-x[1]/math.Sqrt(x[2])) <= 0.005+0.1*x[0]
	}, s.Numbers(se), s.Numbers(sds[0]), s.Numbers(sizes[0]))
}

// limitsOfEstimate is the first pair of confidence limits that lie around the estimate, or nil.
func (s *Selection) limitsOfEstimate() *pair {
	if at := slices.IndexFunc(s.pairs, func(p *pair) bool { return p.owner == s.Estimate && s.doubts[p.lower] == sure }); at >= 0 {
		return s.pairs[at]
	}
	return nil
}

// multiples is each row's half width in units of its se, on a scale.
func (s *Selection) multiples(se *table.Column, p pair, scale func(float64) float64) []float64 {
	return each(func(x ...float64) float64 { return (scale(x[2]) - scale(x[1])) / (2 * x[0]) }, s.Numbers(se), s.Numbers(p.lower), s.Numbers(p.upper))
}

func plainScale(x float64) float64 { return x }

// disagree reports whether limits are at no confidence level's distance, given an se. Student's t reaches 12.7 at 95%.
func (s *Selection) disagree(se *table.Column, p pair) bool {
	z := median(s.multiples(se, p, plainScale))
	return z < 0.5 || z > 15
}

// agree reports whether limits are at one usual multiple of an se, but for rounding.
func (s *Selection) agree(se *table.Column, p pair) bool {
	multiples := s.multiples(se, p, plainScale)
	z := median(multiples)
	return 1.5 < z && z < 3.5 && len(finite(multiples)) > 2 && mostly(func(x ...float64) bool { return math.Abs(x[0]-z) < 0.2*z }, multiples)
}

// checkSE tests an se that no flag chose against the estimate's limits and its place.
func (s *Selection) checkSE() error {
	if s.Form != FromSE || s.isFormGiven() || s.First == s.Estimate || !s.Labelled {
		return nil
	}
	if p := s.limitsOfEstimate(); p != nil {
		// Regressions report an odds ratio and its limits beside the se of its logarithm.
		logged := s.multiples(s.First, *p, math.Log)
		z := median(logged)
		isNear := func(x ...float64) bool { return math.Abs(x[0]-z) < 0.1*z }
		if 1.5 < z && z < 3 && mostly(isNear, logged) && !mostly(isNear, s.multiples(s.First, *p, plainScale)) {
			return fmt.Errorf("by the limits, column %s is the se of the logarithm of %s; give --log-scale and --level to rank the logarithms, or --se %s to take it as it is",
				s.First, s.Estimate, s.Ref(s.First))
		}
		if s.disagree(s.First, *p) {
			s.remarks.Warn("the se in column %s does not fit the limits %s and %s; --lower and --upper take those instead", s.First, p.lower, p.upper)
		}
		return nil
	}
	if other := s.follows(s.First); other != nil && other != s.Estimate && other.Role == heading.Estimate && other.At > s.Estimate.At &&
		s.First.Kin(s.Estimate.Heading) <= heading.Generic && !s.isSummaryOf(s.First) {
		s.remarks.Warn("column %s is taken for the se of %s, though it follows %s", s.First, s.Estimate, other)
	}
	return nil
}

// isPlacedElsewhere reports whether an uncertainty clearly follows another estimate, as
// the SE does for the rate in "number, SE, rate" and in "rate, 95% CI, number, SE".
func (s *Selection) isPlacedElsewhere(u *table.Column) bool {
	other := s.follows(u)
	if other == nil || other == s.Estimate || slices.Contains(s.Names, other) || table.SameLabel(s.Estimate.Label, "estimate") ||
		other.Role != heading.Estimate && (other.Role != heading.Unknown || s.IsIndex(other)) {
		return false
	}
	if u.At <= s.Estimate.At {
		// In "SE, math, SE, reading" each comes before its estimate.
		first := s.Columns[slices.IndexFunc(s.Columns, func(c *table.Column) bool { return c.Role == u.Role })]
		return s.follows(first) != nil
	}
	if s.Estimate.Role == heading.Aside && other.Role == heading.Estimate {
		return true
	}
	next := s.Columns[s.Estimate.At+1]
	return next.HasNumbers() && (next.Role == heading.Margin || next.Role == heading.Lower) && next.Kin(s.Estimate.Heading) >= heading.Generic
}

// partner picks the candidate that goes with the estimate, by label or else by place. It is nil if there is none.
func (s *Selection) partner(candidates []*table.Column, what, flag string) (*table.Column, error) {
	if len(candidates) == 0 {
		return nil, nil
	}
	candidates = s.atOneLevel(candidates)
	if s.Estimate == nil {
		return s.Single(candidates, what, flag)
	}
	best := heading.Unrelated
	for _, c := range candidates {
		best = max(best, c.Kin(s.Estimate.Heading))
	}
	if best <= heading.Generic && len(candidates) > 1 {
		// In "math, SE, reading, SE" each follows its own estimate.
		own := slices.IndexFunc(candidates, func(c *table.Column) bool { return s.follows(c) == s.Estimate })
		if own >= 0 && !slices.ContainsFunc(candidates, func(c *table.Column) bool { return s.follows(c) == nil }) {
			s.remarks.Add("%s is column %d, the one after the estimate; %s chooses another", what, candidates[own].At+1, flag)
			return candidates[own], nil
		}
	}
	fitting := slices.DeleteFunc(slices.Clone(candidates), func(c *table.Column) bool { return c.Kin(s.Estimate.Heading) < best })
	chosen, err := s.Single(fitting, what, flag)
	// Among several, the one that no other estimate claims need not be this estimate's.
	if p := s.pairOf[chosen]; err == nil && best == heading.Unrelated && (p == nil || p.owner != s.Estimate) && len(s.withRole(chosen.Role)) > 1 && s.follows(chosen) != s.Estimate {
		return nil, fmt.Errorf("column %s seems to belong to another estimate than %s; choose %s with %s%s; %s", chosen, s.Estimate, what, flag, s.otherMeasures(), s.Listing())
	}
	if others := slices.DeleteFunc(candidates, func(c *table.Column) bool { return slices.Contains(fitting, c) }); len(others) > 0 && best <= heading.Generic {
		s.remarks.Add("%s could also be column %s; %s chooses", what, table.Numbered(others), flag)
	}
	return chosen, err
}

// atOneLevel narrows columns that differ only in their confidence level to the one
// that a flag or the other limit asks for, or else to 95%.
func (s *Selection) atOneLevel(candidates []*table.Column) []*table.Column {
	level := s.Options.LevelPercent()
	for _, chosen := range []*table.Column{s.First, s.Second} {
		if chosen != nil {
			level = cmp.Or(chosen.Level, level)
		}
	}
	level = cmp.Or(level, 95)
	return slices.DeleteFunc(slices.Clone(candidates), func(c *table.Column) bool {
		return c.Level != 0 && c.Level != level && slices.ContainsFunc(candidates, func(other *table.Column) bool {
			return other.Level == level && other.Topic == c.Topic && other.Measure == c.Measure && s.sameEstimate(c, other)
		})
	})
}

// sameEstimate reports whether only uncertainties stand between two columns.
func (s *Selection) sameEstimate(a, b *table.Column) bool {
	return !slices.ContainsFunc(s.Columns[min(a.At, b.At):max(a.At, b.At)], func(c *table.Column) bool { return !c.Role.IsUncertainty() })
}

// follows gives the column that an uncertainty belongs to by its place, or nil.
func (s *Selection) follows(c *table.Column) *table.Column {
	var passed *table.Column // in "Total, SE, mean, SE, SD, SE" each has an SE of its own
	for _, before := range slices.Backward(s.Columns[:c.At]) {
		switch {
		case before.Role == c.Role && before.Level == c.Level:
			return passed
		case before == s.Estimate:
			return before
		case s.errors[before]:
		case before.Role == heading.SD || before.Role == heading.Size:
			passed = before
		case before.HasValues() && !before.Role.IsUncertainty():
			return before
		}
	}
	return passed
}
