// Package role decides which columns of a table hold the names, the estimates and
// their uncertainty.
//
// A form is a way to state the uncertainty, such as an se or a pair of limits. A
// column is free until it has a role or --where holds it at one value. A compound
// cell holds both an estimate and its uncertainty. A measure is a column that could be
// ranked, and it owns the uncertainty that belongs to it. A pair is a lower limit and its
// upper one; a funnel is a pair that lies around a target, and not around each estimate.
//
// Labels propose a reading, and the numbers of the table's sample test it.
package role

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/table"
)

// Selection is the columns to read.
type Selection struct {
	*table.Table
	Options Options

	Names    []*table.Column // to be joined; none names the units by their rows
	Estimate *table.Column   // nil where limits or counts give the estimate
	Form     Form
	// First and Second hold the uncertainty: lower and upper, sd or variance and
	// sample size, events and trials, or observed and expected. The other forms need only First, which may
	// be the estimate's own column, and one sigma needs neither.
	First, Second *table.Column

	RatioScale float64       // the estimate over the ratio: 1, or such as 100
	Unit       *table.Column // gives each row's unit of measure; may be nil
	Parent     *table.Column // gives each row's larger area; may be nil

	doubts         map[*table.Column]doubt
	errors         map[*table.Column]bool // see findErrors
	pairs, funnels []*pair
	pairOf         map[*table.Column]*pair
	measures       []*table.Column // those that own an uncertainty
	remarks        note.Notes      // given only if this selection is used
}

// Select gives the columns their roles.
func Select(t *table.Table, o Options) (*Selection, error) {
	s := &Selection{Table: t, Options: o, doubts: map[*table.Column]doubt{}, errors: map[*table.Column]bool{}, pairOf: map[*table.Column]*pair{}}
	if err := s.applyFlags(); err != nil {
		return nil, err
	}
	s.classify()
	s.findMeasures()
	for _, step := range []func() error{s.chooseNumbers, s.check, s.checkLimits, s.checkSize, s.checkSE} {
		if err := step(); err != nil && t.HasLabel("Label (Grouping)") && o.Estimate == "" {
			return nil, fmt.Errorf("%w; to rank areas, take the ZIP download of data.census.gov, which has a row for each", err)
		} else if err != nil {
			return nil, err
		}
	}
	if s.Unit = s.unitColumn(); len(s.Names) == 0 {
		s.chooseNames()
	}
	s.Parent = s.parentColumn()
	return s, nil
}

// chooseNumbers finds the estimate and its uncertainty.
func (s *Selection) chooseNumbers() error {
	if done, err := s.chooseQuotient(); done {
		return err
	}
	if !s.Labelled {
		return s.chooseByPosition()
	}
	if err := s.chooseEstimate(); err != nil {
		return err
	}
	return s.chooseUncertainty()
}

func (s *Selection) applyFlags() (err error) {
	o := s.Options
	if s.Names, err = s.FindAll("--name", o.Names); err != nil {
		return err
	}
	for _, f := range []struct {
		flag, label string
		to          **table.Column
	}{
		{"--estimate", o.Estimate, &s.Estimate},
		{"--se", o.SE, &s.First}, {"--rse", o.RelativeSE, &s.First}, {"--margin", o.Margin, &s.First},
		{"--sd", o.SD, &s.First}, {"--variance", o.Variance, &s.First}, {"--sample-size", o.SampleSize, &s.Second},
		{"--lower", o.Lower, &s.First}, {"--upper", o.Upper, &s.Second},
		{"--events", o.Events, &s.First}, {"--trials", o.Trials, &s.Second},
		{"--observed", o.Observed, &s.First}, {"--expected", o.Expected, &s.Second},
	} {
		if f.label == "" {
			continue
		}
		if *f.to, err = s.Find(f.flag, f.label); err != nil {
			if f.to == &s.Second && (o.SampleSize != "" || o.Trials != "") && table.IsPosition(f.label) {
				return fmt.Errorf("%w; for a sample size of %s in all rows, give --n %[2]s", err, f.label)
			}
			return err
		}
	}
	if asked := o.forms(); len(asked) > 0 {
		s.Form = asked[0]
	}
	return nil
}

func (s *Selection) isFormGiven() bool { return len(s.Options.forms()) > 0 }

// isFree reports whether a column is neither chosen nor held constant by --where.
func (s *Selection) isFree(c *table.Column) bool {
	return !slices.Contains(s.Names, c) && c != s.Estimate && c != s.First && c != s.Second &&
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
	if s.Options.Covariance && !s.isFormGiven() && len(free) == len(open) {
		s.leaveToCovariance()
	}
	proportions := s.Options.N != nil && !s.isFormGiven()
	if proportions {
		s.Form = FromCounts
	} else if !s.isFormGiven() {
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
	if !s.isFormGiven() && !proportions {
		s.remarks.Warn("found no header, so column %s is taken for a standard error", s.First)
	}
	return nil
}

// check refuses a selection that lacks a column, or that has one twice.
func (s *Selection) check() error {
	o := s.Options
	unsized, isInterval := s.Second == nil && o.N == nil, s.Form == FromLimits || s.Form == FromMargin
	switch {
	case s.Estimate == nil && s.Form != FromCounts && s.Form != FromLimits && s.Form != FromRatio:
		return s.errNoEstimate()
	case s.Form == FromLimits && (s.First == nil || s.Second == nil):
		return fmt.Errorf("found only one confidence limit; give both --lower and --upper; %s", s.Listing())
	case s.Form == FromCounts && (unsized || s.First == nil && s.Estimate == nil):
		return fmt.Errorf("give --events, and --trials or --n; %s", s.Listing())
	case s.Form == FromSD && unsized:
		return fmt.Errorf("column %s is a standard deviation, which needs a sample size: give --sample-size COLUMN, or --n N for one in all rows, or --se %s if it is already the estimate's standard error", s.First, s.Ref(s.First))
	case o.N != nil && (!s.Form.takesSize() || s.IsFraction()):
		return fmt.Errorf("--n has no use, as column %s gives the uncertainty by itself", s.First)
	case o.LogScale && !isInterval && s.Form != FromRatio:
		return errors.New("--log-scale needs confidence limits: give --lower and --upper, or --margin")
	case o.Level != nil && !isInterval:
		return fmt.Errorf("--level applies to a margin or to limits, but the uncertainty is read as for %s; give --margin, or --lower and --upper", s.Form.flags())
	case s.Second != nil && (s.Second == s.First && (s.Form != FromCounts || !isFraction(s.First)) || s.Second == s.Estimate):
		if given := cmp.Or(o.SampleSize, o.Trials); table.IsPosition(given) {
			return fmt.Errorf("column %s is chosen twice; for a sample size of %s in all rows, give --n %[2]s", s.Second, given)
		}
		return fmt.Errorf("column %s is chosen twice", s.Second)
	case s.First != nil && s.First == s.Estimate && (s.First.Compounds == 0 || s.Form == FromLimits):
		return fmt.Errorf("column %s is chosen twice", s.First)
	}
	return nil
}

func (s *Selection) errNoEstimate() error {
	return fmt.Errorf("found no column of estimates; choose one with --estimate; %s", s.Listing())
}
