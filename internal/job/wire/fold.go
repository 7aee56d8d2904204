package wire

import (
	"math"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/pkg/merge"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// FromRange encodes a range.
func FromRange(r job.Range) *pb.Range { return &pb.Range{Start: r.Start, End: r.End} }

// ToRange decodes a range. It does not check it.
func ToRange(m *pb.Range) job.Range { return job.Range{Start: m.GetStart(), End: m.GetEnd()} }

func fromBounds(b merge.Bounds) *pb.Bounds {
	if b.Len() == 0 {
		return nil
	}
	return &pb.Bounds{Lower: b.Lower, Upper: b.Upper}
}

func toBounds(m *pb.Bounds) merge.Bounds {
	return merge.Bounds{Lower: m.GetLower(), Upper: m.GetUpper()}
}

// FromPartial encodes what some shards found.
func FromPartial(p job.Partial) *pb.Partial {
	m := &pb.Partial{Inner: fromBounds(p.Inner), Outer: fromBounds(p.Outer), Counts: p.Counts}
	// Format 1 has this one record, as its figures.
	if r := p.Records; len(r) == 1 && r[0].Index == 0 && r[0].Critical != nil && len(r[0].Data) == 0 {
		m.Figures = []float64{r[0].Critical.Value, r[0].Critical.StdError, float64(r[0].Critical.Draws)}
		return m
	}
	m.Records = each(p.Records, func(r job.Record) *pb.Record {
		return &pb.Record{Index: r.Index, Critical: fromCritical(r.Critical), Data: r.Data}
	})
	return m
}

// ToPartial decodes what some shards found. Shape.Check checks it.
func ToPartial(m *pb.Partial) job.Partial {
	p := job.Partial{Inner: toBounds(m.GetInner()), Outer: toBounds(m.GetOuter()), Counts: m.GetCounts()}
	switch f := m.GetFigures(); {
	case len(f) == 3 && f[2] >= 0 && f[2] <= job.MaxDraws:
		p.Records = job.Records{{Critical: &job.CriticalValue{Value: f[0], StdError: f[1], Draws: int(f[2])}}}
	case len(f) > 0:
		p.Records = job.Records{{Critical: &job.CriticalValue{Value: math.NaN()}}}
	}
	for _, r := range m.GetRecords() {
		p.Records = append(p.Records, job.Record{Index: r.GetIndex(), Critical: toCritical(r.GetCritical()), Data: r.GetData()})
	}
	return p
}

// FromReport encodes a report.
func FromReport(r job.Report) *pb.Report {
	return &pb.Report{Done: FromRange(r.Done), Partial: FromPartial(r.Partial)}
}

// ToReport decodes a report. Shape.Check checks it.
func ToReport(m *pb.Report) job.Report {
	return job.Report{Done: ToRange(m.GetDone()), Partial: ToPartial(m.GetPartial())}
}

// FromFold encodes a fold.
func FromFold(f *job.Fold) *pb.Fold {
	m := &pb.Fold{Partial: FromPartial(f.Partial)}
	for _, r := range f.Done {
		m.Done = append(m.Done, FromRange(r))
	}
	return m
}

// ToFold decodes the fold of a job with the given shape, and checks it.
func ToFold(m *pb.Fold, shape job.Shape) (*job.Fold, error) {
	f := &job.Fold{Partial: ToPartial(m.GetPartial())}
	for _, r := range m.GetDone() {
		if err := shape.Check(job.Report{Done: ToRange(r)}); err != nil {
			return nil, err
		}
		f.Done.Add(ToRange(r))
	}
	return f, shape.Check(job.Report{Partial: f.Partial})
}
