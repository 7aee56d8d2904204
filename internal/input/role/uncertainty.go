package role

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/table"
)

// chooseUncertainty finds the form, unless a flag gives it, and the columns that it still lacks.
func (s *Selection) chooseUncertainty() (err error) {
	if !s.isFormGiven() {
		if err := s.chooseForm(); err != nil {
			return err
		}
	}
	complete := func(to **table.Column, what, flag string, role heading.Role) {
		if *to == nil && err == nil {
			*to, err = s.partner(s.candidates(role), what, flag)
		}
	}
	switch s.Form {
	case FromLimits:
		complete(&s.First, "the lower limit", "--lower", heading.Lower)
		complete(&s.Second, "the upper limit", "--upper", heading.Upper)
	case FromSD:
		complete(&s.Second, "the sample size", "--sample-size", heading.Size)
	case FromCounts:
		if s.Estimate == nil {
			complete(&s.First, "the events", "--events", heading.Events)
		}
		complete(&s.Second, "the trials", "--trials", heading.Size)
	}
	return err
}

func (s *Selection) chooseForm() (err error) {
	type option struct {
		form  Form
		what  string
		roles []heading.Role
	}
	options := []option{
		{FromSE, "the standard error", []heading.Role{heading.SE}},
		{FromMargin, "the margin of error", []heading.Role{heading.Margin}},
		{FromLimits, "", []heading.Role{heading.Lower, heading.Upper}},
		{FromVariance, "the variance", []heading.Role{heading.SamplingVariance, heading.Variance}},
		{FromRelative, "the relative standard error", []heading.Role{heading.RelativeSE}},
		{FromSD, "the standard deviation", []heading.Role{heading.SD}},
	}
	options = slices.DeleteFunc(options, func(o option) bool {
		return len(s.candidates(o.roles...)) == 0 ||
			o.form == FromLimits && (len(s.candidates(heading.Lower)) == 0 || len(s.candidates(heading.Upper)) == 0) ||
			s.Options.SampleSize != "" && o.form != FromSD && o.form != FromVariance
	})
	// An empty column yields to a filled one, and any column to one that the flags call for.
	filled := func(o option) bool { return s.candidates(o.roles...)[0].HasNumbers() }
	wantsLimits := s.Options.LogScale || s.Options.Level != nil
	at := slices.IndexFunc(options, func(o option) bool {
		return filled(o) && (!wantsLimits || o.form == FromMargin || o.form == FromLimits)
	})
	compound := s.Estimate != nil && s.Estimate.IsCompound()
	switch {
	case compound && (at < 0 || options[at].form != FromSE):
		return s.chooseSpread(s.Estimate)
	case at < 0 && s.Estimate == nil && s.hasCounts():
		s.Form = FromCounts
		return nil
	case len(options) == 0:
		return s.chooseUnlabelled()
	}
	o := options[max(at, 0)]
	if s.Form = o.form; o.form == FromLimits {
		return nil
	}
	if s.First, err = s.partner(s.candidates(o.roles...), o.what, o.form.flags()); err != nil {
		return err
	}
	switch {
	case s.First.Role == heading.Margin && s.First.Level == 0 && s.First.Label == "±":
		return s.chooseSpread(s.First)
	case o.form == FromMargin && s.First.HasValues() && s.First.At+1 < len(s.Columns):
		// One label, "95% CI", may span the columns of both limits.
		if next := s.Columns[s.First.At+1]; next.Label == "" && next.HasValues() {
			s.Form, s.Second = FromLimits, next
		}
	case len(s.withRole(heading.Size)) > 0 && (table.SameLabel(s.First.Label, "sigma") || s.First.Label == "σ"):
		s.remarks.Warn("column %s is read as the standard error; if it is the standard deviation of the observations, give --sd %[1]s", s.First)
	case s.First.Role == heading.Variance && s.Second == nil && len(s.withRole(heading.Size)) > 0:
		return fmt.Errorf("column %s may be the variance of the estimate (give --variance %[1]s) or of the observations (also give --sample-size %s)",
			s.First, s.withRole(heading.Size)[0])
	}
	return nil
}

