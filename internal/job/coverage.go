package job

import (
	"context"
	"fmt"
)

// Unasked, the coverage check draws at most so many units in all its tables, which takes under
// a second. Fewer tables than the least would show nothing.
const (
	autoCoverageUnits = 400_000
	leastAutoCoverage = 10
)

// coverageDraws resolves AutoCoverage.
func (p *Plan) coverageDraws() int {
	if p.Spec.CoverageDraws != AutoCoverage {
		return p.Spec.CoverageDraws
	}
	draws := min(DefaultCoverageDraws, autoCoverageUnits/p.sample.Len())
	if !p.Spec.Method.Has(TakesCheck) || draws < leastAutoCoverage || !p.Critical.Concave() {
		return 0
	}
	return draws
}

// checkedMethod adds the coverage check to a job. After the job's own indexes
// comes one for each simulated table, and after its counters one for the tables covered.
type checkedMethod struct {
	own *Plan // the job without the check
}

func newCheckedMethod(p *Plan) (checkedMethod, error) {
	own := *p
	own.Spec.CoverageDraws = 0
	return checkedMethod{&own}, own.number(p.Basis)
}

func (m checkedMethod) plan(p *Plan) (Shape, error) {
	if _, err := p.sibling(p.trialSpec(p.Spec.Method), p.Table); err != nil {
		return Shape{}, fmt.Errorf("the coverage check cannot run: %w", err)
	}
	s := m.own.Shape
	s.Size += uint64(p.Spec.CoverageDraws)
	s.Counters++
	if s.Measure != Steps {
		s.Uncounted = uint64(p.Spec.CoverageDraws)
	}
	return s, nil
}

func (m checkedMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	own, size := NewRunner(m.own), m.own.Shape.Size
	trials, specs := newTrials(p), []Spec{p.trialSpec(p.Spec.Method)}
	return func(ctx context.Context, s Shard) (Partial, uint64, error) {
		var found Partial
		counts := make([]uint64, p.Shape.Counters)
		if s.Start < size {
			part := s
			part.End, part.Known.Counts = min(s.End, size), nil
			report, err := own.Run(ctx, part)
			copy(counts, report.Counts)
			found = report.Partial
			found.Counts = counts
			if err != nil || report.Done.End < size || s.End == size || s.yielded() {
				return found, report.Done.End, err
			}
		}
		found.Counts = counts
		s.Range = Range{max(s.Start, size) - size, s.End - size}
		end, err := trials.run(ctx, s, specs, func(_ int, o outcome) {
			if o.covered {
				counts[len(counts)-1]++
			}
		})
		return found, size + end, err
	}, nil
}

func (m checkedMethod) finish(ctx context.Context, p *Plan, f merged, r *Result) error {
	counters := m.own.Shape.Counters
	own := &Fold{Done: Ranges{m.own.Shape.Whole()}, Partial: f.Partial}
	own.Counts = f.Counts[:min(len(f.Counts), counters)]
	covered := f.Count(counters)
	if covered > uint64(p.Spec.CoverageDraws) {
		return fmt.Errorf("the job's reports cover %d of %d tables", covered, p.Spec.CoverageDraws)
	}
	r.Coverage = &Coverage{Draws: p.Spec.CoverageDraws, Covered: int(covered)}
	return m.own.method.finish(ctx, m.own, merged{own, f.threads}, r)
}
