package ledger_test

import (
	"bytes"
	"testing"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/cluster/ledger"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func (l *log) expectFormat(want uint32, when string) {
	l.t.Helper()
	header := &pb.SnapshotHeader{}
	if err := protodelim.UnmarshalFrom(bytes.NewReader(l.bytes()), header); err != nil || header.GetFormat() != want {
		l.t.Errorf("%s a snapshot has format %d, want %d: %v", when, header.GetFormat(), want, err)
	}
}

func (l *log) reopen() {
	l.Ledger = must(must(ledger.ReadSnapshot(bytes.NewReader(l.bytes()))).Ledger())
}

func newerJob(id string, request, plan uint32) *pb.Command {
	command := add(id, make([]byte, 300<<10))
	command.GetAdd().Job.RequestFormat, command.GetAdd().Job.PlanFormat = request, plan
	return command
}

func TestEntriesBearTheLowestFormatThatTheyNeed(t *testing.T) {
	l := newLog(t)
	for want, groups := range map[uint32][][][]byte{
		1: {{must(ledger.Begin())}, l.cut(newerJob("a", 1, 1)), l.cut(advance(1, 0, 1)), l.cut(end(1, pb.JobState_JOB_STATE_DONE)), l.cut(remove(1))},
		2: {l.cut(newerJob("b", 1, 2)), l.cut(newerJob("c", 2, 2))},
	} {
		for k, entries := range groups {
			for _, data := range entries {
				if entry := (&pb.Entry{}); proto.Unmarshal(data, entry) != nil || entry.GetFormat() != want {
					t.Errorf("command %d has an entry of format %d, want %d", k, entry.GetFormat(), want)
				}
			}
		}
	}
}

func TestASnapshotBearsTheLowestFormatThatItNeeds(t *testing.T) {
	l := newLog(t)
	l.expect(add("plain", []byte("x")), nil)
	l.expect(&pb.Command{Kind: &pb.Command_Advance{Advance: &pb.Advance{CommonFormat: 2}}}, nil)
	l.expectFormat(1, "with a plain job")

	entries := l.cut(newerJob("plan", 1, 2))
	l.apply(entries[0])
	l.expectFormat(2, "with a fragment of a newer job")
	number := l.apply(entries[1:]...).Job
	l.expectFormat(2, "with a newer plan")
	l.expect(end(number, pb.JobState_JOB_STATE_CANCELLED), nil)
	l.expectFormat(1, "once that plan has gone")

	number = l.expect(newerJob("request", 2, 2), nil)
	l.expect(end(number, pb.JobState_JOB_STATE_CANCELLED), nil)
	l.reopen()
	l.expectFormat(2, "with a newer job that has ended")
	l.expect(remove(number), nil)
	l.expectFormat(1, "once that job is deleted")
	if l.CommonFormat() != 2 {
		t.Errorf("the common format has become %d", l.CommonFormat())
	}
}

func TestUnknownStoredFieldsAreKept(t *testing.T) {
	l, command := newLog(t), add("a", []byte("x"))
	unknown := protowire.AppendVarint(protowire.AppendTag(nil, 199, protowire.VarintType), 7)
	command.GetAdd().GetJob().ProtoReflect().SetUnknown(unknown)
	number := l.expect(command, nil)
	l.reopen()
	if got := l.Job(number).ProtoReflect().GetUnknown(); !bytes.Equal(got, unknown) {
		t.Errorf("kept %x of %x", got, unknown)
	}
}

func TestRecordsCountFromTheSecondFormatOn(t *testing.T) {
	for format, want := range map[uint32]uint64{1: 0, 2: 64} {
		l := newLog(t)
		number := l.expect(newerJob("a", 1, format), nil)
		before, step := l.Bytes(), advance(number, 0, 1)
		step.GetAdvance().GetJobs()[0].GetFold().GetPartial().Figures = []float64{3, 0, 0}
		l.expect(step, nil)
		if l.Bytes()-before != want {
			t.Errorf("format %d: a critical value counts for %d bytes, want %d", format, l.Bytes()-before, want)
		}
		if format == 1 {
			continue
		}
		step = advance(number, 1, 2)
		step.GetAdvance().GetJobs()[0].GetFold().GetPartial().Records = []*pb.Record{{Index: 1, Data: make([]byte, 1000)}}
		l.expect(step, nil)
		if l.reopen(); l.Bytes()-before != 2*64+1000 {
			t.Errorf("two records count for %d bytes", l.Bytes()-before)
		}
		if l.expect(end(number, pb.JobState_JOB_STATE_CANCELLED), nil); l.Bytes() != 2048 {
			t.Errorf("the ended job counts for %d bytes", l.Bytes())
		}
	}
}
