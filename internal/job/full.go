package job

import (
	"context"
	"slices"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/full"
	"github.com/rankspan/rankspan/internal/method/ordered"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Limits on the units of method Full. Where q is not concave, the ordered answer that
// a budgeted run starts from takes cubic time.
const (
	MaxFullUnits           = 100_000
	MaxFullUnitsNotConcave = 2_000
)

// Large reports whether the plan runs Full on more units than a reader of format 1 takes.
func (p *Plan) Large() bool {
	const mostInFormat1 = 10_000
	return p.Table.Len() > mostInFormat1 && (p.Spec.Method == Full || p.Spec.Study != nil && slices.Contains(p.Spec.Study.Methods, Full))
}

// fullMethod solves the full space. An index is one end of one interval.
type fullMethod struct{}

func (fullMethod) plan(p *Plan) (Shape, error) {
	n := p.sample.Len()
	if n > MaxFullUnitsNotConcave && !p.Critical.Concave() {
		return Shape{}, fault.Invalidf("at alpha %v the critical values are not concave, so method full takes at most %d units; "+
			"the table has %d. Use an alpha of at most 0.21, or --method stepdown", p.Spec.Alpha, MaxFullUnitsNotConcave, n)
	}
	return Shape{Size: 2 * uint64(n), Measure: Ends}, nil
}

// open starts every search from the ordered answer, where that is quick. Its witnesses close
// the ends that are dearest to search: those of units that cannot be told apart, or tie.
func (fullMethod) open(ctx context.Context, p *Plan, threads int) (runFunc, error) {
	solver, err := full.New(ctx, p.sample, p.Critical)
	if err != nil {
		return nil, err
	}
	var runs merge.Bounds
	if p.Critical.Concave() {
		if runs, err = ordered.Solve(ctx, p.sample, p.Critical, threads); err != nil {
			return nil, err
		}
	}
	return func(ctx context.Context, s Shard) (found Partial, end uint64, err error) {
		inner := s.Known.Inner.Clone()
		inner.Widen(runs)
		search := solver.NewSearch(inner, s.Known.Outer)
		for end = s.Start; end < s.End && search.Settle(ctx, int(end)); {
			if end++; s.yielded() {
				break
			}
		}
		found.Inner, found.Outer = search.Bounds()
		return found, end, nil
	}, nil
}

// finish gives the ends that a budget or the cap on memory left open the ordered answer from
// within and the survey from without, so that even the least budget buys useful intervals.
func (fullMethod) finish(ctx context.Context, p *Plan, f merged, r *Result) error {
	bounds := f.Partial.Clone()
	if bounds.Inner.Len() == 0 || !bounds.Inner.Contains(bounds.Outer) {
		runs, err := ordered.Solve(ctx, p.sample, p.Critical, f.threads)
		if err != nil {
			return err
		}
		survey, err := full.Survey(ctx, p.sample, p.Critical)
		if err != nil {
			return err
		}
		bounds.Inner.Widen(runs)
		bounds.Outer.Narrow(survey)
	}
	return p.setBracketed(r, bounds.Inner, bounds.Outer)
}
