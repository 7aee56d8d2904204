package input

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/number"
)

// chooseUncertainty finds the form, unless a flag gives it, and the columns that it still lacks.
func (s *selection) chooseUncertainty() (err error) {
	if !s.isFormGiven() {
		if err := s.chooseForm(); err != nil {
			return err
		}
	}
	complete := func(to **column, what, flag string, role heading.Role) {
		if *to == nil && err == nil {
			*to, err = s.partner(s.candidates(role), what, flag)
		}
	}
	switch s.form {
	case fromLimits:
		complete(&s.first, "the lower limit", "--lower", heading.Lower)
		complete(&s.second, "the upper limit", "--upper", heading.Upper)
	case fromSD:
		complete(&s.second, "the sample size", "--sample-size", heading.Size)
	case fromCounts:
		if s.estimate == nil {
			complete(&s.first, "the events", "--events", heading.Events)
		}
		complete(&s.second, "the trials", "--trials", heading.Size)
	}
	return err
}

func (s *selection) chooseForm() (err error) {
	type option struct {
		form  form
		what  string
		roles []heading.Role
	}
	options := []option{
		{fromSE, "the standard error", []heading.Role{heading.SE}},
		{fromMargin, "the margin of error", []heading.Role{heading.Margin}},
		{fromLimits, "", []heading.Role{heading.Lower, heading.Upper}},
		{fromVariance, "the variance", []heading.Role{heading.SamplingVariance, heading.Variance}},
		{fromRelative, "the relative standard error", []heading.Role{heading.RelativeSE}},
		{fromSD, "the standard deviation", []heading.Role{heading.SD}},
	}
	options = slices.DeleteFunc(options, func(o option) bool {
		return len(s.candidates(o.roles...)) == 0 ||
			o.form == fromLimits && (len(s.candidates(heading.Lower)) == 0 || len(s.candidates(heading.Upper)) == 0) ||
			s.options.SampleSize != "" && o.form != fromSD && o.form != fromVariance
	})
	// An empty column yields to a filled one, and any column to one that the flags call for.
	filled := func(o option) bool { return s.candidates(o.roles...)[0].hasNumbers() }
	wantsLimits := s.options.LogScale || s.options.Level != nil
	at := slices.IndexFunc(options, func(o option) bool {
		return filled(o) && (!wantsLimits || o.form == fromMargin || o.form == fromLimits)
	})
	compound := s.estimate != nil && s.estimate.isCompound()
	switch {
	case compound && (at < 0 || options[at].form != fromSE):
		return s.chooseSpread(s.estimate)
	case at < 0 && s.estimate == nil && s.hasCounts():
		s.form = fromCounts
		return nil
	case len(options) == 0:
		return s.chooseUnlabelled()
	}
	o := options[max(at, 0)]
	if s.form = o.form; o.form == fromLimits {
		return nil
	}
	if s.first, err = s.partner(s.candidates(o.roles...), o.what, o.form.flags()); err != nil {
		return err
	}
	switch {
	case s.first.Role == heading.Margin && s.first.Level == 0 && s.first.label == "±":
		return s.chooseSpread(s.first)
	case o.form == fromMargin && s.first.hasValues() && s.first.at+1 < len(s.columns):
		// One label, "95% CI", may span the columns of both limits.
		if next := s.columns[s.first.at+1]; next.label == "" && next.hasValues() {
			s.form, s.second = fromLimits, next
		}
	case len(s.withRole(heading.Size)) > 0 && (sameLabel(s.first.label, "sigma") || s.first.label == "σ"):
		s.remarks.warn("column %s is read as the standard error; if it is the standard deviation of the observations, give --sd %[1]s", s.first)
	case s.first.Role == heading.Variance && s.second == nil && len(s.withRole(heading.Size)) > 0:
		return fmt.Errorf("column %s may be the variance of the estimate (give --variance %[1]s) or of the observations (also give --sample-size %s)",
			s.first, s.withRole(heading.Size)[0])
	}
	return nil
}

// chooseUnlabelled looks for cells such as ±3 where no label names an uncertainty.
func (s *selection) chooseUnlabelled() error {
	if s.estimate == nil {
		return s.errNoEstimate()
	}
	if at := s.estimate.at + 1; at < len(s.columns) && s.isFree(s.columns[at]) {
		if next := s.columns[at]; next.values == 0 && next.spreadCount()-next.spreads[number.Limits] > next.texts {
			return s.chooseSpread(next)
		}
	}
	if orphans := s.withRole(heading.SE, heading.Margin); len(orphans) > 0 {
		return fmt.Errorf("column %s seems to belong to another estimate than %s; choose with --se or --margin; %s", orphans[0], s.estimate, s.listing())
	}
	return fmt.Errorf("found no standard error for column %s; give --se, --margin, --lower and --upper, --sd, --variance, --trials or --sigma; %s",
		s.estimate, s.listing())
}

// chooseSpread decides what follows the estimate in cells such as 1125 ± 10.
func (s *selection) chooseSpread(c *column) error {
	s.first = c
	role := c.Role
	switch {
	case role == heading.SE:
		s.form = fromSE
	case role == heading.SD || s.options.SampleSize != "":
		s.form = fromSD
	case role == heading.Margin && c.label != "±" || s.options.Level != nil || c.spreads[number.Offsets]+c.spreads[number.Limits] > 0:
		s.form = fromMargin
	case c.spreads[number.Bracketed] > 0 || len(s.withRole(heading.Size)) > 0:
		return fmt.Errorf("column %s does not say what its uncertainty is: give --se %[1]s for a standard error, --sd %[1]s for a standard deviation, or --level for a margin of error", c)
	case slices.ContainsFunc(s.titles, func(title example) bool { return len(heading.Levels(title.text)) > 0 }):
		s.form = fromMargin
	default:
		// Of the three readings, this one cannot make the intervals too narrow.
		s.form = fromSE
		s.remarks.warn("the ± in column %s is read as a standard error; if it is a margin of error give --level, such as --level 95, and if a standard deviation, --sd", c)
	}
	return nil
}

