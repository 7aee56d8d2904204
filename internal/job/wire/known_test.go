package wire

import (
	"testing"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/rankspan/rankspan/internal/job"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// withField gives m a field that it may not have.
func withField[M proto.Message](m M, number protowire.Number) M {
	m.ProtoReflect().SetUnknown(protowire.AppendBytes(protowire.AppendTag(m.ProtoReflect().GetUnknown(), number, protowire.BytesType), nil))
	return m
}

func TestWhatAMessageNeeds(t *testing.T) {
	for name, c := range map[string]struct {
		message proto.Message
		needs   uint32
		known   bool
	}{
		"nothing":               {(*pb.Plan)(nil), 1, true},
		"the default spec":      {FromSpec(job.DefaultSpec()), 1, true},
		"a negative method":     {&pb.Spec{Method: -700}, 1, true},
		"a method of format 2":  {&pb.Plan{Spec: &pb.Spec{Method: 200}}, 2, true},
		"a later one in a list": {&pb.Spec{Study: &pb.Study{Methods: []pb.Method{1, 999, 2}}}, 9, false},
		"a field of no release": {withField(&pb.Spec{}, 199), 1, false},
		"several later fields":  {withField(withField(&pb.Spec{}, 900), 800), 9, false},
		"a field in a list":     {&pb.Table{Skipped: []*pb.Skipped{{}, withField(&pb.Skipped{}, 900)}}, 9, false},
		"a note":                {&pb.Plan{Table: &pb.Table{Source: withField(&pb.Source{}, 900)}}, 1, true},
		"a field of format 2":   {&pb.Spec{Marginal: true}, 2, true},
		"its number elsewhere":  {withField(&pb.Range{}, 200), 2, false},
		"a field in a map":      {&structpb.Struct{Fields: map[string]*structpb.Value{"a": withField(structpb.NewNullValue(), 900)}}, 9, false},
	} {
		if needs, known := Needs(c.message), Known(c.message); needs != c.needs || known != c.known {
			t.Errorf("%s: needs format %d, known %v; want %d, %v", name, needs, known, c.needs, c.known)
		}
	}
}

func TestThisReleaseReadsEveryNumberThatItHas(t *testing.T) {
	check := func(name protoreflect.FullName, number int32) {
		if formatOf(number) > Format {
			t.Errorf("%s is of format %d: raise Format", name, formatOf(number))
		}
	}
	for _, file := range []protoreflect.FileDescriptor{pb.File_rankspan_v1_job_proto, pb.File_rankspan_v1_ledger_proto} {
		for m := range file.Messages().Len() {
			for fields, k := file.Messages().Get(m).Fields(), 0; k < fields.Len(); k++ {
				check(fields.Get(k).FullName(), int32(fields.Get(k).Number()))
			}
		}
		for e := range file.Enums().Len() {
			for values, k := file.Enums().Get(e).Values(), 0; k < values.Len(); k++ {
				check(values.Get(k).FullName(), int32(values.Get(k).Number()))
			}
		}
	}
}

func TestAReleasedRequestIsAskedAsItWas(t *testing.T) {
	want := &pb.Spec{Method: 1, Algorithm: 1, Alpha: new(0.05), Seed: new(uint64(1)), Draws: new(uint32(10_000))}
	for _, sent := range []*pb.Spec{nil, {}, want, FromSpec(job.DefaultSpec())} {
		if got := Asked(sent); !proto.Equal(got, want) {
			t.Errorf("%v is asked as %v, which changes the digest of stored jobs", sent, got)
		}
	}
	if !Asked(&pb.Spec{Marginal: true}).GetMarginal() {
		t.Error("a later option is no part of the digest")
	}
}
