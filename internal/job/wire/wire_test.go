package wire

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sent passes a message through its bytes.
func sent[M proto.Message](m M) M {
	received := m.ProtoReflect().New().Interface()
	if err := proto.Unmarshal(must(proto.Marshal(m)), received); err != nil {
		panic(err)
	}
	return received.(M)
}

func someTable() job.Table {
	t := testkit.Uniform(7, 8, 1)
	return job.Table{Names: t.Names, Estimates: t.Estimates, SEs: t.SEs, Skipped: []job.Skipped{{Row: 3, Name: "é", Reason: "missing"}}}
}

func TestEveryKindOfJobSurvivesTheWire(t *testing.T) {
	for _, change := range []func(*job.Spec){
		func(s *job.Spec) { s.Algorithm, s.Descending, s.Top, s.Seed = job.Binary, true, 2, 0 },
		func(s *job.Spec) { s.Method, s.Unadjusted, s.CoverageDraws = job.Bracket, true, 0 },
		func(s *job.Spec) { s.Method, s.Budget = job.Full, time.Hour },
		func(s *job.Spec) { s.Method, s.Alpha, s.Draws = job.Stepdown, 0.1, 500 },
		func(s *job.Spec) {
			s.Method, s.Study = job.Simulate, &job.Study{Methods: []job.Method{job.Bracket, job.Ordered}, Tables: 5}
		},
		func(s *job.Spec) {
			s.Method, s.Hypothesis = job.Test, &hypothesis.Hypothesis{Blocks: [][]int{{4}, {0, 1}, {2}}}
		},
		func(s *job.Spec) { s.Method = job.Distinct },
		func(s *job.Spec) {
			s.Method, s.Study = job.Simulate, &job.Study{Methods: []job.Method{job.Distinct, job.Holm}, Tables: 5}
		},
		func(s *job.Spec) { s.Method, s.Only, s.Side = job.Holm, someTable().Names[:2], job.UpperSide },
		func(s *job.Spec) { s.Method, s.Marginal, s.Draws = job.Stepdown, true, 200 },
	} {
		spec := job.DefaultSpec()
		change(&spec)
		if got := ToSpec(sent(FromSpec(spec))); !reflect.DeepEqual(got, spec) {
			t.Errorf("got %+v, want %+v", got, spec)
		}
		survives(t, spec, someTable())
		if spec.Method.Has(job.GivesIntervals) {
			survives(t, spec, someGroups())
		}
	}
}

func someGroups() job.Table {
	second := someTable()
	second.SEs, second.Evidence.DF = slices.Repeat([]float64{1}, second.Len()), 12
	return job.Table{
		Groups: []job.Group{{Name: "a", Table: someTable()}, {Name: "b", Table: second}},
		Source: &job.Source{File: "f", Sheet: "s", Columns: []job.SourceColumn{{Role: "se", Label: "SE"}}, Filters: []string{"x=1"}, By: "g", Scale: "log"},
	}
}

func survives(t *testing.T, spec job.Spec, table job.Table) {
	plan := must(job.NewPlan(spec, table))
	want := must(embedded.Run(t.Context(), plan, embedded.Options{}))

	remote := must(ToPlan(sent(FromPlan(plan))))
	report := must(job.NewRunner(remote).Run(t.Context(), job.Shard{Range: remote.Shape.Whole()}))
	var fold job.Fold
	fold.Add(ToReport(sent(FromReport(report))))
	shape := ToShape(sent(FromShape(plan.Shape)))
	got := ToResult(sent(FromResult(must(plan.Result(t.Context(), must(ToFold(sent(FromFold(&fold)), shape)), 1)))))
	if shape != plan.Shape || !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v and %+v\nwant %+v and %+v", spec.Method, shape, got, plan.Shape, want)
	}
}

