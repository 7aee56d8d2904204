package server_test

import (
	"bytes"
	"io"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cluster/server"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func TestEveryKindOfJobGivesTheEmbeddedResult(t *testing.T) {
	t.Parallel()
	n := startNode(t)
	n.startWorker(1)
	n.startWorker(2)
	claim, err := hypothesis.Parse("u1<u2=u3", small().table.Names)
	must(t, err)
	requests := map[string]request{
		"one-unit": uniform(1, 1, binary),
		"auto":     uniform(300, 50, func(s *job.Spec) { s.CoverageDraws, s.Descending, s.Top = 20, true, 3 }),
		"binary":   small(),
		"levels":   uniform(18, 12, func(s *job.Spec) { s.Algorithm = job.Levels }),
		"blocks":   uniform(30, 30, func(s *job.Spec) { s.Algorithm = job.Blocks }),
		"bracket":  uniform(100, 30, func(s *job.Spec) { s.Method, s.CoverageDraws = job.Bracket, 10 }),
		"full":     uniform(20, 15, func(s *job.Spec) { s.Method = job.Full }),
		"tukey":    uniform(20, 15, func(s *job.Spec) { s.Method, s.Draws = job.Tukey, 1000 }),
		"stepdown": uniform(20, 15, func(s *job.Spec) { s.Method, s.Draws = job.Stepdown, 1000 }),
		"distinct": uniform(8, 6, func(s *job.Spec) { s.Method = job.Distinct }),
		"groups":   groupedFixtureJob(),
		"test":     uniform(18, 12, func(s *job.Spec) { s.Method, s.Hypothesis = job.Test, claim }),
		"simulate": uniform(8, 6, func(s *job.Spec) {
			s.Method, s.Study = job.Simulate, &job.Study{Methods: []job.Method{job.Ordered, job.Full}, Tables: 40}
		}),
	}
	// More jobs than a worker keeps plans for.
	for _, suffix := range []string{"", "-again"} {
		for id, r := range requests {
			n.submit(id+suffix, r)
		}
	}
	for id, r := range requests {
		n.expect(id, r)
		n.expect(id+"-again", r)
	}
}

func TestTheLargestJobPassesThrough(t *testing.T) {
	t.Parallel()
	units := job.MaxUnits
	if testing.Short() {
		units = 40_000 // still several pieces
	}
	n, r := startNode(t), uniform(units, 1e12, func(*job.Spec) {})
	n.submit("large", r)
	n.stop()
	n.start()
	n.startWorker(2)
	n.expect("large", r)
}

func TestACovarianceOfManyPiecesPassesThrough(t *testing.T) {
	t.Parallel()
	const units = 1100 // its pairs take more than one gRPC message
	n, r := startNode(t), uniform(units, 1e4, func(s *job.Spec) { s.Method = job.Holm })
	r.table.Evidence.Kind = data.Covariance
	for i := range units {
		for j := range i {
			r.table.Evidence.DifferenceSEs = append(r.table.Evidence.DifferenceSEs, 0.9*math.Hypot(r.table.SEs[i], r.table.SEs[j]))
		}
	}
	n.startWorker(1)
	n.submit("correlated", r)
	n.expect("correlated", r)
}

// newer gives m a field of a later release.
func newer[M proto.Message](m M) M {
	m.ProtoReflect().SetUnknown(protowire.AppendVarint(protowire.AppendTag(nil, 999, protowire.VarintType), 1))
	return m
}

