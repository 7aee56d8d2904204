package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/heading"
)

// selection is the columns to read.
type selection struct {
	*layout
	options Options

	name     *column // nil names the units by their rows
	estimate *column // nil where limits or counts give the estimate
	form     form
	// first and second hold the uncertainty: lower and upper, sd or variance and
	// sample size, or events and trials. The other forms need only first, which may
	// be the estimate's own column, and one sigma needs neither.
	first, second *column

	conditions []condition
	remarks    notes // given only if this selection is used
}

func selectColumns(l *layout, o Options) (*selection, error) {
	if l.err != nil {
		return nil, l.err
	}
	s := &selection{layout: l, options: o}
	s.classify()
	if err := s.applyFlags(); err != nil {
		return nil, err
	}
	s.resample()
	s.survey()
	steps := []func() error{s.chooseEstimate, s.chooseUncertainty}
	if !l.labelled {
		steps = []func() error{s.chooseByPosition}
	}
	for _, step := range append(steps, s.check) {
		if err := step(); err != nil && l.hasLabel("Label (Grouping)") && o.Estimate == "" {
			return nil, fmt.Errorf("%w; to rank areas, take the ZIP download of data.census.gov, which has a row for each", err)
		} else if err != nil {
			return nil, err
		}
	}
	if s.name == nil {
		s.chooseName()
	}
	return s, nil
}

func (s *selection) applyFlags() (err error) {
	o := s.options
	for _, f := range []struct {
		flag, label string
		to          **column
	}{
		{"--name", o.Name, &s.name}, {"--estimate", o.Estimate, &s.estimate},
		{"--se", o.SE, &s.first}, {"--rse", o.RelativeSE, &s.first}, {"--margin", o.Margin, &s.first},
		{"--sd", o.SD, &s.first}, {"--variance", o.Variance, &s.first}, {"--sample-size", o.SampleSize, &s.second},
		{"--lower", o.Lower, &s.first}, {"--upper", o.Upper, &s.second},
		{"--events", o.Events, &s.first}, {"--trials", o.Trials, &s.second},
	} {
		if f.label == "" {
			continue
		}
		if *f.to, err = s.find(f.flag, f.label); err != nil {
			return err
		}
	}
	if forms := o.forms(); len(forms) > 0 {
		s.form = forms[0]
	}
	s.conditions, err = s.parseConditions(o.Where)
	return err
}

func (s *selection) isFormGiven() bool { return len(s.options.forms()) > 0 }

// isFree reports whether a column is neither chosen nor held constant by --where.
func (s *selection) isFree(c *column) bool {
	return c != s.name && c != s.estimate && c != s.first && c != s.second &&
		!slices.ContainsFunc(s.conditions, func(on condition) bool { return on.column == c && len(on.wanted) == 1 && !sameLabel(c.label, "name") })
}

// withRole lists the free columns of a role. One that holds no numbers is listed
// only if its label is exact and no other will do, so that its cells get the blame.
func (s *selection) withRole(roles ...heading.Role) []*column {
	fits := func(c *column) bool { return s.isFree(c) && slices.Contains(roles, c.Role) && !c.isCompound() }
	if found := s.filter(func(c *column) bool { return fits(c) && c.hasNumbers() }); len(found) > 0 {
		return found
	}
	return s.filter(func(c *column) bool { return fits(c) && (c.isExact() || c.texts == 0) })
}

