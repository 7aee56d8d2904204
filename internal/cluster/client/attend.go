package client

import (
	"context"
	"net"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// pulses is how many a leader is asked to send within the limit on silence.
const pulses = 5

var errDeposed = status.Error(codes.Unavailable, "the leader stopped answering")

// line is a connection to a node. It counts the bytes that come from there, since
// each is a sign of life: on a slow link the answer to a ping queues behind the data.
type line struct {
	*grpc.ClientConn
	received atomic.Uint64
}

func (l *line) hangUp() {
	_ = l.Close() // it fails only if it is already closed
}

// counted is a socket of a line.
type counted struct {
	net.Conn
	line *line
}

func (c counted) Read(into []byte) (int, error) {
	n, err := c.Conn.Read(into)
	c.line.received.Add(uint64(n))
	return n, err
}

// attend runs call, and ends it if the leader is replaced or falls silent. A leader that
// is frozen or cut off closes no connection.
func (c *Cluster) attend(ctx context.Context, found *leader, call Call) error {
	defer found.hangUp()
	attending, end := context.WithCancel(ctx)
	defer end()
	c.askForPulses(attending, found)
	go func() {
		c.awaitLoss(attending, found)
		end()
	}()
	err := call(attending, found.ClientConn)
	if err != nil && ctx.Err() == nil && attending.Err() != nil {
		return errDeposed
	}
	return err
}

// askForPulses keeps bytes coming during an upload. That the system takes ours proves
// nothing, as it buffers megabytes. A leader of format 1 sends no pulses, and is heard
// only when it acknowledges the data.
func (c *Cluster) askForPulses(ctx context.Context, found *leader) {
	stream, err := pb.NewPulseServiceClient(found).Pulse(ctx, &pb.PulseRequest{Period: durationpb.New(c.timing.silence / pulses)})
	go func() {
		for err == nil {
			_, err = stream.Recv()
		}
	}()
}

// awaitLoss returns when the leader is lost, or ctx ends.
func (c *Cluster) awaitLoss(ctx context.Context, found *leader) {
	heard, received := time.Now(), found.received.Load()
	hears := func() bool {
		before := received
		if received = found.received.Load(); received != before {
			heard = time.Now()
		}
		return received != before
	}
	for pause(ctx, c.timing.ping) {
		if response, err := ask(ctx, found.line, c.timing.ping); err == nil {
			c.learn(response)
		}
		if !hears() && (time.Since(heard) > c.timing.silence || c.replaced(ctx, found)) {
			return
		}
	}
}

// replaced asks the other nodes, which can tell long before the silence does.
func (c *Cluster) replaced(ctx context.Context, old *leader) bool {
	ctx, cancel := context.WithTimeout(ctx, c.timing.silence/3)
	defer cancel()
	found, err := c.search(ctx, Forever, nil)
	if err != nil {
		return false
	}
	found.hangUp()
	return found.epoch > old.epoch
}

func ask(ctx context.Context, to *line, timeout time.Duration) (*pb.GetLeaderResponse, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return pb.NewNodeServiceClient(to).GetLeader(ctx, &pb.GetLeaderRequest{})
}
