package role

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/table"
)

// chooseEstimate takes the best kind of candidate, of which there must be just one.
func (s *Selection) chooseEstimate() (err error) {
	if s.Estimate != nil || s.Options.Events != "" {
		return nil
	}
	if s.First != nil && s.First.IsCompound() {
		s.Estimate = s.First
		return nil
	}
	fitting, likely := s.likelyEstimates()
	uncertain := slices.ContainsFunc(s.Columns, func(c *table.Column) bool { return c.Role.IsUncertainty() && c.HasNumbers() && s.doubts[c] == sure })
	if len(fitting) > 0 && !uncertain && s.hasCounts() && !fitting[0].IsCompound() {
		return nil
	}
	if s.isFormGiven() {
		fitting = s.fitFlags(fitting)
	} else {
		fitting = s.fitMeasures(fitting)
	}
	if len(fitting) == 0 {
		return nil
	}
	if s.Estimate, err = s.Single(fitting, "the estimate", "--estimate"); err != nil {
		return err
	}
	if len(s.measures) > 1 {
		likely = union(likely, s.measures)
	}
	if others := slices.DeleteFunc(likely, func(c *table.Column) bool { return slices.Contains(fitting, c) }); len(others) > 0 {
		s.remarks.Add("the estimate could also be column %s; --estimate chooses", table.Numbered(others))
	}
	return nil
}

// likelyEstimates gives the columns whose labels fit an estimate best, and all that fit well.
func (s *Selection) likelyEstimates() (fitting, likely []*table.Column) {
	uncertain := s.Filter(func(c *table.Column) bool { return c.Role.IsUncertainty() && c.HasNumbers() && s.doubts[c] == sure })
	isPaired := func(c *table.Column, with ...*table.Column) bool {
		return c.Role != heading.Events && c.Role != heading.Size &&
			slices.ContainsFunc(with, func(u *table.Column) bool {
				return u != nil && u.Topic == c.Topic && u.Kin(c.Heading) >= heading.Related
			})
	}
	valued := s.Filter(func(c *table.Column) bool {
		return s.isFree(c) && c.HasValues() && c.Role != heading.Aside && (!c.Role.IsUncertainty() || c.IsCompound())
	})
	labelled := s.withRole(heading.Estimate)
	likely = s.Filter(func(c *table.Column) bool {
		return slices.Contains(labelled, c) || slices.Contains(valued, c) && (c.IsCompound() || isPaired(c, uncertain...))
	})
	for _, kind := range []struct {
		among []*table.Column
		fits  func(*table.Column) bool
	}{
		{valued, func(c *table.Column) bool { return isPaired(c, s.First) }},
		{likely, func(c *table.Column) bool { return table.SameLabel(c.Label, "estimate") }},
		{likely, func(c *table.Column) bool { return c.IsExact() || c.IsCompound() || isPaired(c, uncertain...) }},
		{likely, func(*table.Column) bool { return true }},
		{valued, func(c *table.Column) bool { return c.Role == heading.Unknown && (c.Label != "" || !s.IsIndex(c)) }},
		{valued, func(c *table.Column) bool { return len(uncertain) > 0 && c.Role == heading.Events }},
	} {
		if fitting = only(kind.among, kind.fits); len(fitting) > 0 {
			break
		}
	}
	return fitting, likely
}

// fitMeasures sets the labels' choice against the columns that have an uncertainty of their own.
func (s *Selection) fitMeasures(fitting []*table.Column) []*table.Column {
	enclosed := func(c *table.Column) bool {
		return slices.ContainsFunc(s.pairs, func(p *pair) bool { return s.encloses(*p, s.Numbers(c)) })
	}
	onlyForm := func(roles ...heading.Role) bool {
		return !slices.ContainsFunc(s.Columns, func(c *table.Column) bool {
			return c.IsCompound() || c.Role.IsUncertainty() && c.HasNumbers() && !slices.Contains(roles, c.Role)
		})
	}
	// Alone, --n is the trials of a proportion.
	if shares := s.Filter(s.isPercentage); s.Options.N != nil && len(shares) > 0 && onlyForm() {
		return union(shares, only(fitting, func(c *table.Column) bool {
			return !slices.ContainsFunc(s.Numbers(c), func(x float64) bool { return x < 0 || x > 1 })
		}))
	}
	switch several := len(s.measures) > 1; {
	case len(fitting) == 0:
		return s.measures
	case several && (len(fitting) > 1 || !fitting[0].IsExact() && fitting[0] != s.measures[0]):
		if _, err := s.Single(fitting, "", ""); err == nil && fitting[0].IsExact() {
			return fitting
		}
		return union(fitting, s.measures)
	case len(s.measures) == 1 && len(fitting) > 1 && fitting[0] == s.measures[0] &&
		slices.ContainsFunc(s.Columns[fitting[0].At:fitting[1].At], func(u *table.Column) bool { return u.Role.IsUncertainty() && u.HasNumbers() }):
		// The others come after the only uncertainty.
		return fitting[:1]
	case len(s.pairs) == 1 && onlyForm(heading.Lower, heading.Upper):
		return preferring(fitting, enclosed)
	case len(s.withRole(heading.SD)) == 1 && onlyForm(heading.SD):
		return s.preferringMean(fitting, s.withRole(heading.SD)[0])
	}
	return fitting
}

