package wire

import (
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// FromTable encodes a table.
func FromTable(t job.Table) *pb.Table {
	m := &pb.Table{Names: t.Names, Estimates: t.Estimates, Ses: t.SEs}
	for _, s := range t.Skipped {
		m.Skipped = append(m.Skipped, &pb.Skipped{Row: uint32(s.Row), Name: s.Name, Reason: s.Reason})
	}
	return m
}

// ToTable decodes a table. It does not check it.
func ToTable(m *pb.Table) job.Table {
	t := job.Table{Names: m.GetNames(), Estimates: m.GetEstimates(), SEs: m.GetSes()}
	for _, s := range m.GetSkipped() {
		t.Skipped = append(t.Skipped, job.Skipped{Row: int(s.GetRow()), Name: s.GetName(), Reason: s.GetReason()})
	}
	return t
}

// FromShape encodes a shape.
func FromShape(s job.Shape) *pb.Shape {
	return &pb.Shape{
		Units: uint32(s.Units), Size: s.Size, Grain: s.Grain, Counters: uint32(s.Counters),
		Measure: string(s.Measure), Uncounted: s.Uncounted, Budget: fromDuration(s.Budget),
	}
}

// ToShape decodes a shape.
func ToShape(m *pb.Shape) job.Shape {
	return job.Shape{
		Units: int(m.GetUnits()), Size: m.GetSize(), Grain: max(m.GetGrain(), 1), Counters: int(m.GetCounters()),
		Measure: job.Measure(m.GetMeasure()), Uncounted: m.GetUncounted(), Budget: m.GetBudget().AsDuration(),
	}
}

// FromPlan encodes a plan.
func FromPlan(p *job.Plan) *pb.Plan {
	return &pb.Plan{Spec: FromSpec(p.Spec), Table: FromTable(p.Table), Critical: p.Critical, Shape: FromShape(p.Shape)}
}

// ToPlan decodes a plan and checks it.
func ToPlan(m *pb.Plan) (*job.Plan, error) {
	if !Known(m) {
		return nil, fault.Invalidf("the plan has options that this release does not know: upgrade rankspan")
	}
	return job.RestorePlan(ToSpec(m.GetSpec()), ToTable(m.GetTable()), m.GetCritical(), ToShape(m.GetShape()))
}
