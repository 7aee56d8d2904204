// Package wire converts between the job package's types and their protobuf
// messages. Both sides share slices, and a nil message reads as an empty one.
package wire

import (
	"math"
	"slices"
	"strconv"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/rankspan/rankspan/internal/job"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// Names by enum number. Number 0, unspecified, is the default, as is number 1.
var (
	methods    = []job.Method{job.Ordered, job.Ordered, job.Full, job.Bracket, job.Tukey, job.Stepdown, job.Simulate, job.Test}
	algorithms = []job.Algorithm{job.Auto, job.Auto, job.Binary, job.Levels, job.Blocks}
)

// enumNumber gives an unknown name a number that no release will accept.
func enumNumber[Name ~string](names []Name, name Name) int32 {
	if k := slices.Index(names[1:], name); k >= 0 {
		return int32(k + 1)
	}
	return math.MaxInt32
}

// enumName spells an unknown number as it is, for Spec.Validate to refuse.
func enumName[Name ~string](names []Name, number int32) Name {
	if number < 0 || int(number) >= len(names) {
		return Name(strconv.Itoa(int(number)))
	}
	return names[number]
}

func fromMethod(m job.Method) pb.Method { return pb.Method(enumNumber(methods, m)) }

func toMethod(m pb.Method) job.Method { return enumName(methods, int32(m)) }

func fromDuration(d time.Duration) *durationpb.Duration {
	if d == 0 {
		return nil
	}
	return durationpb.New(d)
}

// FromSpec encodes a spec that passed Validate.
func FromSpec(s job.Spec) *pb.Spec {
	m := &pb.Spec{
		Method:     fromMethod(s.Method),
		Algorithm:  pb.Algorithm(enumNumber(algorithms, s.Algorithm)),
		Alpha:      new(s.Alpha),
		Descending: s.Descending,
		Seed:       new(s.Seed),
		Draws:      new(uint32(s.Draws)),
		Budget:     fromDuration(s.Budget),
		Unadjusted: s.Unadjusted,
		Top:        uint32(min(s.Top, math.MaxInt32)),
		Study:      fromStudy(s.Study),
		Hypothesis: fromHypothesis(s.Hypothesis),
	}
	if s.CoverageDraws != job.AutoCoverage {
		m.CoverageDraws = new(uint32(s.CoverageDraws))
	}
	return m
}

// ToSpec decodes a spec, with defaults for absent fields. It does not check it.
func ToSpec(m *pb.Spec) job.Spec {
	s := job.DefaultSpec()
	if m == nil {
		return s
	}
	s.Method = toMethod(m.Method)
	s.Algorithm = enumName(algorithms, int32(m.Algorithm))
	s.Descending, s.Unadjusted = m.Descending, m.Unadjusted
	s.Budget, s.Top = m.Budget.AsDuration(), int(m.Top)
	s.Study, s.Hypothesis = toStudy(m.Study), toHypothesis(m.Hypothesis)
	if m.Alpha != nil {
		s.Alpha = *m.Alpha
	}
	if m.Seed != nil {
		s.Seed = *m.Seed
	}
	if m.Draws != nil {
		s.Draws = int(*m.Draws)
	}
	if m.CoverageDraws != nil {
		s.CoverageDraws = int(*m.CoverageDraws)
	}
	return s
}
