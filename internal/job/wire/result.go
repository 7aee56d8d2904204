package wire

import (
	"github.com/rankspan/rankspan/internal/job"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// FromResult encodes a result.
func FromResult(r *job.Result) *pb.Result {
	m := &pb.Result{
		Spec: FromSpec(r.Spec), Table: FromTable(r.Table), Rank: r.Rank,
		Intervals: fromBounds(r.Intervals), Inner: fromBounds(r.Inner),
		Exact: r.Exact, Guaranteed: r.Spec.Method.Guaranteed(),
		Study: fromPerformances(r.Study), Verdict: fromVerdict(r.Verdict),
	}
	if h := r.Hypotheses; h != nil {
		m.Hypotheses = &pb.HypothesisCount{Total: h.Total, Unrejected: h.Unrejected}
	}
	if c := r.Coverage; c != nil {
		m.Coverage = fromCoverage(*c)
	}
	if c := r.Critical; c != nil {
		m.Critical = &pb.CriticalValue{Value: c.Value, StdError: c.StdError, Draws: uint32(c.Draws)}
	}
	return m
}

// ToResult decodes a result.
func ToResult(m *pb.Result) *job.Result {
	r := &job.Result{
		Spec: ToSpec(m.GetSpec()), Table: ToTable(m.GetTable()), Rank: m.GetRank(),
		Intervals: toBounds(m.GetIntervals()), Inner: toBounds(m.GetInner()), Exact: m.GetExact(),
		Study: toPerformances(m.GetStudy()), Verdict: toVerdict(m.GetVerdict()),
	}
	if h := m.GetHypotheses(); h != nil {
		r.Hypotheses = &job.HypothesisCount{Total: h.Total, Unrejected: h.Unrejected}
	}
	if c := m.GetCoverage(); c != nil {
		r.Coverage = new(toCoverage(c))
	}
	if c := m.GetCritical(); c != nil {
		r.Critical = &job.CriticalValue{Value: c.Value, StdError: c.StdError, Draws: int(c.Draws)}
	}
	return r
}