func TestBadRequestsAreInvalidArguments(t *testing.T) {
	t.Parallel()
	n := startNode(t)
	jobs := pb.NewJobServiceClient(n.plain())
	table := func(estimate, se float64) *pb.Table {
		return &pb.Table{Names: []string{"a", "b"}, Estimates: []float64{0, estimate}, Ses: []float64{1, se}}
	}
	with := func(spec *pb.Spec) []*pb.SubmitRequest { return []*pb.SubmitRequest{{Spec: spec, Table: table(1, 1)}} }
	million := &pb.SubmitRequest{Table: &pb.Table{Names: make([]string, 1_000_000)}}
	for _, c := range []struct {
		want   string
		pieces []*pb.SubmitRequest
	}{
		{"no rows", nil},
		{"row 2, column estimate", []*pb.SubmitRequest{{Table: table(math.Inf(1), 1)}}},
		{"row 2, column estimate", []*pb.SubmitRequest{{Table: table(math.NaN(), 1)}}},
		{"row 2, column se", []*pb.SubmitRequest{{Table: table(1, -1)}}},
		{"3 names for 2", []*pb.SubmitRequest{{Table: table(1, 1)}, {Table: &pb.Table{Names: []string{"c"}}}}},
		{"2 estimates", []*pb.SubmitRequest{{Table: table(1, 1)}, {Table: &pb.Table{Ses: []float64{1}}}}},
		{"too many units", []*pb.SubmitRequest{million, million, million, million, million}},
		{"too many units", slices.Repeat([]*pb.SubmitRequest{{Table: &pb.Table{Groups: []*pb.Group{{Table: million.Table}}}}}, 5)},
		{"job id", []*pb.SubmitRequest{{JobId: "../x", Table: table(1, 1)}}},
		{"alpha must be", with(&pb.Spec{Alpha: new(1.0)})},
		{"alpha must be", with(&pb.Spec{Alpha: new(math.NaN())})},
		{"unknown method", with(&pb.Spec{Method: -7})},
		{"unknown algorithm", with(&pb.Spec{Algorithm: 99})},
		{"draws must be", with(&pb.Spec{Draws: new(uint32(0))})},
		{"budget must not be negative", with(&pb.Spec{Method: pb.Method_METHOD_FULL, Budget: &durationpb.Duration{Seconds: math.MinInt64}})},
		{"top", with(&pb.Spec{Top: math.MaxUint32})},
		{"method", with(&pb.Spec{Method: pb.Method_METHOD_TEST})},
		{"", with(&pb.Spec{Method: pb.Method_METHOD_TEST, Hypothesis: &pb.Hypothesis{}})},
		{"", with(&pb.Spec{Method: pb.Method_METHOD_SIMULATE, Study: &pb.Study{}})},
		{"upgrade the cluster", with(newer(&pb.Spec{}))},
		{"upgrade the cluster", with(&pb.Spec{Method: pb.Method_METHOD_SIMULATE, Study: newer(&pb.Study{Methods: []pb.Method{1}, Tables: 1})})},
		{"upgrade the cluster", []*pb.SubmitRequest{{Table: newer(table(1, 1))}}},
		{"upgrade the cluster", []*pb.SubmitRequest{{Table: table(1, 1)}, newer(&pb.SubmitRequest{})}},
	} {
		stream, err := jobs.Submit(t.Context())
		must(t, err)
		for _, piece := range c.pieces {
			_ = stream.Send(piece) // CloseAndRecv says why it failed
		}
		if _, err := stream.CloseAndRecv(); status.Code(err) != codes.InvalidArgument || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want InvalidArgument with %q", err, c.want)
		}
	}
	r := uniform(65, 10, binary)
	if err := n.Submit(t.Context(), "x", r.spec, r.table); !fault.IsInvalid(err) || !strings.Contains(err.Error(), "auto") {
		t.Errorf("a job that cannot finish met %v", err)
	}
	if all, err := n.Status(t.Context(), ""); err != nil || len(all.GetJobs()) != 0 {
		t.Errorf("the cluster has %v: %v", all.GetJobs(), err)
	}
}

func TestARepeatedSubmitMakesOneJob(t *testing.T) {
	t.Parallel()
	n, r := startNode(t), small()
	var submits sync.WaitGroup
	for range 8 {
		submits.Go(func() {
			if err := n.Submit(t.Context(), "once", r.spec, r.table); err != nil {
				t.Error(err)
			}
		})
	}
	submits.Wait()
	n.stop()
	n.start()
	n.submit("once", r)
	if all, err := n.Status(t.Context(), ""); err != nil || len(all.GetJobs()) != 1 || !all.GetJobs()[0].GetWaitingForWorkers() {
		t.Errorf("the cluster has %v: %v", all.GetJobs(), err)
	}
	r.spec.Descending = true
	if err := n.Submit(t.Context(), "once", r.spec, r.table); !fault.IsInvalid(err) {
		t.Errorf("another job with that id met %v", err)
	}
}

func TestAFullClusterRefusesJobsUntilOneIsDeleted(t *testing.T) {
	t.Parallel()
	n, r := startNode(t, func(c *server.Config) { c.MaxJobs, c.MaxBytes = 1, 100_000 }), small()
	large := uniform(5000, 1e6, func(*job.Spec) {})
	if err := n.Submit(t.Context(), "large", large.spec, large.table); err == nil || !strings.Contains(err.Error(), "--max-stored-mib") {
		t.Errorf("too many bytes met %v", err)
	}
	n.submit("first", r)
	if err := n.Submit(t.Context(), "second", r.spec, r.table); err == nil || !strings.Contains(err.Error(), "--max-jobs") {
		t.Errorf("too many jobs met %v", err)
	}
	must(t, n.Cancel(t.Context(), "first"))
	must(t, n.Delete(t.Context(), "first"))
	n.submit("second", r)
}

