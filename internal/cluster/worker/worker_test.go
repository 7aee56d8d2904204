package worker_test

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/cluster/worker"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// scripted is a leader that hands each session to its test.
type scripted struct {
	pb.UnimplementedNodeServiceServer
	pb.UnimplementedWorkServiceServer
	plan    *pb.Plan
	session func(pb.WorkService_WorkServer) error
}

func (scripted) GetLeader(context.Context, *pb.GetLeaderRequest) (*pb.GetLeaderResponse, error) {
	return &pb.GetLeaderResponse{Epoch: 1}, nil
}

func (s scripted) Work(stream pb.WorkService_WorkServer) error { return s.session(stream) }

func (s scripted) GetPlan(_ *pb.GetPlanRequest, stream pb.WorkService_GetPlanServer) error {
	return stream.Send(&pb.GetPlanResponse{Plan: s.plan})
}

func (s scripted) lead(ctx context.Context, t *testing.T) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	api := grpc.NewServer(grpc.WaitForHandlers(true))
	pb.RegisterNodeServiceServer(api, s)
	pb.RegisterWorkServiceServer(api, s)
	go func() { _ = api.Serve(listener) }()
	defer api.Stop()
	cluster := client.New(client.Config{Addresses: []string{listener.Addr().String()}})
	return worker.New(worker.Config{Cluster: cluster, Threads: 2, Log: slog.New(slog.DiscardHandler)}).Run(ctx)
}

func TestAWorkerThatIsTurnedAwayStops(t *testing.T) {
	err := scripted{session: func(pb.WorkService_WorkServer) error {
		return status.Error(codes.FailedPrecondition, "incompatible versions")
	}}.lead(t.Context(), t)
	if err == nil || err.Error() != "incompatible versions" {
		t.Errorf("got %v", err)
	}
}

func TestAWorkerStoppedWhileJoiningLeavesInGoodOrder(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var end error
	err := scripted{session: func(stream pb.WorkService_WorkServer) error {
		_, end = stream.Recv()
		stop()
		time.Sleep(50 * time.Millisecond) // for a worker that would hang up to do so
		end = errors.Join(end, stream.Send(&pb.WorkResponse{Kind: &pb.WorkResponse_Welcome{Welcome: &pb.Welcome{}}}))
		for end == nil {
			_, end = stream.Recv()
		}
		return nil
	}}.lead(ctx, t)
	if err != nil || !errors.Is(end, io.EOF) {
		t.Errorf("the worker ended with %v, and its stream with %v", err, end)
	}
}

// outcomes leases a shard without end, then a short one, and stops the worker at the
// first outcome. It returns the outcomes by lease.
func outcomes(t *testing.T, spoil func(*pb.Plan)) map[uint64]*pb.Outcome {
	spec, table := job.DefaultSpec(), testkit.Uniform(62, 20, 1)
	spec.Algorithm, spec.CoverageDraws = job.Binary, 0
	plan, err := job.NewPlan(spec, job.Table{Names: table.Names, Estimates: table.Estimates, SEs: table.SEs})
	if err != nil {
		t.Fatal(err)
	}
	lease := func(id, start, end uint64) *pb.WorkResponse {
		return &pb.WorkResponse{Kind: &pb.WorkResponse_Lease{Lease: &pb.Lease{Id: id, Job: 1, Range: &pb.Range{Start: start, End: end}, YieldAfter: durationpb.New(time.Hour)}}}
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	got, closed := map[uint64]*pb.Outcome{}, false
	leader := scripted{plan: wire.FromPlan(plan), session: func(stream pb.WorkService_WorkServer) error {
		welcome := &pb.WorkResponse{Kind: &pb.WorkResponse_Welcome{Welcome: &pb.Welcome{Heartbeat: durationpb.New(time.Minute)}}}
		err := errors.Join(stream.Send(welcome), stream.Send(lease(1, 100, plan.Shape.Size)), stream.Send(lease(2, 0, 100)))
		for err == nil {
			var request *pb.WorkRequest
			if request, err = stream.Recv(); request.GetOutcome() != nil {
				got[request.GetOutcome().GetLease()] = request.GetOutcome()
				stop()
			}
		}
		closed = errors.Is(err, io.EOF)
		return nil
	}}
	spoil(leader.plan)
	if err := leader.lead(ctx, t); err != nil || !closed {
		t.Fatalf("the worker ended with %v; it closed its stream: %v", err, closed)
	}
	return got
}

func TestAStoppingWorkerReportsEveryLease(t *testing.T) {
	got := outcomes(t, func(*pb.Plan) {})
	if cut := got[1].GetReport().GetDone(); cut.GetStart() != 100 || cut.GetEnd() < 100 || cut.GetEnd() >= 1<<61 {
		t.Errorf("the long shard gave %v", got[1])
	}
	if whole := got[2].GetReport().GetDone(); whole.GetEnd() != 100 {
		t.Errorf("the short shard gave %v", got[2])
	}
}

func TestAPlanThatCannotRunIsNotTheRequestsFault(t *testing.T) {
	for _, outcome := range outcomes(t, func(plan *pb.Plan) { plan.Shape.Size++ }) {
		if failure := outcome.GetFailure(); strings.Contains(failure.GetReason(), "cannot run the plan") && !failure.GetInvalid() {
			return
		}
	}
	t.Error("no shard failed with the reason")
}
