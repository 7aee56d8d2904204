// Package wire converts between the job package's types and their protobuf
// messages. Both sides share slices, and a nil message reads as an empty one.
package wire

import (
	"math"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/rankspan/rankspan/internal/job"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// enum pairs a generated enum with the names that users spell: METHOD_FULL is full.
type enum[Name ~string, Number ~int32] struct {
	prefix      string
	unspecified Name
	names       map[int32]string
	numbers     map[string]int32
}

var (
	methods    = enum[job.Method, pb.Method]{"METHOD_", job.Ordered, pb.Method_name, pb.Method_value}
	algorithms = enum[job.Algorithm, pb.Algorithm]{"ALGORITHM_", job.Auto, pb.Algorithm_name, pb.Algorithm_value}
	sides      = enum[job.Side, pb.Side]{"SIDE_", job.BothSides, pb.Side_name, pb.Side_value}
)

// number gives an unknown name a number that no release will accept.
func (e enum[Name, Number]) number(name Name) Number {
	if number, known := e.numbers[e.prefix+strings.ToUpper(string(name))]; known || name == e.unspecified {
		return Number(number)
	}
	return math.MaxInt32
}

// name spells an unknown number as it is, for Spec.Validate to refuse.
func (e enum[Name, Number]) name(number Number) Name {
	switch name, known := e.names[int32(number)]; {
	case number == 0:
		return e.unspecified
	case known:
		return Name(strings.ToLower(strings.TrimPrefix(name, e.prefix)))
	}
	return Name(strconv.Itoa(int(number)))
}

func fromDuration(d time.Duration) *durationpb.Duration {
	if d == 0 {
		return nil
	}
	return durationpb.New(d)
}

// FromSpec encodes a spec that passed Validate.
func FromSpec(s job.Spec) *pb.Spec {
	m := &pb.Spec{
		Method:     methods.number(s.Method),
		Algorithm:  algorithms.number(s.Algorithm),
		Alpha:      new(s.Alpha),
		Descending: s.Descending,
		Seed:       new(s.Seed),
		Draws:      new(uint32(s.Draws)),
		Budget:     fromDuration(s.Budget),
		Unadjusted: s.Unadjusted,
		Top:        uint32(min(s.Top, math.MaxInt32)),
		Study:      fromStudy(s.Study),
		Hypothesis: fromHypothesis(s.Hypothesis),
		Marginal:   s.Marginal,
		Only:       s.Only,
		Side:       sides.number(s.Side),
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
	s.Method = methods.name(m.Method)
	s.Algorithm = algorithms.name(m.Algorithm)
	s.Descending, s.Unadjusted = m.Descending, m.Unadjusted
	s.Budget, s.Top = m.Budget.AsDuration(), int(m.Top)
	s.Study, s.Hypothesis = toStudy(m.Study), toHypothesis(m.Hypothesis)
	s.Marginal, s.Only, s.Side = m.Marginal, m.Only, sides.name(m.Side)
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
