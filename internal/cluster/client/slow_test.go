package client_test

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/cluster/server"
	"github.com/rankspan/rankspan/internal/cluster/store"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// farNode starts a real cluster of one, behind a link.
func farNode(t *testing.T) *netkit.Link {
	listener := listen(t)
	node, err := server.Open(server.Config{
		Store:        store.Config{Dir: t.TempDir(), ID: "solo", SnapshotBytes: server.DefaultSnapshotBytes, Log: slog.New(slog.DiscardHandler)},
		LeaseTimeout: time.Minute, MaxJobs: server.DefaultMaxJobs, MaxBytes: server.DefaultMaxBytes,
	})
	must(t, err)
	var serving sync.WaitGroup
	serving.Go(func() { _ = node.Serve(t.Context(), listener) })
	t.Cleanup(serving.Wait)
	return netkit.NewLink(t, listener.Addr().String())
}

func hasty(address string, factor int, onTrouble func(error)) *client.Cluster {
	return client.New(client.Config{Addresses: []string{address}, Timeout: time.Minute, OnTrouble: onTrouble}).Hasten(factor)
}

// Each transfer takes several times the limit on silence, and no ping is answered meanwhile.
func TestSlowTransfersArrive(t *testing.T) {
	t.Parallel()
	link, made := farNode(t), testkit.Uniform(1200, 1e6, 1)
	cluster := hasty(link.Address, 15, nil)
	link.Limit(7000)
	must(t, cluster.Submit(t.Context(), "slow", job.DefaultSpec(), job.Table{Names: made.Names, Estimates: made.Estimates, SEs: made.SEs}))

	link.Limit(12_000)
	var file []byte
	must(t, cluster.Backup(t.Context(), func(from io.Reader) (err error) {
		file, err = io.ReadAll(from)
		return err
	}))
	if !bytes.Contains(file, []byte(made.Names[1199])) {
		t.Errorf("the backup's %d bytes lack the job", len(file))
	}
}

func TestASilentLeaderIsGivenUp(t *testing.T) {
	t.Parallel()
	link, calls := farNode(t), 0
	must(t, hasty(link.Address, 50, nil).Do(t.Context(), time.Minute, func(ctx context.Context, _ *grpc.ClientConn) error {
		if calls++; calls > 1 {
			return nil
		}
		link.Stall(true)
		defer link.Stall(false)
		<-ctx.Done()
		return ctx.Err()
	}))
}

func TestOnlyAWaitIsRepeatedWithoutEnd(t *testing.T) {
	t.Parallel()
	_, address := serve(t, &pb.GetLeaderResponse{Epoch: 1})
	var notes []string
	cluster, calls := hasty(address, 100, func(trouble error) { notes = append(notes, trouble.Error()) }), 0
	const most = 8
	// It outlasts the limit on silence, and then breaks, as through a proxy with a time limit.
	breaking := func(context.Context, *grpc.ClientConn) error {
		if calls++; calls == most {
			return nil
		}
		time.Sleep(200 * time.Millisecond)
		return status.Error(codes.Unavailable, "connection reset")
	}
	err := cluster.Do(t.Context(), time.Hour, breaking)
	if err == nil || !strings.Contains(err.Error(), "gave up after 5 tries") || !strings.Contains(strings.Join(notes, "\n"), "starts again") {
		t.Errorf("a transfer ended with %v, after the notes %q", err, notes)
	}
	calls = 0
	must(t, cluster.Follow(t.Context(), time.Second, breaking))
}
