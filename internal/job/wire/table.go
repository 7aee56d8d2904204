package wire

import (
	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// FromTable encodes a table.
func FromTable(t job.Table) *pb.Table {
	return &pb.Table{
		Names: t.Names, Estimates: t.Estimates, Ses: t.SEs, Source: fromSource(t.Source), Evidence: fromEvidence(t.Evidence),
		Skipped: each(t.Skipped, func(s job.Skipped) *pb.Skipped {
			return &pb.Skipped{Row: uint32(s.Row), Name: s.Name, Reason: s.Reason}
		}),
		Groups: each(t.Groups, func(g job.Group) *pb.Group { return &pb.Group{Name: g.Name, Table: FromTable(g.Table)} }),
	}
}

// ToTable decodes a table. It does not check it.
func ToTable(m *pb.Table) job.Table {
	return job.Table{
		Names: m.GetNames(), Estimates: m.GetEstimates(), SEs: m.GetSes(), Source: toSource(m.GetSource()), Evidence: toEvidence(m.GetEvidence()),
		Skipped: each(m.GetSkipped(), func(s *pb.Skipped) job.Skipped {
			return job.Skipped{Row: int(s.GetRow()), Name: s.GetName(), Reason: s.GetReason()}
		}),
		Groups: each(m.GetGroups(), func(g *pb.Group) job.Group { return job.Group{Name: g.GetName(), Table: ToTable(g.GetTable())} }),
	}
}

// maxGroupBytes keeps a group's table, plan and result each within one gRPC message: an
// element of a list is never cut into pieces.
const maxGroupBytes = 2 << 20

// CheckGroups refuses a table with a group that is too large for a cluster.
func CheckGroups(t job.Table) error {
	for _, g := range t.Groups {
		if proto.Size(FromTable(g.Table)) > maxGroupBytes {
			return fault.Invalidf("group %q is over %d MiB, the most that a cluster takes for one group: "+
				"submit it alone with --where, or run the job without --addr", g.Name, maxGroupBytes>>20)
		}
	}
	return nil
}

func fromSource(s *job.Source) *pb.Source {
	if s == nil {
		return nil
	}
	return &pb.Source{
		File: s.File, Sheet: s.Sheet, Filters: s.Filters, By: s.By, Scale: s.Scale,
		Columns: each(s.Columns, func(c job.SourceColumn) *pb.SourceColumn { return &pb.SourceColumn{Role: c.Role, Label: c.Label} }),
	}
}

func toSource(m *pb.Source) *job.Source {
	if m == nil {
		return nil
	}
	return &job.Source{
		File: m.File, Sheet: m.Sheet, Filters: m.Filters, By: m.By, Scale: m.Scale,
		Columns: each(m.Columns, func(c *pb.SourceColumn) job.SourceColumn {
			return job.SourceColumn{Role: c.GetRole(), Label: c.GetLabel()}
		}),
	}
}

func fromEvidence(e data.Evidence) *pb.Evidence {
	if e.Plain() {
		return nil
	}
	return &pb.Evidence{
		Kind: pb.Kind(e.Kind), DifferenceSes: e.DifferenceSEs, Df: e.DF, Dfs: e.DFs, Counts: e.Counts,
		Observations: e.Observations, Clusters: e.Clusters, Imbalance: e.Imbalance, Skew: e.Skew, Elo: e.Elo,
	}
}

func toEvidence(m *pb.Evidence) data.Evidence {
	if m == nil {
		return data.Evidence{}
	}
	return data.Evidence{
		Kind: data.Kind(m.Kind), DifferenceSEs: m.DifferenceSes, DF: m.Df, DFs: m.Dfs, Counts: m.Counts,
		Observations: m.Observations, Clusters: m.Clusters, Imbalance: m.Imbalance, Skew: m.Skew, Elo: m.Elo,
	}
}
