package role

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/table"
)

// IsPlain reports whether the header is name,estimate,se, which needs no comment.
func (s *Selection) IsPlain() bool {
	return s.Form == FromSE && len(s.Names) == 1 && s.Estimate != nil &&
		table.SameLabel(s.Names[0].Label, "name") && table.SameLabel(s.Estimate.Label, "estimate") && table.SameLabel(s.First.Label, "se")
}

// IsFraction reports whether one column holds both the events and the trials.
func (s *Selection) IsFraction() bool {
	return s.Form == FromCounts && s.First != nil && s.First == s.Second
}

// Describe says which columns are used.
func (s *Selection) Describe(n *note.Notes) {
	if !s.IsPlain() {
		n.Add("name from %s, estimate from %s, se from %s", s.describeName(), s.describeEstimate(), s.describeSE())
	}
	for _, p := range s.funnels {
		n.Add("columns %s and %s are a funnel plot's limits, and no confidence interval", p.lower, p.upper)
	}
	*n = append(*n, s.remarks...)
}

func (s *Selection) describeName() string {
	switch len(s.Names) {
	case 0:
		return "the row number"
	case 1:
		return "column " + s.Names[0].String()
	}
	return "columns " + note.List(len(s.Names), len(s.Names), func(k int) string { return s.Names[k].String() })
}

func (s *Selection) describeEstimate() string {
	switch {
	case s.Estimate != nil:
		return "column " + s.Estimate.String()
	case s.IsFraction():
		return "the fractions in column " + s.First.String()
	case s.Form == FromCounts || s.Form == FromRatio:
		return fmt.Sprintf("%s / %s", s.First, s.describeSize())
	}
	return "the midpoint of the limits"
}

func (s *Selection) describeSize() string {
	if s.Options.N != nil {
		return strconv.Itoa(*s.Options.N)
	}
	return s.Second.String()
}

func (s *Selection) describeSE() string {
	switch s.Form {
	case FromSE:
		return fmt.Sprintf("column %s", s.First)
	case FromMargin:
		return fmt.Sprintf("the margin or interval in column %s", s.First)
	case FromLimits:
		return fmt.Sprintf("the limits %s and %s", s.First, s.Second)
	case FromVariance:
		if s.Second == nil && s.Options.N == nil {
			return fmt.Sprintf("the variance %s", s.First)
		}
		return fmt.Sprintf("the variance %s and the sample size %s", s.First, s.describeSize())
	case FromRelative:
		return fmt.Sprintf("column %s, in percent of the estimate", s.First)
	case FromSD:
		return fmt.Sprintf("the standard deviation %s and the sample size %s", s.First, s.describeSize())
	case FromCounts:
		if s.IsFraction() {
			return "the binomial"
		}
		return fmt.Sprintf("the binomial with %s trials", s.describeSize())
	case FromRatio:
		return fmt.Sprintf("the Poisson count %s over %s", s.First, s.Second)
	}
	if s.Options.Covariance {
		return "the covariance"
	}
	return "--sigma"
}

// Uses lists the chosen columns.
func (s *Selection) Uses() []table.Use {
	var uses []table.Use
	for _, c := range s.Names {
		uses = append(uses, table.Use{Role: "name", Column: c})
	}
	roles := forms[s.Form].roles
	uses = append(uses, table.Use{Role: "estimate", Column: s.Estimate}, table.Use{Role: roles[0], Column: s.First})
	if !s.IsFraction() {
		uses = append(uses, table.Use{Role: roles[1], Column: s.Second})
	}
	return slices.DeleteFunc(uses, func(u table.Use) bool { return u.Column == nil })
}
