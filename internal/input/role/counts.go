package role

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/table"
)

// hasCounts reports whether events and trials are there to give both numbers.
func (s *Selection) hasCounts() bool {
	return (!s.isFormGiven() && !s.Options.Covariance || s.Form == FromCounts) && len(s.withRole(heading.Events)) > 0 &&
		(s.Second != nil || s.Options.N != nil || len(s.withRole(heading.Size)) > 0)
}

// ratioColumns lists the columns that could hold observed counts, and expected ones.
func (s *Selection) ratioColumns() (observed, expected []*table.Column) {
	isObserved := func(c *table.Column) bool {
		return c.Mentions("observed", "obs", "actual") || table.SameLabel(c.Label, "O")
	}
	isExpected := func(c *table.Column) bool { return c.Mentions("expected", "exp") || table.SameLabel(c.Label, "E") }
	isCount := func(c *table.Column) bool {
		return c.HasValues() && !c.Percent && !c.Role.IsUncertainty() && c.Role != heading.Estimate && c.Role != heading.Aside
	}
	expected = s.Filter(func(c *table.Column) bool { return isCount(c) && isExpected(c) && !isObserved(c) })
	if len(expected) == 0 && s.Options.Expected == "" {
		return nil, nil
	}
	observed = s.Filter(func(c *table.Column) bool { return isCount(c) && isObserved(c) && !isExpected(c) && s.isWhole(c) })
	if len(observed) == 0 && (s.Form == FromRatio || !s.hasCounts()) {
		observed = s.Filter(func(c *table.Column) bool {
			return isCount(c) && c.Role == heading.Events && !isExpected(c) && s.isWhole(c)
		})
	}
	return observed, expected
}

func (s *Selection) isWhole(c *table.Column) bool {
	return !slices.ContainsFunc(finite(s.Numbers(c)), func(x float64) bool { return x != math.Trunc(x) })
}

// chooseQuotient takes observed over expected counts, or cells such as 357/500, where
// the table has no other uncertainty and any estimate in it is that quotient.
func (s *Selection) chooseQuotient() (done bool, err error) {
	if c := cmp.Or(s.Estimate, s.First); c != nil && isFraction(c) && s.Second == nil && (!s.isFormGiven() || s.Form == FromCounts) {
		s.Form, s.Estimate, s.First, s.Second = FromCounts, nil, c, c
		return true, nil
	}
	if s.Form == FromRatio {
		return true, s.completeRatio()
	}
	if s.isFormGiven() || s.isSized() || s.Options.Covariance || s.hasUncertainty() {
		return false, nil
	}
	estimates := s.withRole(heading.Estimate)
	if s.Estimate != nil {
		estimates = []*table.Column{s.Estimate}
	}
	isShown := func(exact []float64) bool {
		return len(estimates) == 0 || slices.ContainsFunc(estimates, func(c *table.Column) bool {
			_, ok := scaleOf(s.Numbers(c), exact)
			return ok
		})
	}
	if observed, expected := s.ratioColumns(); len(observed) > 0 && len(expected) > 0 && isShown(each(quotient, s.Numbers(observed[0]), s.Numbers(expected[0]))) {
		s.Form = FromRatio
		return true, s.completeRatio()
	}
	fractions := slices.DeleteFunc(s.fractions(), func(c *table.Column) bool { return !isShown(s.shares(c)) })
	if len(fractions) == 0 || s.Estimate != nil || s.hasCounts() {
		return false, nil
	}
	s.Form = FromCounts
	s.First, err = s.Single(fractions, "the estimate", "--estimate")
	s.Second = s.First
	return true, err
}

// hasUncertainty reports whether a column states one, for the estimate if that is known.
func (s *Selection) hasUncertainty() bool {
	if s.Estimate != nil {
		return s.Estimate.IsCompound() || slices.ContainsFunc(formLabels, func(f formLabel) bool { return s.offers(f) && s.candidates(f.roles...)[0].HasNumbers() })
	}
	return slices.ContainsFunc(s.Columns, func(c *table.Column) bool { return c.IsCompound() || c.Role.IsUncertainty() && c.HasNumbers() })
}

// fractions lists the columns of cells such as 357/500 that are no names or ranks.
func (s *Selection) fractions() []*table.Column {
	return s.Filter(func(c *table.Column) bool {
		return s.isFree(c) && isFraction(c) && (c.At > 0 || !slices.ContainsFunc(s.Columns, isMeasure)) && c.Role != heading.Name && c.Role != heading.Code && c.Role != heading.Aside
	})
}

// shares is the events over the trials in a column of fractions.
func (s *Selection) shares(c *table.Column) []float64 {
	shares := make([]float64, len(s.Sample))
	for k, row := range s.Sample {
		shares[k] = math.NaN()
		if events, trials, ok := number.ParseFraction(table.CellAt(row.Cells, c.At).Text); ok {
			shares[k] = events / trials
		}
	}
	return shares
}

// completeRatio finds the counts that no flag gave, and the scale of an estimate that one did.
func (s *Selection) completeRatio() (err error) {
	observed, expected := s.ratioColumns()
	if s.First == nil && len(observed) > 0 {
		s.First, err = s.Single(observed, "the observed count", "--observed")
	}
	if s.Second == nil && len(expected) > 0 && err == nil {
		s.Second, err = s.Single(expected, "the expected count", "--expected")
	}
	if err != nil {
		return err
	}
	if s.First == nil || s.Second == nil {
		return fmt.Errorf("give both --observed and --expected; %s", s.Listing())
	}
	s.RatioScale = 1
	if s.Estimate != nil {
		var ok bool
		if s.RatioScale, ok = scaleOf(s.Numbers(s.Estimate), each(quotient, s.Numbers(s.First), s.Numbers(s.Second))); !ok {
			return fmt.Errorf("column %s is not %s over %s; leave out --estimate to rank that ratio", s.Estimate, s.First, s.Second)
		}
	}
	return nil
}

// checkSize refuses a column that is no sample size. A number that was meant for --n finds one by its position.
func (s *Selection) checkSize() error {
	c, given := s.Second, cmp.Or(s.Options.SampleSize, s.Options.Trials)
	if c == nil || c == s.First || !s.Form.takesSize() {
		return nil
	}
	advice := "for one sample size in all rows, give --n N"
	byPosition := table.IsPosition(given) && c.Label != given
	if byPosition {
		advice = "for a sample size of " + given + " in all rows, give --n " + given
	}
	for k, x := range s.Numbers(c) {
		if x != math.Trunc(x) && !math.IsNaN(x) && !IsEffectiveSize(c) && !looksGrouped(table.CellAt(s.Sample[k].Cells, c.At)) {
			return fmt.Errorf("row %d, column %s: %v is not a whole number, so it is no sample size; %s", s.Sample[k].Number, c, x, advice)
		}
	}
	switch {
	case byPosition && !c.HasValues() && c.Texts > 0:
		return fmt.Errorf("column %s holds no numbers; %s", c, advice)
	case byPosition && s.Labelled && c.Role != heading.Size:
		s.remarks.Warn("the sample size is read from column %s, %s; %s", given, c, advice)
	}
	return nil
}

// looksGrouped reports whether a cell such as 1.250 is whole if its mark groups thousands.
func looksGrouped(cell grid.Cell) bool { return table.Parse(cell).Value.Doubt != number.NoMark }

// IsEffectiveSize reports whether a column holds an effective sample size, which need not be whole.
func IsEffectiveSize(c *table.Column) bool { return c.Mentions("eff", "effective", "neff", "ess") }
