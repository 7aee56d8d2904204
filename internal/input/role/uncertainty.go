package role

import (
	"fmt"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/table"
)

// chooseUncertainty finds the form, unless a flag gives it, and the columns that it still lacks.
func (s *Selection) chooseUncertainty() (err error) {
	if !s.isFormGiven() && s.Options.Covariance && !s.isSized() && s.Options.Level == nil && !slices.ContainsFunc(s.candidates(heading.SE), (*table.Column).HasNumbers) {
		s.leaveToCovariance()
	}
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
		if s.Options.N == nil {
			complete(&s.Second, "the sample size", "--sample-size", heading.Size)
		}
	case FromCounts:
		if s.Estimate == nil {
			complete(&s.First, "the events", "--events", heading.Events)
		}
		if s.Options.N == nil {
			complete(&s.Second, "the trials", "--trials", heading.Size)
		}
	}
	return err
}

func (s *Selection) leaveToCovariance() { s.Form, s.Options.Sigma = FromSigma, new(0.0) }

// formLabel is a form, and the labels that show it.
type formLabel struct {
	form  Form
	what  string
	roles []heading.Role
}

var formLabels = []formLabel{
	{FromSE, "the standard error", []heading.Role{heading.SE}},
	{FromMargin, "the margin of error", []heading.Role{heading.Margin}},
	{FromLimits, "", []heading.Role{heading.Lower}},
	{FromVariance, "the variance", []heading.Role{heading.SamplingVariance, heading.Variance}},
	{FromRelative, "the relative standard error", []heading.Role{heading.RelativeSE}},
	{FromSD, "the standard deviation", []heading.Role{heading.SD}},
}

// offers reports whether the table has the columns of a form.
func (s *Selection) offers(f formLabel) bool {
	return len(s.candidates(f.roles...)) > 0 && (f.form != FromLimits || len(s.candidates(heading.Upper)) > 0)
}

// isSized reports whether a flag gives a sample size.
func (s *Selection) isSized() bool { return s.Options.SampleSize != "" || s.Options.N != nil }

func (s *Selection) chooseForm() (err error) {
	options := slices.DeleteFunc(slices.Clone(formLabels), func(f formLabel) bool { return !s.offers(f) || s.isSized() && !f.form.takesSize() })
	// An empty column yields to a filled one, and any column to one that the flags call for.
	filled := func(o formLabel) bool { return s.candidates(o.roles...)[0].HasNumbers() }
	wantsLimits := s.Options.LogScale || s.Options.Level != nil
	compound := s.Estimate != nil && s.Estimate.IsCompound()
	isComplete := func(o formLabel) bool {
		return o.form != FromLimits && o.form != FromMargin && filled(o) && (o.form != FromSD || len(s.withRole(heading.Size)) > 0)
	}
	if !wantsLimits && (compound || s.Estimate == nil && s.hasCounts() || slices.ContainsFunc(options, isComplete)) {
		options = slices.DeleteFunc(options, func(o formLabel) bool { return o.form == FromLimits && s.doubts[s.candidates(o.roles...)[0]] != sure })
	}
	// Limits that state their level say more than a margin that does not.
	hasLevel := func(form Form) bool {
		return slices.ContainsFunc(options, func(o formLabel) bool {
			return o.form == form && slices.ContainsFunc(s.candidates(o.roles...), func(c *table.Column) bool { return c.HasNumbers() && (c.Level != 0 || c.Census) })
		})
	}
	if s.Options.Level == nil && !s.statesLevel() && !hasLevel(FromMargin) && hasLevel(FromLimits) {
		options = slices.DeleteFunc(options, func(o formLabel) bool { return o.form == FromMargin })
	}
	at := slices.IndexFunc(options, func(o formLabel) bool {
		return filled(o) && (!wantsLimits || o.form == FromMargin || o.form == FromLimits)
	})
	switch {
	case compound && (at < 0 || options[at].form != FromSE):
		return s.chooseSpread(s.Estimate)
	case at < 0 && (s.Estimate == nil && s.hasCounts() || s.Estimate != nil && s.Options.N != nil):
		s.Form = FromCounts
		return nil
	case (at < 0 || options[at].form == FromSD && !s.isSized()) && s.unexplainedError() != nil:
		c := s.unexplainedError()
		return fmt.Errorf("column %s does not say what it is: give --margin %s and --level for a margin of error, or --se %[2]s for a standard error", c, s.Ref(c))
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
		s.remarks.Warn("column %s is read as the standard error; if it is the standard deviation of the observations, give --sd %s", s.First, s.Ref(s.First))
	case s.First.Role == heading.Variance && !s.isSized() && len(s.withRole(heading.Size)) > 0:
		return fmt.Errorf("column %s may be the variance of the estimate (give --variance %s) or of the observations (also give --sample-size %s)",
			s.First, s.Ref(s.First), s.Ref(s.withRole(heading.Size)[0]))
	}
	return nil
}

