// Package role decides which columns of a table hold the names, the estimates and
// their uncertainty.
//
// A form is a way to state the uncertainty, such as an se or a pair of limits. A
// column is free until it has a role or --where holds it at one value. A compound
// cell holds both an estimate and its uncertainty.
package role

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/table"
)

// Selection is the columns to read.
type Selection struct {
	*table.Table
	Options Options

	Name     *table.Column // nil names the units by their rows
	Estimate *table.Column // nil where limits or counts give the estimate
	Form     Form
	// First and Second hold the uncertainty: lower and upper, sd or variance and
	// sample size, or events and trials. The other forms need only First, which may
	// be the estimate's own column, and one sigma needs neither.
	First, Second *table.Column

	remarks note.Notes // given only if this selection is used
}

// Select gives the columns their roles.
func Select(t *table.Table, o Options) (*Selection, error) {
	s := &Selection{Table: t, Options: o}
	s.classify()
	if err := s.applyFlags(); err != nil {
		return nil, err
	}
	steps := []func() error{s.chooseEstimate, s.chooseUncertainty}
	if !t.Labelled {
		steps = []func() error{s.chooseByPosition}
	}
	for _, step := range append(steps, s.check) {
		if err := step(); err != nil && t.HasLabel("Label (Grouping)") && o.Estimate == "" {
			return nil, fmt.Errorf("%w; to rank areas, take the ZIP download of data.census.gov, which has a row for each", err)
		} else if err != nil {
			return nil, err
		}
	}
	if s.Name == nil {
		s.chooseName()
	}
	return s, nil
}

func (s *Selection) applyFlags() (err error) {
	o := s.Options
	for _, f := range []struct {
		flag, label string
		to          **table.Column
	}{
		{"--name", o.Name, &s.Name}, {"--estimate", o.Estimate, &s.Estimate},
		{"--se", o.SE, &s.First}, {"--rse", o.RelativeSE, &s.First}, {"--margin", o.Margin, &s.First},
		{"--sd", o.SD, &s.First}, {"--variance", o.Variance, &s.First}, {"--sample-size", o.SampleSize, &s.Second},
		{"--lower", o.Lower, &s.First}, {"--upper", o.Upper, &s.Second},
		{"--events", o.Events, &s.First}, {"--trials", o.Trials, &s.Second},
	} {
		if f.label == "" {
			continue
		}
		if *f.to, err = s.Find(f.flag, f.label); err != nil {
			return err
		}
	}
	if forms := o.forms(); len(forms) > 0 {
		s.Form = forms[0]
	}
	return nil
}

func (s *Selection) isFormGiven() bool { return len(s.Options.forms()) > 0 }

// isFree reports whether a column is neither chosen nor held constant by --where.
func (s *Selection) isFree(c *table.Column) bool {
	return c != s.Name && c != s.Estimate && c != s.First && c != s.Second &&
		(!s.IsHeld(c) || table.SameLabel(c.Label, "name"))
}

// withRole lists the free columns of a role. One that holds no numbers is listed
// only if its label is exact and no other will do, so that its cells get the blame.
func (s *Selection) withRole(roles ...heading.Role) []*table.Column {
	fits := func(c *table.Column) bool { return s.isFree(c) && slices.Contains(roles, c.Role) && !c.IsCompound() }
	if found := s.Filter(func(c *table.Column) bool { return fits(c) && c.HasNumbers() }); len(found) > 0 {
		return found
	}
	return s.Filter(func(c *table.Column) bool { return fits(c) && (c.IsExact() || c.Texts == 0) })
}

