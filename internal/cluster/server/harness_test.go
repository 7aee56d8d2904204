package server_test

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/server"
	"github.com/rankspan/rankspan/internal/cluster/store"
	"github.com/rankspan/rankspan/internal/cluster/worker"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

var quiet = slog.New(slog.DiscardHandler)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// node is a cluster of one in this process, with a client.
type node struct {
	*client.Cluster
	t       *testing.T
	address string
	config  server.Config
	server  *server.Server
	stop    func()
}

func startNode(t *testing.T, adjust ...func(*server.Config)) *node {
	n := &node{t: t, address: netkit.FreeAddress(t), config: server.Config{
		Store:        store.Config{Dir: t.TempDir(), ID: "solo", SnapshotBytes: server.DefaultSnapshotBytes, Log: quiet},
		LeaseTimeout: time.Minute, MaxJobs: server.DefaultMaxJobs, MaxBytes: server.DefaultMaxBytes, Release: "v1.2.3",
	}}
	for _, change := range adjust {
		change(&n.config)
	}
	n.Cluster = client.New(client.Config{Addresses: []string{n.address}, Timeout: time.Minute})
	n.start()
	return n
}

// background runs a function until the test ends or stop is called.
func background(t *testing.T, run func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	go func() { done <- run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return stop
}

func (n *node) start() {
	listener, err := net.Listen("tcp", n.address)
	must(n.t, err)
	opened, err := server.Open(n.config)
	must(n.t, err)
	n.server, n.stop = opened, background(n.t, func(ctx context.Context) error { return opened.Serve(ctx, listener) })
	netkit.Eventually(n.t, "the node to lead", func() bool { return opened.Ready() == nil })
}

func (n *node) startWorker(threads int) (stop func()) {
	return background(n.t, worker.New(worker.Config{Cluster: n.Cluster, Name: "w", Threads: threads, Log: quiet}).Run)
}

func (n *node) dial(security credentials.TransportCredentials) *grpc.ClientConn {
	conn, err := grpc.NewClient(n.address, grpc.WithTransportCredentials(security))
	must(n.t, err)
	n.t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func (n *node) plain() *grpc.ClientConn { return n.dial(insecure.NewCredentials()) }

func (n *node) job(id string) *pb.JobStatus {
	status, err := n.Status(n.t.Context(), id)
	must(n.t, err)
	return status.GetJobs()[0]
}

func (n *node) wait(id string) (*job.Result, error) {
	return n.Wait(n.t.Context(), id, func(*pb.JobStatus) {})
}

// request is a job to submit.
type request struct {
	spec  job.Spec
	table job.Table
}

func uniform(units int, span float64, adjust func(*job.Spec)) request {
	made := testkit.Uniform(units, span, 1)
	r := request{job.DefaultSpec(), job.Table{Names: made.Names, Estimates: made.Estimates, SEs: made.SEs}}
	r.spec.CoverageDraws = 0
	adjust(&r.spec)
	return r
}

func binary(s *job.Spec) { s.Algorithm = job.Binary }

// small takes a few shards and a few milliseconds. Endless outlasts any test.
func small() request   { return uniform(18, 12, binary) }
func endless() request { return uniform(62, 20, binary) }

func (n *node) submit(id string, r request) {
	n.t.Helper()
	must(n.t, n.Submit(n.t.Context(), id, r.spec, r.table))
}

func (r request) plan(t *testing.T) *job.Plan {
	plan, err := job.NewPlan(r.spec, r.table)
	must(t, err)
	return plan
}

// expect waits for a job, whose result must be the embedded run's.
func (n *node) expect(id string, r request) {
	n.t.Helper()
	got, err := n.wait(id)
	must(n.t, err)
	want, err := embedded.Run(n.t.Context(), r.plan(n.t), embedded.Options{})
	must(n.t, err)
	if !proto.Equal(wire.FromResult(got), wire.FromResult(want)) {
		n.t.Errorf("job %s: the result is not the embedded run's", id)
	}
}

// puppet is a worker that does only what its test says.
type puppet struct {
	pb.WorkService_WorkClient
	t   *testing.T
	die context.CancelFunc
}

func greet(t *testing.T, conn *grpc.ClientConn, hello *pb.Hello) (*puppet, error) {
	ctx, cancel := context.WithCancel(t.Context())
	stream, err := pb.NewWorkServiceClient(conn).Work(ctx)
	p := &puppet{stream, t, cancel}
	if err == nil {
		_ = p.Send(&pb.WorkRequest{Kind: &pb.WorkRequest_Hello{Hello: hello}}) // Recv says why it failed
		_, err = p.Recv()
	}
	return p, err
}

func oneThread() *pb.Hello {
	return &pb.Hello{Protocol: protocol.Version, Format: wire.Format, Name: "puppet", Threads: 1}
}

func (n *node) startPuppet() *puppet {
	p, err := greet(n.t, n.plain(), oneThread())
	must(n.t, err)
	return p
}

func (p *puppet) lease() *pb.Lease {
	for {
		order, err := p.Recv()
		must(p.t, err)
		if order.GetLease() != nil {
			return order.GetLease()
		}
	}
}

func (p *puppet) report(lease *pb.Lease, report job.Report) {
	outcome := &pb.Outcome{Lease: lease.GetId(), Report: wire.FromReport(report)}
	must(p.t, p.Send(&pb.WorkRequest{Kind: &pb.WorkRequest_Outcome{Outcome: outcome}}))
}

// leave returns once the leader has taken the puppet's leases back.
func (p *puppet) leave() {
	must(p.t, p.CloseSend())
	for {
		_, err := p.Recv()
		if errors.Is(err, io.EOF) {
			return
		}
		must(p.t, err)
	}
}

// run computes a lease honestly.
func (r request) run(t *testing.T, lease *pb.Lease) job.Report {
	report, err := job.NewRunner(r.plan(t)).Run(t.Context(), job.Shard{Range: wire.ToRange(lease.GetRange())})
	must(t, err)
	return report
}
