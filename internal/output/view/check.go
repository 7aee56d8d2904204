package view

import (
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
)

// Outline is what options are checked against. It is known before a job runs.
type Outline struct {
	names            [][]string // of each ranking's rows
	ranked, reported int        // the most in one ranking
	marginal         bool
}

func (o *Outline) add(names []string, ranked int, marginal bool) {
	o.names, o.ranked, o.reported, o.marginal = append(o.names, names), max(o.ranked, ranked), max(o.reported, len(names)), o.marginal || marginal
}

// Check refuses options that do not suit a result.
func (o Options) Check(of Outline) error {
	switch {
	case o.Top < 0:
		return fault.Invalidf("top must not be negative; got %d", o.Top)
	case o.Top > of.ranked:
		return fault.Invalidf("top is %d, but the table has only %d units", o.Top, of.ranked)
	case (o.Tiers || o.Letters) && of.marginal:
		return fault.Invalidf("tiers and letters need comparisons that hold together, and those of --marginal do not")
	case o.Letters && of.reported > MaxLettered:
		return fault.Invalidf("--letters takes at most %s units, and there are %s; --tiers takes any number", text.Count(MaxLettered), text.Count(of.reported))
	}
	for _, name := range o.Highlight {
		same := func(other string) bool { return SameName(name, other) }
		if !slices.ContainsFunc(of.names, func(names []string) bool { return slices.ContainsFunc(names, same) }) {
			return fault.Invalidf("--highlight: %w", NoSuchUnit(slices.Concat(of.names...), name))
		}
	}
	return nil
}

// Check refuses facts that no job could have found, as in a file that was edited.
func (f *Facts) Check() error {
	c, rule := f.Coverage, f.Decisions.Rule
	switch {
	case f.Len() == 0 || f.Len() > f.N || f.N > job.MaxUnits || f.Len() < f.N && len(f.Only) == 0:
		return fmt.Errorf("it has %d units, and its n is %d", f.Len(), f.N)
	case !(f.Alpha > 0 && f.Alpha < 1):
		return fmt.Errorf("its alpha is %v", f.Alpha)
	case !slices.Contains(job.Algorithms(), f.Algorithm):
		return fmt.Errorf("its algorithm is %q", f.Algorithm)
	case !slices.Contains([]job.Side{job.BothSides, job.LowerSide, job.UpperSide}, f.Side):
		return fmt.Errorf("its side is %q", f.Side)
	case !slices.Contains([]Promise{Proved, Approximate, NoPromise}, f.Promise) || (f.Promise == NoPromise) == f.Method.Guaranteed():
		return fmt.Errorf("its promise is %q, for method %s", f.Promise, f.Method)
	case f.Fallback != "" && !f.Fallback.Has(job.GivesIntervals):
		return fmt.Errorf("its fallback is %q", f.Fallback)
	case !slices.Contains([]Rule{NoRule, Apart, ByThreshold, Listed}, rule) || (rule == NoRule) != f.Marginal || f.Decisions.Critical < 0:
		return fmt.Errorf("its decisions, with the rule %q, do not suit it", rule)
	case c != nil && (c.Draws < 1 || c.Covered < 0 || c.Covered > c.Draws):
		return fmt.Errorf("its check covered %d of %d tables", c.Covered, c.Draws)
	case f.Certificate != nil:
		if err := f.Certificate.Check(f.SEs, f.Alpha); err != nil {
			return err
		}
	}
	for row, rank := range f.Rank {
		lower, upper := f.Intervals.Lower[row], f.Intervals.Upper[row]
		switch {
		case rank < 1 || int(rank) > f.N || lower < 1 || lower > upper || int(upper) > f.N:
			return fmt.Errorf("unit %d has the rank %d and the interval %d to %d, among %d", row+1, rank, lower, upper, f.N)
		case f.HasInner() && (f.Inner.Lower[row] < lower || f.Inner.Lower[row] > f.Inner.Upper[row] || f.Inner.Upper[row] > upper):
			return fmt.Errorf("the inner interval of unit %d is not within its outer one", row+1)
		case f.SEs[row] < 0:
			return fmt.Errorf("unit %d has the se %v", row+1, f.SEs[row])
		}
	}
	return nil
}
