// Package job gives every method one shape. A Plan numbers the work, a Runner
// turns a range of those numbers into a Report, a Fold merges reports, and the
// plan turns a complete fold into a Result.
//
// The embedded run, the cluster and the batch mode are drivers of these four
// steps. A driver knows no method, and a method knows no driver.
package job

import (
	"fmt"
	"math"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/pkg/lr"
)

// Plan is everything that any process needs to run or finish a job. It is immutable.
type Plan struct {
	Spec     Spec // with AutoCoverage resolved
	Table    Table
	Critical lr.Critical // computed once, so that all architectures test alike
	Shape    Shape

	sample *lr.Sample
	method method
}

// NewPlan checks a request and numbers its work. Its errors are fault.ErrInvalid,
// among them a job that could never finish.
func NewPlan(spec Spec, table Table) (*Plan, error) {
	p, err := checked(spec, table)
	if err != nil {
		return nil, err
	}
	critical, err := lr.NewCritical(spec.Alpha, table.Len())
	if err != nil {
		return nil, fault.Invalid(err)
	}
	if err := p.number(critical); err != nil {
		return nil, err
	}
	return p, nil
}

// RestorePlan rebuilds a plan that was stored or sent. It fails unless this
// release numbers the work as the plan's maker did.
func RestorePlan(spec Spec, table Table, critical lr.Critical, shape Shape) (*Plan, error) {
	p, err := checked(spec, table)
	if err != nil {
		return nil, err
	}
	if err := checkCritical(critical, table.Len()); err != nil {
		return nil, err
	}
	if err := p.number(critical); err != nil {
		return nil, err
	}
	if p.Shape.Size != shape.Size || p.Shape.Counters != shape.Counters || p.Shape.Units != shape.Units {
		return nil, fault.Invalidf("the plan describes its work as %+v, but its table gives %+v", shape, p.Shape)
	}
	return p, nil
}

func checked(spec Spec, table Table) (*Plan, error) {
	if err := spec.Validate(); err != nil {
		return nil, err
	}
	sample, err := table.sample()
	if err != nil {
		return nil, err
	}
	if spec.Top > table.Len() {
		return nil, fault.Invalidf("top is %d, but the table has only %d units", spec.Top, table.Len())
	}
	m, err := methodFor(spec)
	return &Plan{Spec: spec, Table: table, sample: sample, method: m}, err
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

// Sample is the plan's table, sorted.
func (p *Plan) Sample() *lr.Sample { return p.sample }

// number completes a checked plan.
func (p *Plan) number(critical lr.Critical) (err error) {
	p.Critical = critical
	if p.Spec.CoverageDraws = p.coverageDraws(); p.Spec.CoverageDraws > 0 {
		if p.method, err = newCheckedMethod(p); err != nil {
			return err
		}
	}
	s, err := p.method.plan(p)
	s.Units, s.Grain, s.Budget = p.Table.Len(), max(s.Grain, 1), p.Spec.Budget
	p.Shape = s
	return err
}

// Result turns a fold into the answer. A partial merge of an enumeration is too
// narrow, so it refuses a fold that is not complete, unless the job has a budget.
func (p *Plan) Result(f *Fold) (*Result, error) {
	if !p.Shape.Complete(f) && p.Shape.Budget == 0 {
		return nil, fmt.Errorf("the job is not finished: %d of its %d indexes are done", f.Done.Len(), p.Shape.Size)
	}
	if err := p.Shape.Check(Report{Partial: f.Partial}); err != nil {
		return nil, fmt.Errorf("the job's merged reports are unsound: %w", err)
	}
	r := &Result{Spec: p.Spec, Table: p.Table}
	if err := p.method.finish(p, f, r); err != nil {
		return nil, err
	}
	return r, nil
}
