package wire

import (
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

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
	m := fromStored(p)
	m.Table = FromTable(p.Table)
	return m
}

// fromStored encodes all but the table.
func fromStored(p *job.Plan) *pb.Plan {
	return &pb.Plan{
		Spec: FromSpec(p.Spec), Critical: p.Critical, Shape: FromShape(p.Shape),
		Large: p.Large(), ShardedDraws: p.ShardedDraws, Certificate: fromCertificate(p.Certificate), Groups: each(p.Groups, fromStored),
	}
}

func toStored(m *pb.Plan) job.Stored {
	return job.Stored{
		Spec: ToSpec(m.GetSpec()), Shape: ToShape(m.GetShape()), Groups: each(m.GetGroups(), toStored),
		Basis: job.Basis{Critical: m.GetCritical(), ShardedDraws: m.GetShardedDraws(), Certificate: toCertificate(m.GetCertificate())},
	}
}

// ToPlan decodes a plan and checks it.
func ToPlan(m *pb.Plan) (*job.Plan, error) {
	if !Known(m) {
		return nil, fault.Invalidf("the plan has options that this release does not know: upgrade rankspan")
	}
	return job.RestorePlan(toStored(m), ToTable(m.GetTable()))
}