func TestASmallJobPassesAHugeOne(t *testing.T) {
	t.Parallel()
	n := startNode(t)
	n.startWorker(1)
	n.submit("huge", endless())
	n.submit("small", small())
	n.expect("small", small())
	if state := n.job("huge").GetState(); state != pb.JobState_JOB_STATE_RUNNING {
		t.Fatalf("the huge job is %v", state)
	}
	must(t, n.Cancel(t.Context(), "huge"))
	if _, err := n.wait("huge"); err == nil || !strings.Contains(err.Error(), "was cancelled") {
		t.Errorf("a cancelled job gave %v", err)
	}
	stream, err := pb.NewJobServiceClient(n.plain()).GetResult(t.Context(), &pb.GetResultRequest{JobId: "huge"})
	must(t, err)
	if _, err := stream.Recv(); status.Code(err) != codes.FailedPrecondition {
		t.Errorf("a partial merge was offered as a result: %v", err)
	}
}

func TestABudgetIsNotRenewedByARestart(t *testing.T) {
	t.Parallel()
	n, r := startNode(t), uniform(30, 20, func(s *job.Spec) { s.Method, s.Budget = job.Full, 300*time.Millisecond })
	n.submit("timed", r)
	p := n.startPuppet()
	lease := p.lease()
	if order, err := p.Recv(); err != nil || order.GetStop() != lease.GetId() {
		t.Fatalf("at the budget's end: %v, %v", order, err)
	}
	n.stop()
	n.start()
	// There is no worker now, so only the stored time can end the job.
	result, err := n.wait("timed")
	must(t, err)
	if result.Intervals.Len() != 30 || !result.Intervals.Contains(result.Inner) {
		t.Errorf("got %+v", result)
	}
}

func TestABudgetStopsAWorkerInMidShard(t *testing.T) {
	t.Parallel()
	n := startNode(t)
	n.startWorker(2)
	n.submit("timed", uniform(4000, 1500, func(s *job.Spec) { s.Method, s.Budget = job.Full, 200*time.Millisecond }))
	if result, err := n.wait("timed"); err != nil || result.Exact || !result.Intervals.Contains(result.Inner) {
		t.Errorf("the job did not end with sound, open bounds: %v", err)
	}
}

// halfDone submits a job and has a part of it stored.
func (n *node) halfDone(id string, r request) {
	n.submit(id, r)
	p := n.startPuppet()
	lease := p.lease()
	p.report(lease, r.run(n.t, lease))
	p.leave()
	netkit.Eventually(n.t, "progress", func() bool { return n.job(id).GetProgress().GetDone() > 0 })
}

func (n *node) backup() (file []byte) {
	must(n.t, n.Backup(n.t.Context(), func(from io.Reader) (err error) {
		file, err = io.ReadAll(from)
		return err
	}))
	return file
}

func TestABackupMovesJobsToAnotherCluster(t *testing.T) {
	t.Parallel()
	old, large := startNode(t), uniform(20_000, 1e9, func(*job.Spec) {})
	stop := old.startWorker(1)
	old.submit("done", large)
	old.expect("done", large)
	stop()
	old.halfDone("half", small())
	file := old.backup()

	n := startNode(t)
	n.submit("own", small())
	for _, damaged := range [][]byte{nil, file[:len(file)/2], bytes.Replace(file, []byte("u19999"), []byte("u19990"), 1)} {
		if _, err := n.Restore(t.Context(), damaged); !fault.IsInvalid(err) {
			t.Errorf("a damaged backup met %v", err)
		}
	}
	for range 2 {
		if jobs, err := n.Restore(t.Context(), file); err != nil || jobs != 2 {
			t.Fatalf("restored %d jobs: %v", jobs, err)
		}
	}
	if got, want := n.job("half").GetProgress().GetDone(), old.job("half").GetProgress().GetDone(); got != want {
		t.Errorf("the job goes on from %d, not %d", got, want)
	}
	n.startWorker(1)
	n.expect("done", large)
	n.expect("half", small())
	n.expect("own", small())
}

func TestATakenIDKeepsNoOtherJobFromBeingRestored(t *testing.T) {
	t.Parallel()
	old, n := startNode(t), startNode(t)
	for _, id := range []string{"first", "nightly", "last"} {
		old.submit(id, small())
	}
	n.submit("nightly", endless())
	_, err := n.Restore(t.Context(), old.backup())
	if !fault.IsInvalid(err) || !strings.Contains(err.Error(), "2 of the backup's 3 jobs") || !strings.HasSuffix(err.Error(), ": nightly") {
		t.Errorf("got %v", err)
	}
	for id, want := range map[string]request{"first": small(), "nightly": endless(), "last": small()} {
		if got := n.job(id).GetUnits(); int(got) != want.table.Len() {
			t.Errorf("job %s has %d units, want %d", id, got, want.table.Len())
		}
	}
}