// candidates lists the columns of a role, but for those whose labels or places point to another estimate.
func (s *selection) candidates(roles ...heading.Role) []*column {
	return slices.DeleteFunc(s.withRole(roles...), func(u *column) bool {
		if s.estimate == nil {
			return false
		}
		if s.estimate.Role == heading.SD && u.OfSD {
			return false
		}
		own := u.Kin(s.estimate.Heading)
		if own <= heading.Generic && s.isPlacedElsewhere(u) {
			return true
		}
		return u.OfSD || slices.ContainsFunc(s.columns, func(other *column) bool {
			if !other.hasValues() || other.Role.IsUncertainty() || other.Role == u.Role || other.Role == heading.Size || other.Role == heading.Aside {
				return false
			}
			// A rate's numerator shares its label, and has no better claim.
			return u.Kin(other.Heading) > own && (other.Role != heading.Events || own == heading.Unrelated)
		})
	})
}

// isPlacedElsewhere reports whether an uncertainty clearly follows another estimate, as
// the SE does for the rate in "number, SE, rate" and in "rate, 95% CI, number, SE".
func (s *selection) isPlacedElsewhere(u *column) bool {
	other := s.follows(u)
	if other == nil || other == s.estimate || other == s.name || sameLabel(s.estimate.label, "estimate") ||
		other.Role != heading.Estimate && (other.Role != heading.Unknown || s.isIndex(other)) {
		return false
	}
	if u.at <= s.estimate.at {
		// In "SE, math, SE, reading" each comes before its estimate.
		first := s.columns[slices.IndexFunc(s.columns, func(c *column) bool { return c.Role == u.Role })]
		return s.follows(first) != nil
	}
	next := s.columns[s.estimate.at+1]
	return next.hasNumbers() && (next.Role == heading.Margin || next.Role == heading.Lower) && next.Kin(s.estimate.Heading) >= heading.Generic
}

// partner picks the candidate that goes with the estimate, by label or else by place. It is nil if there is none.
func (s *selection) partner(candidates []*column, what, flag string) (*column, error) {
	if len(candidates) == 0 {
		return nil, nil
	}
	candidates = s.atOneLevel(candidates)
	if s.estimate == nil {
		return s.single(candidates, what, flag)
	}
	best := heading.Unrelated
	for _, c := range candidates {
		best = max(best, c.Kin(s.estimate.Heading))
	}
	if best <= heading.Generic && len(candidates) > 1 {
		// In "math, SE, reading, SE" each follows its own estimate.
		own := slices.IndexFunc(candidates, func(c *column) bool { return s.follows(c) == s.estimate })
		if own >= 0 && !slices.ContainsFunc(candidates, func(c *column) bool { return s.follows(c) == nil }) {
			s.remarks.add("%s is column %d, the one after the estimate; %s chooses another", what, candidates[own].at+1, flag)
			return candidates[own], nil
		}
	}
	fitting := slices.DeleteFunc(slices.Clone(candidates), func(c *column) bool { return c.Kin(s.estimate.Heading) < best })
	chosen, err := s.single(fitting, what, flag)
	// Among several, the one that no other estimate claims need not be this estimate's.
	if err == nil && best == heading.Unrelated && len(s.withRole(chosen.Role)) > 1 && s.follows(chosen) != s.estimate {
		return nil, fmt.Errorf("column %s seems to belong to another estimate than %s; choose %s with %s; %s", chosen, s.estimate, what, flag, s.listing())
	}
	if others := slices.DeleteFunc(candidates, func(c *column) bool { return slices.Contains(fitting, c) }); len(others) > 0 && best <= heading.Generic {
		s.remarks.add("%s could also be column %s; %s chooses", what, numbered(others), flag)
	}
	return chosen, err
}

// atOneLevel narrows columns that differ only in their confidence level to the one
// that a flag or the other limit asks for, or else to 95%.
func (s *selection) atOneLevel(candidates []*column) []*column {
	level := s.options.level()
	for _, chosen := range []*column{s.first, s.second} {
		if chosen != nil {
			level = cmp.Or(chosen.Level, level)
		}
	}
	level = cmp.Or(level, 95)
	return slices.DeleteFunc(slices.Clone(candidates), func(c *column) bool {
		return c.Level != 0 && c.Level != level && slices.ContainsFunc(candidates, func(other *column) bool {
			return other.Level == level && other.Topic == c.Topic && other.Measure == c.Measure && s.sameEstimate(c, other)
		})
	})
}

// sameEstimate reports whether only uncertainties stand between two columns.
func (s *selection) sameEstimate(a, b *column) bool {
	return !slices.ContainsFunc(s.columns[min(a.at, b.at):max(a.at, b.at)], func(c *column) bool { return !c.Role.IsUncertainty() })
}

// follows gives the column that an uncertainty belongs to by its place, or nil.
func (s *selection) follows(c *column) *column {
	var passed *column // in "Total, SE, mean, SE, SD, SE" each has an SE of its own
	for _, before := range slices.Backward(s.columns[:c.at]) {
		switch {
		case before.Role == c.Role && before.Level == c.Level:
			return passed
		case before == s.estimate:
			return before
		case before.Role == heading.SD || before.Role == heading.Size:
			passed = before
		case before.hasValues() && !before.Role.IsUncertainty():
			return before
		}
	}
	return passed
}
