package decide

import (
	"context"
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/pkg/merge"
)

// Comparisons is a procedure's decisions. It holds only the thresholds, and tests
// a pair when asked. Units are rows, and above means a larger value. It is immutable.
type Comparisons struct {
	tests    *tests
	asked    family
	marginal bool
	cuts     []cut
}

// NewComparisons takes the thresholds that Problem.Finish found for this table and question.
func NewComparisons(t Table, q Question, thresholds []Threshold) (*Comparisons, error) {
	n := len(t.Estimates)
	if err := t.Evidence.Check(n); err != nil {
		return nil, err
	}
	asked, err := newFamily(n, q)
	if err != nil {
		return nil, err
	}
	families := 1
	if q.Marginal {
		families = n
	}
	if len(thresholds) != families || slices.ContainsFunc(thresholds, Threshold.unsound) {
		return nil, fmt.Errorf("the result's %d thresholds do not fit its %d families", len(thresholds), families)
	}
	c := &Comparisons{newTests(t), asked, q.Marginal, make([]cut, families)}
	for k, threshold := range thresholds {
		c.cuts[k] = newCut(threshold)
	}
	return c, nil
}

func (c *Comparisons) cut(row int) *cut {
	if c.marginal {
		return &c.cuts[row]
	}
	return &c.cuts[0]
}

// Threshold is the one behind the unit's interval.
func (c *Comparisons) Threshold(unit int) Threshold { return c.cut(unit).Threshold }

// Of returns the decisions about another unit that the unit's own interval rests on.
func (c *Comparisons) Of(unit, other int) (above, below bool) {
	if unit == other || !c.asked.has(unit) {
		return false, false
	}
	return c.asked.claims != Below && c.tests.decides(unit, other, c.cut(unit)),
		c.asked.claims != Above && c.tests.decides(other, unit, c.cut(unit))
}

// Above reports whether i is decided above j. Where the families of both units hold the claim, both must decide it.
func (c *Comparisons) Above(i, j int) bool {
	if i == j || !c.asked.holds(i, j) {
		return false
	}
	if !c.marginal {
		return c.tests.decides(i, j, c.cut(i))
	}
	return (c.asked.claims == Below || !c.asked.has(i) || c.tests.decides(i, j, c.cut(i))) &&
		(c.asked.claims == Above || !c.asked.has(j) || c.tests.decides(i, j, c.cut(j)))
}

// Pair is the test of the claim that one unit is above another.
type Pair struct {
	Difference, SE float64
	Statistic      float64 // their ratio: 0 for equal estimates, and otherwise infinite over an se of 0
	DF             float64 // 0 unless the statistic is Student's
	P              float64 // one-sided, and not adjusted
}

// Pair tests whether i is above j.
func (c *Comparisons) Pair(i, j int) Pair {
	if i == j {
		return Pair{P: 1}
	}
	t := c.tests
	return Pair{t.Estimates[i] - t.Estimates[j], t.se(i, j), t.statistic(i, j), t.df(i, j), t.p(i, j)}
}

// Intervals is the ascending ranks, by row. An end that was not asked about is 1 or n.
func (c *Comparisons) Intervals(ctx context.Context, threads int) (merge.Bounds, error) {
	t, f := c.tests, &c.asked
	bounds := merge.All(t.n)
	if !c.marginal && t.banded(f) {
		both, err := t.bandedBounds(ctx, c.cuts[0].Critical, threads)
		if f.claims != Below {
			bounds.Lower = both.Lower
		}
		if f.claims != Above {
			bounds.Upper = both.Upper
		}
		return bounds, err
	}
	counter := newCounter(t)
	for _, i := range f.members {
		if ctx.Err() != nil {
			return merge.Bounds{}, ctx.Err()
		}
		if f.claims != Below {
			bounds.Lower[i] += int32(counter.under(i, counter.all, c.cut(i)))
		}
		if f.claims != Above {
			bounds.Upper[i] -= int32(counter.over(i, counter.all, c.cut(i)))
		}
	}
	return bounds, nil
}
