package wire

import (
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/decide"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// FromResult encodes a result.
func FromResult(r *job.Result) *pb.Result {
	m := fromAnswer(r)
	m.Table = FromTable(r.Table)
	return m
}

// fromAnswer encodes all but the table.
func fromAnswer(r *job.Result) *pb.Result {
	m := &pb.Result{
		Spec: FromSpec(r.Spec), Rank: r.Rank, Intervals: fromBounds(r.Intervals), Inner: fromBounds(r.Inner),
		Exact: r.Exact, Guaranteed: r.Guaranteed(), Critical: fromCritical(r.Critical), Certificate: fromCertificate(r.Certificate),
		Study: fromPerformances(r.Study), Verdict: fromVerdict(r.Verdict), Groups: each(r.Groups, fromAnswer),
		Thresholds: each(r.Thresholds, func(t decide.Threshold) *pb.Threshold {
			return &pb.Threshold{Critical: t.Critical, StdError: t.StdError, Level: t.Level}
		}),
	}
	if h := r.Hypotheses; h != nil {
		m.Hypotheses = &pb.HypothesisCount{Total: h.Total, Unrejected: h.Unrejected}
	}
	if c := r.Coverage; c != nil {
		m.Coverage = fromCoverage(*c)
	}
	return m
}

// ToResult decodes a result.
func ToResult(m *pb.Result) *job.Result { return toAnswer(m, ToTable(m.GetTable())) }

func toAnswer(m *pb.Result, table job.Table) *job.Result {
	r := &job.Result{
		Spec: ToSpec(m.GetSpec()), Table: table, Rank: m.GetRank(),
		Intervals: toBounds(m.GetIntervals()), Inner: toBounds(m.GetInner()), Exact: m.GetExact(), Critical: toCritical(m.GetCritical()),
		Study: toPerformances(m.GetStudy()), Verdict: toVerdict(m.GetVerdict()), Certificate: toCertificate(m.GetCertificate()),
		Thresholds: each(m.GetThresholds(), func(t *pb.Threshold) decide.Threshold {
			return decide.Threshold{Critical: t.GetCritical(), StdError: t.GetStdError(), Level: t.GetLevel()}
		}),
	}
	if h := m.GetHypotheses(); h != nil {
		r.Hypotheses = &job.HypothesisCount{Total: h.Total, Unrejected: h.Unrejected}
	}
	if c := m.GetCoverage(); c != nil {
		r.Coverage = new(toCoverage(c))
	}
	for k := range min(len(m.GetGroups()), len(table.Groups)) {
		r.Groups = append(r.Groups, toAnswer(m.Groups[k], table.Groups[k].Table))
	}
	return r
}

func fromCritical(c *job.CriticalValue) *pb.CriticalValue {
	if c == nil {
		return nil
	}
	return &pb.CriticalValue{Value: c.Value, StdError: c.StdError, Draws: uint32(c.Draws)}
}

func toCritical(m *pb.CriticalValue) *job.CriticalValue {
	if m == nil {
		return nil
	}
	return &job.CriticalValue{Value: m.Value, StdError: m.StdError, Draws: int(m.Draws)}
}
