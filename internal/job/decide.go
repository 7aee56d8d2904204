package job

import (
	"context"
	"slices"

	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/decide"
	"github.com/rankspan/rankspan/pkg/merge"
)

// decideMethod is Holm, and Tukey or Stepdown beyond what package pairwise answers.
// Its indexes are those of decide.Problem. The data of all records, joined in order,
// is the problem's records.
type decideMethod struct{}

func (t Table) compared() decide.Table {
	return decide.Table{Names: t.Names, Estimates: t.Estimates, SEs: t.SEs, Evidence: t.Evidence}
}

func (s Spec) question(t Table) (decide.Question, error) {
	only, err := t.rowsNamed(s.Only)
	q := decide.Question{Marginal: s.Marginal, Only: only}
	switch {
	case s.Side == BothSides:
	case (s.Side == LowerSide) != s.Descending:
		q.Claims = decide.Above
	default:
		q.Claims = decide.Below
	}
	return q, err
}

func (p *Plan) problem() (*decide.Problem, error) {
	s := p.Spec
	q, err := s.question(p.Table)
	if err != nil {
		return nil, err
	}
	return decide.New(p.Table.compared(), decide.Options{Question: q, Procedure: data.Procedure(s.Method), Alpha: s.Alpha, Seed: s.Seed, Draws: s.Draws})
}

func (decideMethod) plan(p *Plan) (Shape, error) {
	problem, err := p.problem()
	if err != nil {
		return Shape{}, err
	}
	shape := Shape{Size: uint64(problem.Size()), Grain: uint64(problem.Grain()), Measure: Steps}
	if problem.ByDraws() {
		shape.Measure = Draws
	}
	return shape, nil
}

func (decideMethod) open(ctx context.Context, p *Plan, threads int) (runFunc, error) {
	problem, err := p.problem()
	if err != nil {
		return nil, err
	}
	run, err := problem.Open(ctx, threads)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, s Shard) (found Partial, _ uint64, _ error) {
		records, end, err := run(ctx, decide.Shard{Start: int(s.Start), End: int(s.End), Threads: s.Threads, Yield: s.Yield})
		// No index comes near a whole record, so there are more of them than pieces.
		for piece := range slices.Chunk(records, MaxRecordBytes) {
			found.Records = append(found.Records, Record{Index: s.Start + uint64(len(found.Records)), Data: piece})
		}
		return found, uint64(end), err
	}, nil
}

func (decideMethod) finish(ctx context.Context, p *Plan, f merged, r *Result) error {
	problem, err := p.problem()
	if err != nil {
		return err
	}
	var records []byte
	for _, record := range f.Records {
		records = append(records, record.Data...)
	}
	if r.Thresholds, err = problem.Finish(records); err != nil {
		return err
	}
	comparisons, err := r.comparisons()
	if err != nil {
		return err
	}
	if r.Intervals, err = comparisons.Intervals(ctx, f.threads); err != nil {
		return err
	}
	if n := int32(p.Table.Len()); p.Spec.Descending {
		for row, lower := range r.Intervals.Lower {
			r.Intervals.Lower[row], r.Intervals.Upper[row] = n+1-r.Intervals.Upper[row], n+1-lower
		}
	}
	if t := r.Thresholds[0]; p.Spec.Method != Holm && !p.Spec.Marginal && t.Critical > 0 {
		r.Critical = &CriticalValue{Value: t.Critical, StdError: t.StdError}
		if problem.Simulated() {
			r.Critical.Draws = p.Spec.Draws
		}
	}
	r.Rank, r.Exact = ranksByRow(p.sample, p.Spec.Descending), true
	return nil
}

// oneSided drops an end from a joint answer for all units. Every claim moves one unit's
// lower end and another's upper end, so asking for one side leaves the family as it is.
type oneSided struct{ method }

func (m oneSided) finish(ctx context.Context, p *Plan, f merged, r *Result) error {
	if err := m.method.finish(ctx, p, f, r); err != nil {
		return err
	}
	if all := merge.All(p.Table.Len()); p.Spec.Side == LowerSide {
		r.Intervals.Upper = all.Upper
	} else {
		r.Intervals.Lower = all.Lower
	}
	return nil
}

// Comparisons says which unit is decided above which, and why. It is nil for a method that
// makes no decisions, a table of groups, and a result whose thresholds do not fit its table.
// Making it takes time in proportion to the table, so keep it.
func (r *Result) Comparisons() *decide.Comparisons {
	if !r.Spec.Method.Has(Decides) {
		return nil
	}
	c, _ := r.comparisons() // nil on any error
	return c
}

func (r *Result) comparisons() (*decide.Comparisons, error) {
	q, err := r.Spec.question(r.Table)
	if err != nil {
		return nil, err
	}
	thresholds := r.Thresholds
	if len(thresholds) == 0 && r.Critical != nil {
		thresholds = []decide.Threshold{decide.Normal(r.Critical.Value, r.Critical.StdError)}
	}
	return decide.NewComparisons(r.Table.compared(), q, thresholds)
}

// Warnings says why the intervals may cover less often than they should on this table.
func (r *Result) Warnings() []string { return r.Table.Evidence.Warnings(r.procedure()) }