// chooseEstimate takes the best kind of candidate, of which there must be just one.
func (s *selection) chooseEstimate() (err error) {
	if s.estimate != nil || s.options.Events != "" {
		return nil
	}
	if s.first != nil && s.first.isCompound() {
		s.estimate = s.first
		return nil
	}
	uncertain := s.filter(func(c *column) bool { return c.Role.IsUncertainty() && c.hasNumbers() })
	isPaired := func(c *column, with ...*column) bool {
		return c.Role != heading.Events && c.Role != heading.Size &&
			slices.ContainsFunc(with, func(u *column) bool { return u != nil && u.Kin(c.Heading) >= heading.Related })
	}
	valued := s.filter(func(c *column) bool {
		return s.isFree(c) && c.hasValues() && c.Role != heading.Aside && (!c.Role.IsUncertainty() || c.isCompound())
	})
	labelled := s.withRole(heading.Estimate)
	likely := s.filter(func(c *column) bool {
		return slices.Contains(labelled, c) || slices.Contains(valued, c) && (c.isCompound() || isPaired(c, uncertain...))
	})
	for _, kind := range []struct {
		among []*column
		fits  func(*column) bool
	}{
		{valued, func(c *column) bool { return isPaired(c, s.first) }},
		{likely, func(c *column) bool { return sameLabel(c.label, "estimate") }},
		{likely, func(c *column) bool { return c.isExact() || c.isCompound() || isPaired(c, uncertain...) }},
		{likely, func(*column) bool { return true }},
		{valued, func(c *column) bool { return c.Role == heading.Unknown && (c.label != "" || !s.isIndex(c)) }},
		{valued, func(c *column) bool { return len(uncertain) > 0 && c.Role == heading.Events }},
	} {
		fitting := slices.DeleteFunc(slices.Clone(kind.among), func(c *column) bool { return !kind.fits(c) })
		if len(fitting) == 0 {
			continue
		}
		if len(uncertain) == 0 && s.hasCounts() && !fitting[0].isCompound() {
			return nil
		}
		if s.estimate, err = s.single(fitting, "the estimate", "--estimate"); err != nil {
			return err
		}
		if others := slices.DeleteFunc(likely, func(c *column) bool { return slices.Contains(fitting, c) }); len(others) > 0 {
			s.remarks.add("the estimate could also be column %s; --estimate chooses", numbered(others))
		}
		break
	}
	return nil
}

// hasCounts reports whether events and trials are there to give both numbers.
func (s *selection) hasCounts() bool {
	return (!s.isFormGiven() || s.form == fromCounts) && len(s.withRole(heading.Events)) > 0 && (s.second != nil || len(s.withRole(heading.Size)) > 0)
}

// chooseByPosition reads a table with no labels as name, estimate, se.
func (s *selection) chooseByPosition() error {
	free := s.filter(func(c *column) bool { return s.isFree(c) && (c.hasNumbers() || c.at > 0 && c.values > 0) })
	var open []**column
	if s.estimate == nil && s.options.Events == "" {
		open = append(open, &s.estimate)
	}
	if len(free) == 1 && len(open) == 1 && free[0].isCompound() || s.estimate != nil && s.estimate.isCompound() {
		if s.estimate == nil {
			s.estimate = free[0]
		}
		return s.chooseUncertainty()
	}
	if !s.isFormGiven() {
		open = append(open, &s.first)
	}
	// Row numbers or codes come before any names.
	if len(open) == 2 && len(free) > 2 && s.isIndex(free[0]) {
		free = free[1:]
	}
	if len(open) == 0 {
		return nil
	}
	if len(free) != len(open) {
		return fmt.Errorf("found no header, and %s of numbers; give --estimate and --se the columns' numbers, or the header's row to --header-row",
			plural(len(free), "column"))
	}
	for k, to := range open {
		*to = free[k]
	}
	if !s.isFormGiven() {
		s.remarks.warn("found no header, so column %s is taken for a standard error", s.first)
	}
	return nil
}

// check refuses a selection that lacks a column, or that has one twice.
func (s *selection) check() error {
	switch {
	case s.estimate == nil && s.form != fromCounts && s.form != fromLimits:
		return s.errNoEstimate()
	case s.form == fromLimits && (s.first == nil || s.second == nil):
		return fmt.Errorf("found only one confidence limit; give both --lower and --upper; %s", s.listing())
	case s.form == fromCounts && (s.second == nil || s.first == nil && s.estimate == nil):
		return fmt.Errorf("give both --events and --trials; %s", s.listing())
	case s.form == fromSD && s.second == nil:
		return fmt.Errorf("column %s is a standard deviation, which needs a sample size: give --sample-size COLUMN, or --se %s if it is already the estimate's standard error", s.first, s.first)
	case s.options.LogScale && s.form != fromLimits && s.form != fromMargin:
		return errors.New("--log-scale needs confidence limits: give --lower and --upper, or --margin")
	case s.options.Level != nil && s.form != fromLimits && s.form != fromMargin:
		return fmt.Errorf("--level applies to a margin or to limits, but the uncertainty is read as for %s; give --margin, or --lower and --upper", s.form.flags())
	case s.second != nil && (s.second == s.first || s.second == s.estimate):
		return fmt.Errorf("column %s is chosen twice", s.second)
	case s.first != nil && s.first == s.estimate && (s.first.compounds == 0 || s.form == fromLimits):
		return fmt.Errorf("column %s is chosen twice", s.first)
	}
	return nil
}