// chooseUnlabelled looks for cells such as ±3 where no label names an uncertainty.
func (s *Selection) chooseUnlabelled() error {
	if s.Estimate == nil {
		return s.errNoEstimate()
	}
	if at := s.Estimate.At + 1; at < len(s.Columns) && s.isFree(s.Columns[at]) {
		if next := s.Columns[at]; next.Values == 0 && next.SpreadCount()-next.Spreads[number.Limits] > next.Texts {
			return s.chooseSpread(next)
		}
	}
	if orphans := s.withRole(heading.SE, heading.Margin); len(orphans) > 0 {
		return fmt.Errorf("column %s seems to belong to another estimate than %s; choose with --se or --margin; %s", orphans[0], s.Estimate, s.Listing())
	}
	return fmt.Errorf("found no standard error for column %s; give --se, --margin, --lower and --upper, --sd, --variance, --trials or --sigma; %s",
		s.Estimate, s.Listing())
}

// chooseSpread decides what follows the estimate in cells such as 1125 ± 10.
func (s *Selection) chooseSpread(c *table.Column) error {
	s.First = c
	role := c.Role
	switch {
	case role == heading.SE:
		s.Form = FromSE
	case role == heading.SD || s.Options.SampleSize != "":
		s.Form = FromSD
	case role == heading.Margin && c.Label != "±" || s.Options.Level != nil || c.Spreads[number.Offsets]+c.Spreads[number.Limits] > 0:
		s.Form = FromMargin
	case c.Spreads[number.Bracketed] > 0 || len(s.withRole(heading.Size)) > 0:
		return fmt.Errorf("column %s does not say what its uncertainty is: give --se %[1]s for a standard error, --sd %[1]s for a standard deviation, or --level for a margin of error", c)
	case slices.ContainsFunc(s.Titles, func(title note.Example) bool { return len(heading.Levels(title.Text)) > 0 }):
		s.Form = FromMargin
	default:
		// Of the three readings, this one cannot make the intervals too narrow.
		s.Form = FromSE
		s.remarks.Warn("the ± in column %s is read as a standard error; if it is a margin of error give --level, such as --level 95, and if a standard deviation, --sd", c)
	}
	return nil
}

// candidates lists the columns of a role, but for those whose labels or places point to another estimate.
func (s *Selection) candidates(roles ...heading.Role) []*table.Column {
	return slices.DeleteFunc(s.withRole(roles...), func(u *table.Column) bool {
		if s.Estimate == nil {
			return false
		}
		if s.Estimate.Role == heading.SD && u.OfSD {
			return false
		}
		own := u.Kin(s.Estimate.Heading)
		if own <= heading.Generic && s.isPlacedElsewhere(u) {
			return true
		}
		return u.OfSD || slices.ContainsFunc(s.Columns, func(other *table.Column) bool {
			if !other.HasValues() || other.Role.IsUncertainty() || other.Role == u.Role || other.Role == heading.Size || other.Role == heading.Aside {
				return false
			}
			// A rate's numerator shares its label, and has no better claim.
			return u.Kin(other.Heading) > own && (other.Role != heading.Events || own == heading.Unrelated)
		})
	})
}

// isPlacedElsewhere reports whether an uncertainty clearly follows another estimate, as
// the SE does for the rate in "number, SE, rate" and in "rate, 95% CI, number, SE".
func (s *Selection) isPlacedElsewhere(u *table.Column) bool {
	other := s.follows(u)
	if other == nil || other == s.Estimate || other == s.Name || table.SameLabel(s.Estimate.Label, "estimate") ||
		other.Role != heading.Estimate && (other.Role != heading.Unknown || s.IsIndex(other)) {
		return false
	}
	if u.At <= s.Estimate.At {
		// In "SE, math, SE, reading" each comes before its estimate.
		first := s.Columns[slices.IndexFunc(s.Columns, func(c *table.Column) bool { return c.Role == u.Role })]
		return s.follows(first) != nil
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
	if err == nil && best == heading.Unrelated && len(s.withRole(chosen.Role)) > 1 && s.follows(chosen) != s.Estimate {
		return nil, fmt.Errorf("column %s seems to belong to another estimate than %s; choose %s with %s; %s", chosen, s.Estimate, what, flag, s.Listing())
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
		case before.Role == heading.SD || before.Role == heading.Size:
			passed = before
		case before.HasValues() && !before.Role.IsUncertainty():
			return before
		}
	}
	return passed
}
