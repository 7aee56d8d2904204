package role

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/table"
)

// classify corrects the roles of the labels whose meaning depends on the other columns, or on the numbers.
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
		// In "mean_sd, mean_n" the n is no mean.
		case c.Role == heading.Estimate && c.Mentions("n") && c.Fractions == 0 && c.At > 0 && s.Columns[c.At-1].Role == heading.SD:
			c.Role = heading.Size
		// A benchmark's n is the size of its problem.
		case c.Role == heading.Size && hasParameterPrefix(c):
			c.Role = heading.Aside
		// An interval is no estimate.
		case c.Role == heading.Estimate && c.Values == 0 && c.Spreads[number.Limits] > c.Texts:
			if c.Role = heading.Unknown; strings.Contains(strings.ToLower(c.Label), "conf") {
				c.Role = heading.Margin
			}
		// "Solved (%)" counts nothing, nor does a 71.4 out of --n.
		case c.Role == heading.Events && (c.Percent || s.Options.N != nil && c.Fractions > 0):
			c.Role = heading.Unknown
		}
	}
	s.readUnits()
	s.findErrors()
	s.findQuantiles()
	s.findSides()
	s.pairLimits()
	s.dropFunnels()
}

// readUnits decides which columns of cells such as 11.2 ms hold numbers. The others,
// such as a dose, may be names.
func (s *Selection) readUnits() {
	plain := slices.ContainsFunc(s.Columns, func(c *table.Column) bool {
		return isMeasure(c) && c.Fractions > 0 || c.Role == heading.Estimate && c.HasValues()
	})
	var next *table.Column
	for _, c := range slices.Backward(s.Columns) {
		uncertain := next != nil && next.HasNumbers() && (next.Role.IsUncertainty() || isBareError(next))
		switch {
		case 2*c.Measured <= c.Values+c.Texts || slices.Contains(s.Names, c):
		case c == s.Estimate || c == s.First || c == s.Second, c.Role == heading.Estimate || c.Role.IsUncertainty() || isBareError(c):
			s.ReadUnits(c)
		case c.At > 0 && (c.Role == heading.Unknown || c.Mentions("time")) && (uncertain || !plain):
			s.ReadUnits(c)
			c.Role = heading.Unknown
		}
		next = c
	}
}

// unitColumn finds the column that gives each row's unit of measure, such as ns/op.
func (s *Selection) unitColumn() *table.Column {
	measured := cmp.Or(s.Estimate, s.First)
	if measured == nil || s.Form == FromCounts || s.Form == FromRatio {
		return nil
	}
	found := s.Filter(func(c *table.Column) bool {
		if c.At == 0 || !c.Mentions("unit", "units") || slices.Contains(s.Names, c) {
			return false
		}
		texts := s.Texts(c)
		units := len(slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return !number.IsUnit(text) }))
		return units > 0 && (units == len(texts) || 2*units > len(texts) && 2*s.Distinct(c) <= len(texts))
	})
	if len(found) == 0 {
		return nil
	}
	// Among several, each follows its own measure.
	return found[max(0, slices.IndexFunc(found, func(c *table.Column) bool { return c.At > measured.At }))]
}

// isMeasure reports whether a column holds numbers that could be ranked.
func isMeasure(c *table.Column) bool {
	return c.HasValues() && !c.Role.IsUncertainty() && c.Role != heading.Aside && c.Role != heading.Size && c.Role != heading.Code
}

// isFraction reports whether a column holds events out of trials, such as 357/500.
func isFraction(c *table.Column) bool { return 2*c.Ratios > c.Values+c.Texts }

// isBareError recognises a label such as "Error" or "Score error", which says neither se nor margin.
func isBareError(c *table.Column) bool {
	return !c.Role.IsUncertainty() && slices.Contains([]string{"error", "err", "uncertainty", "unc"}, c.Topic[strings.LastIndexByte(c.Topic, ' ')+1:])
}

// findErrors sets aside the columns such as "Error" that follow a measure, say nothing
// that its label does not, and have no uncertainty of their own.
func (s *Selection) findErrors() {
	for at, c := range s.Columns {
		if at == 0 || c == s.Estimate || !c.HasValues() || !isBareError(c) {
			continue
		}
		before, rest := s.Columns[at-1], c.Heading
		rest.Topic = c.Topic[:max(0, strings.LastIndexByte(c.Topic, ' '))]
		hasOwn := func(u *table.Column) bool {
			return u.Role.IsUncertainty() && (u.At == at+1 && u.Role != heading.SD || u.Topic == c.Topic)
		}
		// An accuracy and its error add up to all.
		isRest := func(x ...float64) bool { return math.Abs(x[0]+x[1]-1) < 0.002 || math.Abs(x[0]+x[1]-100) < 0.2 }
		if isMeasure(before) && !s.IsIndex(before) && rest.Kin(before.Heading) >= heading.Generic && !slices.ContainsFunc(s.Columns, hasOwn) &&
			!mostly(isRest, s.Numbers(before), s.Numbers(c)) {
			c.Role, c.Hint, s.errors[c] = heading.Aside, "a margin or a standard error", true
		}
	}
}