func TestEvidenceSurvivesTheWire(t *testing.T) {
	for _, kind := range data.Kinds() {
		e := data.Evidence{
			Kind: kind, DifferenceSEs: []float64{1}, DF: 2, DFs: []float64{3}, Counts: []int64{4},
			Observations: 5, Clusters: 6, Imbalance: 7, Skew: 8, Elo: true,
		}
		if m := sent(fromEvidence(e)); !reflect.DeepEqual(toEvidence(m), e) || pb.Kind_name[int32(m.Kind)] == "" {
			t.Errorf("got %v, want %+v", m, e)
		}
	}
}

func TestFiguresOfFormatOneAreARecord(t *testing.T) {
	stored := &pb.Partial{Figures: []float64{2.5, 0.01, 100}}
	got := ToPartial(stored)
	if want := (job.Records{{Critical: &job.CriticalValue{Value: 2.5, StdError: 0.01, Draws: 100}}}); !reflect.DeepEqual(got.Records, want) || !proto.Equal(FromPartial(got), stored) {
		t.Errorf("got %+v", got)
	}
	if err := (job.Shape{Size: 1}).Check(job.Report{Partial: ToPartial(&pb.Partial{Figures: []float64{1}})}); err == nil {
		t.Error("one figure passed for a critical value")
	}
}

func TestAGroupTooLargeForOneMessageIsRefused(t *testing.T) {
	table := someGroups()
	if err := CheckGroups(table); err != nil {
		t.Fatal(err)
	}
	table.Groups[1].Table.SEs = make([]float64, maxGroupBytes/8)
	if err := CheckGroups(table); !fault.IsInvalid(err) {
		t.Errorf("got %v", err)
	}
}

func TestAbsentFieldsTakeTheDefaults(t *testing.T) {
	for _, m := range []*pb.Spec{nil, {}} {
		if got := ToSpec(m); !reflect.DeepEqual(got, job.DefaultSpec()) {
			t.Errorf("got %+v", got)
		}
	}
}

func addLaterField(m proto.Message) {
	m.ProtoReflect().SetUnknown(protowire.AppendVarint(protowire.AppendTag(nil, 999, protowire.VarintType), 1))
}

func TestDamagedPlansAreRefused(t *testing.T) {
	for name, damage := range map[string]func(*pb.Plan){
		"no table":       func(m *pb.Plan) { m.Table = nil },
		"short column":   func(m *pb.Plan) { m.Table.Ses = m.Table.Ses[1:] },
		"short critical": func(m *pb.Plan) { m.Critical = m.Critical[:3] },
		"falling q":      func(m *pb.Plan) { m.Critical[3] = 1 },
		"other size":     func(m *pb.Plan) { m.Shape.Size++ },
		"later method":   func(m *pb.Plan) { m.Spec.Method = 99 },
		"later option":   func(m *pb.Plan) { addLaterField(m.Spec) },
		"later column":   func(m *pb.Plan) { addLaterField(m.Table) },
		"deep in a list": func(m *pb.Plan) { addLaterField(m.Table.Skipped[0]) },
		"no hypothesis":  func(m *pb.Plan) { m.Spec.Method = pb.Method_METHOD_TEST },
	} {
		m := FromPlan(must(job.NewPlan(job.DefaultSpec(), someTable())))
		damage(m)
		if _, err := ToPlan(m); !fault.IsInvalid(err) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// A worker of format 1 would refuse the larger table, and so fail the job.
func TestFullBeyondItsFirstLimitNeedsFormatTwo(t *testing.T) {
	spec := job.DefaultSpec()
	spec.Method = job.Full
	for n, want := range map[int]uint32{10_000: 1, 10_001: 2} {
		units := testkit.Uniform(n, 1000, 1)
		plan := must(job.NewPlanFor(FirstFormat, spec, job.Table{Names: units.Names, Estimates: units.Estimates, SEs: units.SEs}))
		if got := Needs(FromPlan(plan)); got != want {
			t.Errorf("%d units need format %d, want %d", n, got, want)
		}
	}
}