// chooseEstimate takes the best kind of candidate, of which there must be just one.
func (s *Selection) chooseEstimate() (err error) {
	if s.Estimate != nil || s.Options.Events != "" {
		return nil
	}
	if s.First != nil && s.First.IsCompound() {
		s.Estimate = s.First
		return nil
	}
	uncertain := s.Filter(func(c *table.Column) bool { return c.Role.IsUncertainty() && c.HasNumbers() })
	isPaired := func(c *table.Column, with ...*table.Column) bool {
		return c.Role != heading.Events && c.Role != heading.Size &&
			slices.ContainsFunc(with, func(u *table.Column) bool { return u != nil && u.Kin(c.Heading) >= heading.Related })
	}
	valued := s.Filter(func(c *table.Column) bool {
		return s.isFree(c) && c.HasValues() && c.Role != heading.Aside && (!c.Role.IsUncertainty() || c.IsCompound())
	})
	labelled := s.withRole(heading.Estimate)
	likely := s.Filter(func(c *table.Column) bool {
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
		fitting := slices.DeleteFunc(slices.Clone(kind.among), func(c *table.Column) bool { return !kind.fits(c) })
		if len(fitting) == 0 {
			continue
		}
		if len(uncertain) == 0 && s.hasCounts() && !fitting[0].IsCompound() {
			return nil
		}
		if s.Estimate, err = s.Single(fitting, "the estimate", "--estimate"); err != nil {
			return err
		}
		if others := slices.DeleteFunc(likely, func(c *table.Column) bool { return slices.Contains(fitting, c) }); len(others) > 0 {
			s.remarks.Add("the estimate could also be column %s; --estimate chooses", table.Numbered(others))
		}
		break
	}
	return nil
}

// hasCounts reports whether events and trials are there to give both numbers.
func (s *Selection) hasCounts() bool {
	return (!s.isFormGiven() || s.Form == FromCounts) && len(s.withRole(heading.Events)) > 0 && (s.Second != nil || len(s.withRole(heading.Size)) > 0)
}

// chooseByPosition reads a table with no labels as name, estimate, se.
func (s *Selection) chooseByPosition() error {
	free := s.Filter(func(c *table.Column) bool { return s.isFree(c) && (c.HasNumbers() || c.At > 0 && c.Values > 0) })
	var open []**table.Column
	if s.Estimate == nil && s.Options.Events == "" {
		open = append(open, &s.Estimate)
	}
	if len(free) == 1 && len(open) == 1 && free[0].IsCompound() || s.Estimate != nil && s.Estimate.IsCompound() {
		if s.Estimate == nil {
			s.Estimate = free[0]
		}
		return s.chooseUncertainty()
	}
	if !s.isFormGiven() {
		open = append(open, &s.First)
	}
	// Row numbers or codes come before any names.
	if len(open) == 2 && len(free) > 2 && s.IsIndex(free[0]) {
		free = free[1:]
	}
	if len(open) == 0 {
		return nil
	}
	if len(free) != len(open) {
		return fmt.Errorf("found no header, and %s of numbers; give --estimate and --se the columns' numbers, or the header's row to --header-row",
			note.Plural(len(free), "column"))
	}
	for k, to := range open {
		*to = free[k]
	}
	if !s.isFormGiven() {
		s.remarks.Warn("found no header, so column %s is taken for a standard error", s.First)
	}
	return nil
}

// check refuses a selection that lacks a column, or that has one twice.
func (s *Selection) check() error {
	switch {
	case s.Estimate == nil && s.Form != FromCounts && s.Form != FromLimits:
		return s.errNoEstimate()
	case s.Form == FromLimits && (s.First == nil || s.Second == nil):
		return fmt.Errorf("found only one confidence limit; give both --lower and --upper; %s", s.Listing())
	case s.Form == FromCounts && (s.Second == nil || s.First == nil && s.Estimate == nil):
		return fmt.Errorf("give both --events and --trials; %s", s.Listing())
	case s.Form == FromSD && s.Second == nil:
		return fmt.Errorf("column %s is a standard deviation, which needs a sample size: give --sample-size COLUMN, or --se %s if it is already the estimate's standard error", s.First, s.First)
	case s.Options.LogScale && s.Form != FromLimits && s.Form != FromMargin:
		return errors.New("--log-scale needs confidence limits: give --lower and --upper, or --margin")
	case s.Options.Level != nil && s.Form != FromLimits && s.Form != FromMargin:
		return fmt.Errorf("--level applies to a margin or to limits, but the uncertainty is read as for %s; give --margin, or --lower and --upper", s.Form.flags())
	case s.Second != nil && (s.Second == s.First || s.Second == s.Estimate):
		return fmt.Errorf("column %s is chosen twice", s.Second)
	case s.First != nil && s.First == s.Estimate && (s.First.Compounds == 0 || s.Form == FromLimits):
		return fmt.Errorf("column %s is chosen twice", s.First)
	}
	return nil
}

func (s *Selection) errNoEstimate() error {
	return fmt.Errorf("found no column of estimates; choose one with --estimate; %s", s.Listing())
}

// chooseName prefers a label that says "name", then text that tells the rows apart, then a code.
func (s *Selection) chooseName() {
	var best []int
	for _, c := range s.Filter(s.isFree) {
		distinct, kind := s.Distinct(c), 0
		isText := c.Texts > c.Values || c.Values == 0
		switch label := strings.ToLower(c.Label); {
		case distinct == 0:
		case label == "name":
			kind = 7
		case isText && slices.Contains([]string{"parent", "measure", "indicator", "series"}, c.Topic):
			kind = 3
		case c.Role == heading.Name && isText && strings.Contains(label, "name"):
			kind = 6
		case isText && (c.Role == heading.Name && c.IsExact() || c.Label == "" && c.At == 0):
			kind = 5
		case isText && c.Role == heading.Name:
			kind = 4
		case isText && c.Role != heading.Code && c.Role != heading.Aside && !c.Role.IsUncertainty() && c.Texts > 0:
			kind = 3
		case c.Role == heading.Name && c.Fractions == 0 || c.Role == heading.Code:
			kind = 2
		case c.At == 0 && (isText || s.IsIndex(c) && (c.Role == heading.Unknown || table.SameLabel(c.Label, "year"))):
			kind = 1
		}
		if kind == 0 {
			continue
		}
		// A column that mostly repeats itself, such as a state beside its schools, names groups.
		telling := 0
		if kind == 7 || kind > 1 && distinct > 1 {
			telling = 1
			if kind == 7 || 2*distinct > c.Values+c.Texts && (kind > 2 || c.Role == heading.Name) {
				telling = 2
			}
		}
		if merit := []int{telling, kind, distinct}; slices.Compare(merit, best) > 0 {
			s.Name, best = c, merit
		}
	}
}

// IsPlain reports whether the header is name,estimate,se, which needs no comment.
func (s *Selection) IsPlain() bool {
	return s.Form == FromSE && s.Name != nil && s.Estimate != nil &&
		table.SameLabel(s.Name.Label, "name") && table.SameLabel(s.Estimate.Label, "estimate") && table.SameLabel(s.First.Label, "se")
}

// Describe says which columns are used.
func (s *Selection) Describe(n *note.Notes) {
	defer func() { *n = append(*n, s.remarks...) }()
	if s.IsPlain() {
		return
	}
	name, estimate := "the row number", "the midpoint of the limits"
	if s.Name != nil {
		name = "column " + s.Name.String()
	}
	if s.Estimate != nil {
		estimate = "column " + s.Estimate.String()
	} else if s.Form == FromCounts {
		estimate = fmt.Sprintf("%s / %s", s.First, s.Second)
	}
	var se string
	switch s.Form {
	case FromSE:
		se = fmt.Sprintf("column %s", s.First)
	case FromMargin:
		se = fmt.Sprintf("the margin or interval in column %s", s.First)
	case FromLimits:
		se = fmt.Sprintf("the limits %s and %s", s.First, s.Second)
	case FromVariance:
		se = fmt.Sprintf("the variance %s", s.First)
	case FromRelative:
		se = fmt.Sprintf("column %s, in percent of the estimate", s.First)
	case FromSD:
		se = fmt.Sprintf("the standard deviation %s", s.First)
	case FromCounts:
		se = fmt.Sprintf("the binomial with %s trials", s.Second)
	case FromSigma:
		se = "--sigma"
	}
	if s.Second != nil && (s.Form == FromSD || s.Form == FromVariance) {
		se += fmt.Sprintf(" and the sample size %s", s.Second)
	}
	n.Add("name from %s, estimate from %s, se from %s", name, estimate, se)
}

// classify corrects the roles of the labels whose meaning depends on the others.
func (s *Selection) classify() {
	sampled, grouped := s.HasLabel("Rhat") || s.HasLabel("n_eff"), s.HasLabel("group")
	for _, c := range s.Columns {
		switch {
		// A sampler's se_mean is its Monte Carlo error, far below the estimate's own.
		case table.SameLabel(c.Label, "se_mean") && sampled, table.SameLabel(c.Label, "Naive SE"), table.SameLabel(c.Label, "Time-series SE"):
			c.Role = heading.Aside
		// A tidy table of random effects names the factor under "group".
		case table.SameLabel(c.Label, "level") && grouped:
			c.Role = heading.Name
		}
	}
}

// Uses lists the chosen columns.
func (s *Selection) Uses() []table.Use {
	roles := [...][2]string{FromSE: {"se"}, FromMargin: {"margin"}, FromLimits: {"lower", "upper"}, FromVariance: {"variance", "sample-size"},
		FromRelative: {"rse"}, FromSD: {"sd", "sample-size"}, FromCounts: {"events", "trials"}, FromSigma: {}}[s.Form]
	uses := []table.Use{{Role: "name", Column: s.Name}, {Role: "estimate", Column: s.Estimate}, {Role: roles[0], Column: s.First}, {Role: roles[1], Column: s.Second}}
	return slices.DeleteFunc(uses, func(u table.Use) bool { return u.Column == nil })
}
