// Package job gives every method one shape. A Plan numbers the work with indexes, a
// Runner turns a shard, which is a range of them, into a Report, a Fold merges reports,
// and the plan turns a complete fold into a Result.
//
// The embedded run, the cluster and the batch mode are drivers of these four
// steps. A driver knows no method, and a method knows no driver. The catalogue
// describes each method once. A trial is one simulated table, around a truth.
package job

import (
	"context"
	"fmt"
	"math"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/distinct"
	"github.com/rankspan/rankspan/pkg/lr"
)

// Plan is everything that any process needs to run or finish a job. It is immutable.
type Plan struct {
	Spec  Spec // with AutoCoverage resolved, unless the table has groups
	Table Table
	Basis
	Shape  Shape
	Groups []*Plan // one for each of the table's

	sample *lr.Sample
	method method
}

// Basis is what a plan's maker settles once, so that all architectures and releases work alike.
type Basis struct {
	Critical lr.Critical
	// Certificate is the margins of Distinct, by row. Without one it runs Stepdown.
	Certificate *distinct.Certificate
	// ShardedDraws says that Tukey's methods have an index for each draw, and not one in all.
	ShardedDraws bool
}

// Stored is what a plan holds beside its table.
type Stored struct {
	Spec Spec
	Basis
	Shape  Shape
	Groups []Stored
}

// NewPlan checks a request and numbers its work. Its errors are fault.ErrInvalid,
// among them a job that could never finish.
func NewPlan(spec Spec, table Table) (*Plan, error) { return NewPlanFor(math.MaxUint32, spec, table) }

// NewPlanFor is NewPlan for readers of a format: a request of that format gets a plan of that format.
func NewPlanFor(format uint32, spec Spec, table Table) (*Plan, error) {
	if len(table.Groups) > 0 {
		return planGroups(spec, table, func(k int) (*Plan, error) {
			return NewPlanFor(format, spec.within(table.Groups[k].Table), table.Groups[k].Table)
		})
	}
	p, err := checked(spec, table)
	if err != nil {
		return nil, err
	}
	critical, err := lr.NewCritical(spec.Alpha, table.Len())
	if err != nil {
		return nil, fault.Invalid(err)
	}
	return p, p.number(Basis{Critical: critical, Certificate: p.certify(), ShardedDraws: format >= 2 && p.worthShardingDraws()})
}

// RestorePlan rebuilds a plan that was stored or sent. It fails unless this
// release numbers the work as the plan's maker did.
func RestorePlan(s Stored, table Table) (p *Plan, err error) {
	switch {
	case len(s.Groups) != len(table.Groups):
		return nil, fault.Invalidf("the plan has %d groups, and its table %d", len(s.Groups), len(table.Groups))
	case len(s.Groups) > 0:
		p, err = planGroups(s.Spec, table, func(k int) (*Plan, error) { return RestorePlan(s.Groups[k], table.Groups[k].Table) })
	default:
		p, err = restore(s, table)
	}
	if err != nil {
		return nil, err
	}
	if p.Shape.Size != s.Shape.Size || p.Shape.Counters != s.Shape.Counters || p.Shape.Units != s.Shape.Units {
		return nil, fault.Invalidf("the plan describes its work as %+v, but its table gives %+v", s.Shape, p.Shape)
	}
	return p, nil
}

func restore(s Stored, table Table) (*Plan, error) {
	p, err := checked(s.Spec, table)
	if err != nil {
		return nil, err
	}
	if err := checkCritical(s.Critical, table.Len()); err != nil {
		return nil, err
	}
	return p, p.number(s.Basis)
}

func checked(spec Spec, table Table) (*Plan, error) {
	if err := spec.Validate(); err != nil {
		return nil, err
	}
	sample, err := table.sample()
	if err != nil {
		return nil, err
	}
	switch n, most := table.Len(), spec.Method.Describe().MaxUnits; {
	case table.Evidence.Kind != data.Independent && !spec.Method.Has(TakesDependence):
		kind := table.Evidence.Kind.Describe()
		return nil, fault.Invalidf("method %s needs independent estimates, and the table holds %s: use --method %s",
			spec.Method, kind.Noun, kind.Default)
	case spec.Top > n:
		return nil, fault.Invalidf("top is %d, but the table has only %d units", spec.Top, n)
	case most > 0 && n > most:
		return nil, fault.Invalidf("method %s takes at most %d units; the table has %d. "+
			"Method stepdown also guarantees the coverage", spec.Method, most, n)
	}
	if _, err := table.rowsNamed(spec.Only); err != nil {
		return nil, err
	}
	return &Plan{Spec: spec, Table: table, sample: sample}, nil
}

func checkCritical(q lr.Critical, n int) error {
	if len(q) != n || q[0] != 0 {
		return fault.Invalidf("the plan's %d critical values do not fit its %d units", len(q), n)
	}
	for d := 1; d < n; d++ {
		if !(q[d] >= q[d-1]) || math.IsInf(q[d], 0) {
			return fault.Invalidf("the plan's critical value for %d degrees of freedom is %v", d, q[d])
		}
	}
	return nil
}

// Sample is the plan's table, sorted. It is nil for a table of groups.
func (p *Plan) Sample() *lr.Sample { return p.sample }

// number completes a checked plan.
func (p *Plan) number(basis Basis) (err error) {
	p.Basis = basis
	p.method = p.Spec.Method.Describe().steps(p)
	if p.Spec.CoverageDraws = p.coverageDraws(); p.Spec.CoverageDraws > 0 {
		if p.method, err = newCheckedMethod(p); err != nil {
			return err
		}
	}
	return p.measure()
}

// measure sets the shape.
func (p *Plan) measure() error {
	s, err := p.method.plan(p)
	s.Units, s.Grain, s.Budget = p.Table.Units(), max(s.Grain, 1), p.Spec.Budget
	p.Shape = s
	return err
}

// Result turns a fold into the answer, on up to so many threads. A partial merge of an
// enumeration is too narrow, so it refuses a fold that is not complete, unless the job
// has a budget. If ctx ends first it may fail with its error.
func (p *Plan) Result(ctx context.Context, f *Fold, threads int) (*Result, error) {
	if !p.Shape.Complete(f) && p.Shape.Budget == 0 {
		return nil, fmt.Errorf("the job is not finished: %d of its %d indexes are done", f.Done.Len(), p.Shape.Size)
	}
	if err := p.Shape.Check(Report{Partial: f.Partial}); err != nil {
		return nil, fmt.Errorf("the job's merged reports are unsound: %w", err)
	}
	r := &Result{Spec: p.Spec, Table: p.Table}
	if err := p.method.finish(ctx, p, merged{f, max(threads, 1)}, r); err != nil {
		return nil, err
	}
	return r, nil
}
