package ledger_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// log applies entries as Raft would.
type log struct {
	*ledger.Ledger
	t                      *testing.T
	index, epoch, commands uint64
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newLog(t *testing.T) *log {
	l := &log{Ledger: ledger.New(), t: t}
	l.begin()
	return l
}

func (l *log) begin() {
	l.apply(must(ledger.Begin()))
	l.epoch = l.index
}

func (l *log) apply(entries ...[]byte) (last ledger.Outcome) {
	for _, entry := range entries {
		l.index++
		last = must(l.Apply(l.index, entry))
	}
	return last
}

func (l *log) cut(command *pb.Command) [][]byte {
	l.commands++
	return must(ledger.Entries(l.epoch, l.commands, command))
}

func (l *log) expect(command *pb.Command, refusal error) uint64 {
	l.t.Helper()
	outcome := l.apply(l.cut(command)...)
	if !errors.Is(outcome.Refusal, refusal) {
		l.t.Fatalf("refusal %v, want %v", outcome.Refusal, refusal)
	}
	return outcome.Job
}

func (l *log) bytes() []byte {
	var file bytes.Buffer
	if err := l.Snapshot().Write(&file); err != nil {
		l.t.Fatal(err)
	}
	return file.Bytes()
}

func add(id string, plan []byte) *pb.Command {
	j := &pb.StoredJob{Id: id, Digest: plan[:1], State: pb.JobState_JOB_STATE_RUNNING, Plan: [][]byte{plan}, Shape: &pb.Shape{Units: 2, Size: 10, Counters: 1}}
	return &pb.Command{Kind: &pb.Command_Add{Add: &pb.AddJob{Job: j, MaxJobs: 3, MaxBytes: 4 << 20}}}
}

func advance(job, start, end uint64) *pb.Command {
	fold := &pb.Fold{Done: []*pb.Range{{Start: start, End: end}}, Partial: &pb.Partial{Counts: []uint64{end - start}}}
	return &pb.Command{Kind: &pb.Command_Advance{Advance: &pb.Advance{Jobs: []*pb.JobAdvance{{Job: job, Fold: fold}}}}}
}

func end(job uint64, state pb.JobState) *pb.Command {
	return &pb.Command{Kind: &pb.Command_End{End: &pb.EndJob{Job: job, State: state}}}
}

func remove(job uint64) *pb.Command { return &pb.Command{Kind: &pb.Command_Delete{Delete: job}} }

func TestAJobsLife(t *testing.T) {
	l := newLog(t)
	first := l.expect(add("a", []byte("x")), nil)
	if again := l.expect(add("a", []byte("x")), nil); again != first || len(l.Jobs()) != 1 {
		t.Fatalf("a repeat made job %d beside %d", again, first)
	}
	l.expect(add("a", []byte("y")), ledger.ErrClash)
	l.expect(remove(first), ledger.ErrRunning)
	l.expect(advance(first, 0, 6), nil)

	before := l.bytes()
	for name, command := range map[string]*pb.Command{
		"an overlap": advance(first, 5, 10), "a range outside": advance(first, 6, 11), "an early result": end(first, pb.JobState_JOB_STATE_DONE),
	} {
		if l.apply(l.cut(command)...).Refusal == nil || !bytes.Equal(l.bytes(), before) {
			t.Errorf("%s was not refused whole", name)
		}
	}

	l.expect(advance(first, 6, 10), nil)
	if _, fold := l.Job(first).Work(); fold.Count(0) != 10 {
		t.Errorf("count %d, want 10", fold.Count(0))
	}
	l.expect(end(first, pb.JobState_JOB_STATE_DONE), nil)
	l.expect(end(first, pb.JobState_JOB_STATE_CANCELLED), ledger.ErrEnded)
	l.expect(remove(first), nil)
	l.expect(remove(first), ledger.ErrNotFound)
	if l.Bytes() != 0 {
		t.Errorf("an empty ledger counts %d bytes", l.Bytes())
	}

	second := l.expect(add("a", []byte("y")), nil)
	l.expect(advance(first, 0, 6), nil)
	if done := l.Job(second).Measure().GetDone(); done != 0 {
		t.Errorf("a new job with an old id got %d of the old one's indexes", done)
	}
}

func TestLimits(t *testing.T) {
	l := newLog(t)
	large := l.expect(add("a", make([]byte, 3<<20)), nil)
	l.expect(add("b", make([]byte, 1<<20)), ledger.ErrFull)
	l.expect(end(large, pb.JobState_JOB_STATE_CANCELLED), nil)
	l.expect(add("b", make([]byte, 1<<20)), nil)
	l.expect(add("c", []byte("x")), nil)
	l.expect(add("d", []byte("x")), ledger.ErrFull)
	l.expect(add("c", []byte("x")), nil)
}

func TestWhatAJobCountsForIsPartOfTheFormat(t *testing.T) {
	l := newLog(t)
	number := l.expect(add("a", make([]byte, 100)), nil)
	running := l.Bytes()
	l.expect(advance(number, 0, 10), nil)
	done := end(number, pb.JobState_JOB_STATE_DONE)
	done.GetEnd().Result = [][]byte{make([]byte, 30), make([]byte, 7)}
	l.expect(done, nil)
	if running != 2048+100+2*24+10 || l.Bytes() != 2048+37 {
		t.Errorf("the job counts for %d bytes while it runs, and %d once done", running, l.Bytes())
	}
}

func TestFragmentsInterleaveAndOutliveASnapshot(t *testing.T) {
	l := newLog(t)
	plans := [][]byte{bytes.Repeat([]byte("abc"), 300_000), bytes.Repeat([]byte("defg"), 225_000)}
	a, b := l.cut(add("a", plans[0])), l.cut(add("b", plans[1]))
	for k := range a {
		if len(a[k]) > 300<<10 {
			t.Fatalf("an entry of %d bytes", len(a[k]))
		}
		l.apply(a[k], b[k])
		l.Ledger = must(must(ledger.ReadSnapshot(bytes.NewReader(l.bytes()))).Ledger())
	}
	if len(a) < 3 || !bytes.Equal(l.Find("a").GetPlan()[0], plans[0]) || !bytes.Equal(l.Find("b").GetPlan()[0], plans[1]) {
		t.Errorf("the plans did not survive being cut in %d", len(a))
	}
}

func TestOldAndBrokenCommandsAreVoid(t *testing.T) {
	l := newLog(t)
	holed, old := l.cut(add("holed", make([]byte, 600<<10))), l.cut(add("old", make([]byte, 300<<10)))
	if refusal := l.apply(holed[0], holed[2]).Refusal; !errors.Is(refusal, ledger.ErrStale) {
		t.Errorf("a command with a hole: %v", refusal)
	}
	l.apply(old[0])
	l.begin()
	if refusal := l.apply(old[1]).Refusal; !errors.Is(refusal, ledger.ErrStale) {
		t.Errorf("a command of an earlier epoch: %v", refusal)
	}
	if size := len(l.bytes()); size > 100 {
		t.Errorf("%d bytes are left of them", size)
	}
}

func TestASnapshotIgnoresLaterCommands(t *testing.T) {
	l := newLog(t)
	number := l.expect(add("a", []byte("x")), nil)
	l.expect(advance(number, 0, 3), nil)
	snapshot, want := l.Snapshot(), l.bytes()
	l.expect(advance(number, 3, 10), nil)
	l.expect(end(number, pb.JobState_JOB_STATE_DONE), nil)
	var got bytes.Buffer
	if err := snapshot.Write(&got); err != nil || !bytes.Equal(got.Bytes(), want) {
		t.Errorf("the snapshot changed: %v", err)
	}
}

func TestAnyDamageToASnapshotIsFound(t *testing.T) {
	l := newLog(t)
	l.expect(advance(l.expect(add("a", []byte("x")), nil), 0, 3), nil)
	sound := l.bytes()
	damaged := [][]byte{append(slices.Clone(sound), 0)}
	for at := range sound {
		damaged = append(damaged, sound[:at])
		for bit := range 8 {
			flipped := slices.Clone(sound)
			flipped[at] ^= 1 << bit
			damaged = append(damaged, flipped)
		}
	}
	for _, file := range damaged {
		if _, err := ledger.ReadSnapshot(bytes.NewReader(file)); err == nil {
			t.Fatalf("read %x, a damaged %x", file, sound)
		}
	}
}

func TestNewerFormatsAreRefused(t *testing.T) {
	_, entryErr := ledger.New().Apply(1, must(proto.Marshal(&pb.Entry{Format: wire.Format + 1})))
	header := must(proto.Marshal(&pb.SnapshotHeader{Format: wire.Format + 1}))
	_, snapshotErr := ledger.ReadSnapshot(bytes.NewReader(append([]byte{byte(len(header))}, header...)))
	for _, err := range []error{entryErr, snapshotErr} {
		if err == nil || !strings.Contains(err.Error(), "newer release") {
			t.Errorf("got %v", err)
		}
	}
}
