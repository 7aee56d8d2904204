package server_test

import (
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	"github.com/rankspan/rankspan/internal/cluster/server"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	"github.com/rankspan/rankspan/pkg/merge"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func TestBadReportsLeaveTheResultAlone(t *testing.T) {
	t.Parallel()
	n, r := startNode(t), small()
	n.submit("job", r)

	p := n.startPuppet()
	lease := p.lease()
	honest := r.run(t, lease)
	p.report(lease, honest)
	p.report(lease, honest)
	honest.Inner = merge.All(r.table.Len())
	p.report(lease, honest)
	p.leave()

	for want, spoil := range map[string]func(*job.Report){
		"not an interval within 1..18": func(report *job.Report) { report.Inner.Upper[0] = 19 },
		"never leased":                 func(report *job.Report) { report.Done.End++ },
	} {
		p := n.startPuppet()
		lease := p.lease()
		report := r.run(t, lease)
		spoil(&report)
		p.report(lease, report)
		if _, err := p.Recv(); status.Code(err) != codes.InvalidArgument || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want InvalidArgument with %q", err, want)
		}
	}
	n.startWorker(2)
	n.expect("job", r)
}

func TestASilentWorkersLeaseIsReissued(t *testing.T) {
	t.Parallel()
	n := startNode(t, func(c *server.Config) { c.LeaseTimeout = time.Second })
	n.submit("job", small())
	p := n.startPuppet()
	p.lease()
	if _, err := p.Recv(); status.Code(err) != codes.Unavailable || !strings.Contains(err.Error(), "expired") {
		t.Errorf("got %v", err)
	}
	n.startWorker(1)
	n.expect("job", small())
}

func TestAShardThatKillsWorkersFailsItsJob(t *testing.T) {
	t.Parallel()
	n := startNode(t)
	n.submit("killer", uniform(5, 5, func(*job.Spec) {}))
	for range scheduler.MaxStrikes {
		p := n.startPuppet()
		p.lease()
		p.die()
	}
	if _, err := n.wait("killer"); err == nil || !strings.Contains(err.Error(), "was lost 5 times, last on worker puppet: its connection broke") {
		t.Errorf("got %v", err)
	}
}

func TestAStoppedWorkerReportsAndCountsAgainstNoShard(t *testing.T) {
	t.Parallel()
	n := startNode(t)
	n.submit("job", endless())
	for range scheduler.MaxStrikes + 1 {
		before, stop := n.job("job").GetProgress().GetDone(), n.startWorker(1)
		netkit.Eventually(t, "progress", func() bool { return n.job("job").GetProgress().GetDone() > before })
		stop()
		if j := n.job("job"); !j.GetWaitingForWorkers() || j.GetLeases() != 0 {
			t.Fatalf("after the worker left: %v", j)
		}
	}
	if metrics := n.probe("/metrics"); !strings.Contains(metrics, "\nrankspan_workers_lost_total 0\n") {
		t.Errorf("a worker was lost:\n%s", metrics)
	}
}

func TestUnfitWorkersAreTurnedAway(t *testing.T) {
	t.Parallel()
	n := startNode(t)
	for want, hello := range map[string]*pb.Hello{
		`FailedPrecondition desc = incompatible versions: the worker is release "v9" with protocol 2, and the coordinator is release "v1.2.3"`: {
			Protocol: protocol.Version + 1, Release: "v9", Threads: 1,
		},
		"InvalidArgument desc = threads must be": {Protocol: protocol.Version},
	} {
		if _, err := greet(t, n.plain(), hello); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