// unexplainedError is the column such as "Error" that follows the estimate, unless
// it is a multiple of sd/√n, as a margin from that sd would be.
func (s *Selection) unexplainedError() *table.Column {
	if s.Estimate == nil || s.Estimate.At+1 == len(s.Columns) || !s.errors[s.Columns[s.Estimate.At+1]] {
		return nil
	}
	c := s.Columns[s.Estimate.At+1]
	if sds, sizes := s.candidates(heading.SD), s.withRole(heading.Size); len(sds) > 0 && len(sizes) > 0 && mostly(func(x ...float64) bool {
		z := x[0] * math.Sqrt(x[2]) / x[1]
		return 0.9 < z && z < 5
	}, s.Numbers(c), s.Numbers(sds[0]), s.Numbers(sizes[0])) {
		return nil
	}
	return c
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
		return fmt.Errorf("column %s seems to belong to another estimate than %s; choose with --se or --margin%s; %s", orphans[0], s.Estimate, s.otherMeasures(), s.Listing())
	}
	var funnel string
	if len(s.funnels) > 0 {
		funnel = fmt.Sprintf(", as %s and %s are a funnel plot's limits", s.funnels[0].lower, s.funnels[0].upper)
	}
	return fmt.Errorf("found no standard error for column %s%s; give --se, --margin, --lower and --upper, --sd, --variance, --observed and --expected, or --sigma, "+
		"or for a proportion --trials or --n%s; %s", s.Estimate, funnel, s.otherMeasures(), s.Listing())
}

// chooseSpread decides what follows the estimate in cells such as 1125 ± 10.
func (s *Selection) chooseSpread(c *table.Column) error {
	s.First = c
	role := c.Role
	switch {
	case role == heading.SE:
		s.Form = FromSE
	case role == heading.SD || s.isSized():
		s.Form = FromSD
	case role == heading.Margin && c.Label != "±" || s.Options.Level != nil || c.Spreads[number.Offsets]+c.Spreads[number.Limits] > 0:
		s.Form = FromMargin
	case c.Spreads[number.Bracketed] > 0 || len(s.withRole(heading.Size)) > 0 || s.hasExtremes():
		return fmt.Errorf("column %s does not say what its uncertainty is: give --se %s for a standard error, --sd %[2]s and --n or --sample-size for a standard deviation, or --level for a margin of error", c, s.Ref(c))
	case s.statesLevel():
		s.Form = FromMargin
	default:
		// Of the three readings, this one cannot make the intervals too narrow.
		s.Form = FromSE
		s.remarks.Warn("the ± in column %s is read as a standard error; if it is a margin of error give --level, such as --level 95, and if a standard deviation, --sd", c)
	}
	return nil
}

// statesLevel reports whether a title names a confidence level.
func (s *Selection) statesLevel() bool {
	return slices.ContainsFunc(s.Titles, func(title note.Example) bool { return len(heading.Levels(title.Text)) > 0 })
}

// hasExtremes reports whether the table has a least and a greatest value, as a summary of observations does.
func (s *Selection) hasExtremes() bool {
	has := func(words ...string) bool {
		return slices.ContainsFunc(s.Columns, func(c *table.Column) bool { return c.Mentions(words...) })
	}
	return has("min", "minimum") && has("max", "maximum")
}