func (s *Selection) isPercentage(c *table.Column) bool {
	return s.isFree(c) && isMeasure(c) && (c.Percent || slices.ContainsFunc(s.Texts(c), func(text string) bool { return strings.HasSuffix(text, "%") }))
}

// preferringMean takes the mean that a standard deviation follows over a median or the like.
func (s *Selection) preferringMean(fitting []*table.Column, sd *table.Column) []*table.Column {
	return preferring(fitting, func(c *table.Column) bool { return table.SameLabel(c.Label, "mean") && s.follows(sd) == c })
}

// fitFlags sets the labels' choice against the uncertainty that the flags name.
func (s *Selection) fitFlags(fitting []*table.Column) []*table.Column {
	if s.First == nil {
		return fitting
	}
	if s.Form == FromLimits {
		p := pair{lower: s.First, upper: s.Second}
		if known := s.pairOf[s.First]; p.upper == nil && known != nil {
			p.upper = known.upper
		}
		if p.upper == nil || p.upper == p.lower {
			return fitting
		}
		if enclosed := only(fitting, func(c *table.Column) bool { return s.encloses(p, s.Numbers(c)) }); len(enclosed) > 0 {
			fitting = enclosed
		} else if owner := s.ownerOf(p); owner != nil && s.isFree(owner) {
			return []*table.Column{owner}
		}
	}
	if s.First.At == 0 || s.Form == FromCounts {
		return fitting
	}
	// An uncertainty belongs to the measure just before it, rather than to one after it.
	before := s.Columns[s.First.At-1]
	if s.errors[before] {
		before = s.Columns[before.At-1]
	}
	switch {
	case !s.isFree(before) || !isMeasure(before) || before.Role == heading.Name && before.Fractions == 0 || s.IsIndex(before):
		return fitting
	case slices.Contains(fitting, before) && !slices.ContainsFunc(fitting, func(c *table.Column) bool { return c.At < before.At && !slices.Contains(s.measures, c) }):
		return []*table.Column{before}
	case len(fitting) == 1 && fitting[0].At > s.First.At && before.Fractions > 0 && s.First.Kin(fitting[0].Heading) < heading.Related && !table.SameLabel(fitting[0].Label, "estimate"):
		return union(fitting, []*table.Column{before})
	}
	return fitting
}

// findMeasures lists the columns that have an uncertainty of their own, by label, place or size.
func (s *Selection) findMeasures() {
	own := map[*table.Column]bool{}
	for _, p := range s.pairs {
		own[p.owner] = true
	}
	for _, u := range s.Columns {
		switch {
		case u.IsCompound():
			own[u] = true
		case !u.HasNumbers() || u.OfSD || u.Role == heading.Lower || u.Role == heading.Upper:
		case u.Role == heading.SE && slices.ContainsFunc(s.pairs, func(p *pair) bool {
			return p.owner != nil && max(u.At-p.lower.At, p.lower.At-u.At) <= reach && s.agree(u, *p)
		}):
		case u.Role.IsUncertainty() || s.errors[u]:
			named := s.Filter(func(c *table.Column) bool {
				return c.Topic == u.Topic && isMeasure(c) && c.Role != heading.Events && u.Kin(c.Heading) >= heading.Related
			})
			if before := s.follows(u); before != nil && isMeasure(before) && !s.IsIndex(before) && (len(named) == 0 || slices.Contains(named, before)) {
				own[before] = own[before] || len(named) > 0 || before.Role != heading.Unknown || !s.isSummaryOf(u)
			} else if len(named) > 0 {
				own[named[0]] = true
			}
		}
	}
	s.measures = s.Filter(func(c *table.Column) bool { return own[c] && s.isFree(c) })
	for _, c := range slices.Concat(s.measures, s.fractions()) {
		c.Hint = "a measure with its own uncertainty"
	}
}

// otherMeasures advises on the columns that, unlike the estimate, have an uncertainty.
func (s *Selection) otherMeasures() string {
	others := only(union(s.measures, s.fractions()), func(c *table.Column) bool { return c != s.Estimate })
	if len(others) == 0 {
		return ""
	}
	return fmt.Sprintf("; --estimate chooses a column that has its own: %s", table.Numbered(others))
}

// only copies the columns that pass a test.
func only(columns []*table.Column, test func(*table.Column) bool) []*table.Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *table.Column) bool { return !test(c) })
}

// preferring is only, unless none pass.
func preferring(columns []*table.Column, test func(*table.Column) bool) []*table.Column {
	if passed := only(columns, test); len(passed) > 0 {
		return passed
	}
	return columns
}

// union lists the columns of both lists in the table's order.
func union(a, b []*table.Column) []*table.Column {
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(a, b *table.Column) int { return a.At - b.At })
	return slices.Compact(all)
}
