package server_test

import (
	"reflect"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// startOldPuppet starts one that, like the first release, names no format.
func (n *node) startOldPuppet() *puppet {
	hello := oneThread()
	hello.Format = 0
	p, err := greet(n.t, n.plain(), hello)
	must(n.t, err)
	return p
}

func (n *node) awaitWorkers(count int) {
	netkit.Eventually(n.t, "the workers", func() bool {
		all, err := n.Status(n.t.Context(), "")
		return err == nil && len(all.GetWorkers()) == count
	})
}

// oldResult asks for a result as the first release does.
func (n *node) oldResult(id string) (*pb.Result, error) {
	stream, err := pb.NewJobServiceClient(n.plain()).GetResult(n.t.Context(), &pb.GetResultRequest{JobId: id})
	must(n.t, err)
	whole, err := chunk.Join(stream.Recv, nil)
	return whole.GetResult(), err
}

func TestANewerJobWaitsForItsWorkersAndReaders(t *testing.T) {
	t.Parallel()
	n, r := startNode(t), groupedFixtureJob()
	old := n.startOldPuppet()
	n.submit("newer", r)
	n.submit("plain", small())
	if lease := old.lease(); lease.GetJob() != 2 {
		t.Fatalf("the old worker got %v", lease)
	}
	if j := n.job("newer"); !j.GetWaitingForWorkers() || j.GetWaitingFor() != "workers that read format 2" {
		t.Errorf("the job is %v", j)
	}
	n.startWorker(1)
	n.expect("newer", r)
	if _, err := n.oldResult("newer"); status.Code(err) != codes.FailedPrecondition || !strings.Contains(err.Error(), "upgrade rankspan") {
		t.Errorf("an old client met %v", err)
	}
}

func TestASourceIsOnlyANote(t *testing.T) {
	t.Parallel()
	n, r := startNode(t), small()
	r.table.Source = &job.Source{File: "first.csv"}
	n.submit("job", r)
	n.submit("job", small())

	old := n.startOldPuppet()
	stream, err := pb.NewWorkServiceClient(n.plain()).GetPlan(t.Context(), &pb.GetPlanRequest{Job: old.lease().GetJob()})
	must(t, err)
	if whole, err := chunk.Join(stream.Recv, nil); err != nil || whole.GetPlan().GetTable().GetSource() != nil {
		t.Errorf("an old worker is sent the source, or %v", err)
	}
	old.leave()

	n.startWorker(1)
	if result, err := n.wait("job"); err != nil || !reflect.DeepEqual(result.Table.Source, r.table.Source) {
		t.Errorf("the result lacks its source: %v", err)
	}
	if result, err := n.oldResult("job"); err != nil || result.GetTable().GetSource() != nil {
		t.Errorf("an old client is sent the source, or %v", err)
	}
}

func TestAReleasedRequestIsPlannedForTheOldestWorker(t *testing.T) {
	t.Parallel()
	n, r := startNode(t), uniform(20_000, 1e4, func(s *job.Spec) { s.Method, s.Draws = job.Stepdown, 40 })
	r.table.SEs[0] *= 2
	expectSize := func(id string, want uint64) {
		t.Helper()
		n.submit(id, r)
		if got := n.job(id).GetProgress().GetTotal(); got != want {
			t.Errorf("job %s has %d indexes, want %d", id, got, want)
		}
	}
	expectSize("none", 1)
	n.startWorker(1)
	n.awaitWorkers(1)
	expectSize("new", 40)
	n.expect("new", r)
	if result, err := n.oldResult("new"); err != nil || wire.Needs(result.GetSpec()) != wire.FirstFormat {
		t.Errorf("an old client met %v", err)
	}
	n.startOldPuppet()
	n.awaitWorkers(2)
	expectSize("both", 1)
}

func TestAReportNeedsNoMoreThanItsJob(t *testing.T) {
	t.Parallel()
	n, r := startNode(t), small()
	n.submit("job", r)
	p := n.startPuppet()
	lease := p.lease()
	report := r.run(t, lease)
	report.Records = job.Records{{Data: []byte("x")}}
	p.report(lease, report)
	if _, err := p.Recv(); status.Code(err) != codes.InvalidArgument || !strings.Contains(err.Error(), "needs format 2") {
		t.Errorf("got %v", err)
	}
}