func (s *selection) errNoEstimate() error {
	return fmt.Errorf("found no column of estimates; choose one with --estimate; %s", s.listing())
}

// chooseName prefers a label that says "name", then text that tells the rows apart, then a code.
func (s *selection) chooseName() {
	var best []int
	for _, c := range s.filter(s.isFree) {
		distinct, kind := s.distinct(c), 0
		isText := c.texts > c.values || c.values == 0
		switch label := strings.ToLower(c.label); {
		case distinct == 0:
		case label == "name":
			kind = 7
		case isText && slices.Contains([]string{"parent", "measure", "indicator", "series"}, c.Topic):
			kind = 3
		case c.Role == heading.Name && isText && strings.Contains(label, "name"):
			kind = 6
		case isText && (c.Role == heading.Name && c.isExact() || c.label == "" && c.at == 0):
			kind = 5
		case isText && c.Role == heading.Name:
			kind = 4
		case isText && c.Role != heading.Code && c.Role != heading.Aside && !c.Role.IsUncertainty() && c.texts > 0:
			kind = 3
		case c.Role == heading.Name && c.fractions == 0 || c.Role == heading.Code:
			kind = 2
		case c.at == 0 && (isText || s.isIndex(c) && (c.Role == heading.Unknown || sameLabel(c.label, "year"))):
			kind = 1
		}
		if kind == 0 {
			continue
		}
		// A column that mostly repeats itself, such as a state beside its schools, names groups.
		telling := 0
		if kind == 7 || kind > 1 && distinct > 1 {
			telling = 1
			if kind == 7 || 2*distinct > c.values+c.texts && (kind > 2 || c.Role == heading.Name) {
				telling = 2
			}
		}
		if merit := []int{telling, kind, distinct}; slices.Compare(merit, best) > 0 {
			s.name, best = c, merit
		}
	}
}

// isPlain reports whether the header is name,estimate,se, which needs no comment.
func (s *selection) isPlain() bool {
	return s.form == fromSE && s.name != nil && s.estimate != nil &&
		sameLabel(s.name.label, "name") && sameLabel(s.estimate.label, "estimate") && sameLabel(s.first.label, "se")
}

// describe says which columns are used.
func (s *selection) describe(n *notes) {
	defer func() { *n = append(*n, s.remarks...) }()
	if s.isPlain() {
		return
	}
	name, estimate := "the row number", "the midpoint of the limits"
	if s.name != nil {
		name = "column " + s.name.String()
	}
	if s.estimate != nil {
		estimate = "column " + s.estimate.String()
	} else if s.form == fromCounts {
		estimate = fmt.Sprintf("%s / %s", s.first, s.second)
	}
	var se string
	switch s.form {
	case fromSE:
		se = fmt.Sprintf("column %s", s.first)
	case fromMargin:
		se = fmt.Sprintf("the margin or interval in column %s", s.first)
	case fromLimits:
		se = fmt.Sprintf("the limits %s and %s", s.first, s.second)
	case fromVariance:
		se = fmt.Sprintf("the variance %s", s.first)
	case fromRelative:
		se = fmt.Sprintf("column %s, in percent of the estimate", s.first)
	case fromSD:
		se = fmt.Sprintf("the standard deviation %s", s.first)
	case fromCounts:
		se = fmt.Sprintf("the binomial with %s trials", s.second)
	case fromSigma:
		se = "--sigma"
	}
	if s.second != nil && (s.form == fromSD || s.form == fromVariance) {
		se += fmt.Sprintf(" and the sample size %s", s.second)
	}
	n.add("name from %s, estimate from %s, se from %s", name, estimate, se)
}
