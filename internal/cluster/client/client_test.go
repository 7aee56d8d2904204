package client_test

import (
	"context"
	"errors"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// forgetful is a leader that carries out the first call and loses its answer.
type forgetful struct {
	pb.UnimplementedNodeServiceServer
	pb.UnimplementedJobServiceServer
	view *pb.GetLeaderResponse

	mu  sync.Mutex
	ids []string
}

func (f *forgetful) GetLeader(context.Context, *pb.GetLeaderRequest) (*pb.GetLeaderResponse, error) {
	return f.view, nil
}

func (f *forgetful) called(id string) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ids = append(f.ids, id); len(f.ids) == 1 {
		return status.Error(codes.Unavailable, "leadership lost")
	}
	return nil
}

func (f *forgetful) Submit(stream pb.JobService_SubmitServer) error {
	request, err := chunk.Join(stream.Recv, nil)
	if err != nil {
		return err
	}
	if err := f.called(request.GetJobId()); err != nil {
		return err
	}
	return stream.SendAndClose(&pb.SubmitResponse{})
}

func (f *forgetful) Delete(_ context.Context, request *pb.DeleteRequest) (*pb.DeleteResponse, error) {
	if err := f.called(request.GetJobId()); err != nil {
		return nil, err
	}
	return nil, status.Error(codes.NotFound, "no such job")
}

func listen(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

func serve(t *testing.T, view *pb.GetLeaderResponse) (*forgetful, string) {
	node, listener, api := &forgetful{view: view}, listen(t), grpc.NewServer()
	pb.RegisterNodeServiceServer(api, node)
	pb.RegisterJobServiceServer(api, node)
	go func() { _ = api.Serve(listener) }()
	t.Cleanup(api.Stop)
	return node, listener.Addr().String()
}

func TestALostAnswerIsRepeatedUnderTheSameID(t *testing.T) {
	for name, call := range map[string]func(*client.Cluster) error{
		"submit": func(c *client.Cluster) error { return c.Submit(t.Context(), "x", job.DefaultSpec(), job.Table{}) },
		"delete": func(c *client.Cluster) error { return c.Delete(t.Context(), "x") },
	} {
		// The client knows a dead node, a silent one, and a follower.
		leader, address := serve(t, &pb.GetLeaderResponse{Node: "a", Leader: "a", Epoch: 3})
		_, follower := serve(t, &pb.GetLeaderResponse{Node: "b", Leader: "a", Nodes: []*pb.Node{{Id: "a", Address: address}}})
		err := call(client.New(client.Config{Addresses: []string{netkit.FreeAddress(t), listen(t).Addr().String(), follower}, Timeout: time.Minute}))
		if err != nil || !slices.Equal(leader.ids, []string{"x", "x"}) {
			t.Errorf("%s: the leader was called for %q: %v", name, leader.ids, err)
		}
	}
}

func TestSilenceIsReportedWithEachAddress(t *testing.T) {
	addresses := []string{netkit.FreeAddress(t), listen(t).Addr().String()}
	_, err := client.New(client.Config{Addresses: addresses, Timeout: 200 * time.Millisecond}).Status(t.Context(), "")
	if !errors.Is(err, client.ErrUnreachable) || !strings.Contains(err.Error(), addresses[0]) || !strings.Contains(err.Error(), addresses[1]+": no answer") {
		t.Errorf("got %v", err)
	}
}

func TestATunnelLeadsToNoOtherCluster(t *testing.T) {
	local, localAddress := serve(t, &pb.GetLeaderResponse{Node: "solo", Leader: "solo", Epoch: 1})
	// The far node has the same address on its own machine, and is still starting.
	_, tunnel := serve(t, &pb.GetLeaderResponse{Node: "solo", Nodes: []*pb.Node{{Id: "solo", Address: localAddress}}})
	ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
	defer cancel()
	err := client.New(client.Config{Addresses: []string{tunnel}, Timeout: time.Minute}).Submit(ctx, "x", job.DefaultSpec(), job.Table{})
	if err == nil || len(local.ids) > 0 {
		t.Errorf("the local cluster was sent %q: %v", local.ids, err)
	}
}

func (f *forgetful) Watch(_ *pb.WatchRequest, stream pb.JobService_WatchServer) error {
	return stream.Send(&pb.WatchResponse{Job: &pb.JobStatus{Id: "x", State: pb.JobState_JOB_STATE_DONE, Method: "later"}})
}

func (f *forgetful) GetResult(_ *pb.GetResultRequest, stream pb.JobService_GetResultServer) error {
	return stream.Send(&pb.GetResultResponse{Result: &pb.Result{Spec: &pb.Spec{Method: 99}}})
}

func TestTheResultOfALaterMethodIsRefused(t *testing.T) {
	_, address := serve(t, &pb.GetLeaderResponse{Epoch: 1})
	_, err := client.New(client.Config{Addresses: []string{address}}).Wait(t.Context(), "x", func(*pb.JobStatus) {})
	if err == nil || !strings.Contains(err.Error(), `method "later", which this release does not know`) {
		t.Errorf("got %v", err)
	}
}
