package wire

import (
	"github.com/rankspan/rankspan/internal/job"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// each converts the elements of a slice. An empty slice becomes nil.
func each[From, To any](from []From, convert func(From) To) []To {
	var to []To
	for _, element := range from {
		to = append(to, convert(element))
	}
	return to
}

func fromStudy(s *job.Study) *pb.Study {
	if s == nil {
		return nil
	}
	return &pb.Study{Methods: each(s.Methods, methods.number), Tables: uint32(s.Tables)}
}

func toStudy(m *pb.Study) *job.Study {
	if m == nil {
		return nil
	}
	return &job.Study{Methods: each(m.Methods, methods.name), Tables: int(m.Tables)}
}

func fromCoverage(c job.Coverage) *pb.Coverage {
	return &pb.Coverage{Draws: uint32(c.Draws), Covered: uint32(c.Covered)}
}

func toCoverage(m *pb.Coverage) job.Coverage {
	return job.Coverage{Draws: int(m.GetDraws()), Covered: int(m.GetCovered())}
}

func fromPerformances(study []job.Performance) []*pb.Performance {
	return each(study, func(p job.Performance) *pb.Performance {
		return &pb.Performance{Method: methods.number(p.Method), Coverage: fromCoverage(p.Coverage), MeanWidth: p.MeanWidth, TiesBroken: p.TiesBroken}
	})
}

func toPerformances(study []*pb.Performance) []job.Performance {
	return each(study, func(m *pb.Performance) job.Performance {
		return job.Performance{Method: methods.name(m.GetMethod()), Coverage: toCoverage(m.GetCoverage()), MeanWidth: m.GetMeanWidth(), TiesBroken: m.GetTiesBroken()}
	})
}
