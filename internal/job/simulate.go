package job

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/base/fault"
)

// Study asks how some methods do on tables drawn around the job's table.
type Study struct {
	Methods []Method
	Tables  int
}

// Performance is how one method did in a study.
type Performance struct {
	Method Method
	Coverage
	MeanWidth float64 // of upper - lower, over units and tables
	// TiesBroken says that the truth has ties, and that the method was judged on one fixed way of breaking them.
	TiesBroken bool
}

func (s *Study) validate() error {
	if len(s.Methods) == 0 {
		return fault.Invalidf("name at least one method to simulate")
	}
	for k, m := range s.Methods {
		if !m.Has(GivesIntervals) {
			return unknownMethod(m)
		}
		if slices.Contains(s.Methods[:k], m) {
			return fault.Invalidf("method %s is listed twice", m)
		}
	}
	if s.Tables < 1 || s.Tables > MaxDraws {
		return fault.Invalidf("draws must be between 1 and %d; got %d", MaxDraws, s.Tables)
	}
	return nil
}

// studyMethod has an index for each table. Method k has the counters 2k, the
// tables covered, and 2k+1, the summed widths.
type studyMethod struct{}

func (studyMethod) plan(p *Plan) (Shape, error) {
	study := p.Spec.Study
	known := Table{Names: p.Table.Names, Estimates: p.Table.Estimates, SEs: p.Table.SEs} // a trial takes the se as known
	for _, m := range study.Methods {
		if _, err := p.sibling(p.trialSpec(m), known); err != nil {
			return Shape{}, fmt.Errorf("method %s: %w", m, err)
		}
	}
	n := uint64(p.Table.Len())
	if most := math.MaxUint64 / (n * n); uint64(study.Tables) > most {
		return Shape{}, fault.Invalidf("a study of %d units takes at most %d draws; got %d", n, most, study.Tables)
	}
	return Shape{Size: uint64(study.Tables), Counters: 2 * len(study.Methods), Measure: Draws}, nil
}

func (studyMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	var specs []Spec
	for _, m := range p.Spec.Study.Methods {
		specs = append(specs, p.trialSpec(m))
	}
	trials := newTrials(p)
	return func(ctx context.Context, s Shard) (Partial, uint64, error) {
		counts := make([]uint64, p.Shape.Counters)
		end, err := trials.run(ctx, s, specs, func(k int, o outcome) {
			if o.covered {
				counts[2*k]++
			}
			counts[2*k+1] += o.width
		})
		return Partial{Counts: counts}, end, err
	}, nil
}

func (studyMethod) finish(_ context.Context, p *Plan, f merged, r *Result) error {
	tables, truth := p.Spec.Study.Tables, newTrials(p)
	tied := !truth.untied.Contains(truth.ranks)
	for k, m := range p.Spec.Study.Methods {
		if f.Count(2*k) > uint64(tables) {
			return fmt.Errorf("the job's reports cover %d of %d tables", f.Count(2*k), tables)
		}
		r.Study = append(r.Study, Performance{
			Method:     m,
			TiesBroken: tied && m.Has(BreaksTies),
			Coverage:   Coverage{Draws: tables, Covered: int(f.Count(2 * k))},
			MeanWidth:  float64(f.Count(2*k+1)) / (float64(tables) * float64(p.Table.Len())),
		})
	}
	r.Exact = true
	return nil
}
