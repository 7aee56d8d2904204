package wire

import (
	"reflect"
	"testing"
	"time"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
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
	} {
		spec := job.DefaultSpec()
		change(&spec)
		if got := ToSpec(sent(FromSpec(spec))); !reflect.DeepEqual(got, spec) {
			t.Errorf("got %+v, want %+v", got, spec)
		}
		plan := must(job.NewPlan(spec, someTable()))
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
