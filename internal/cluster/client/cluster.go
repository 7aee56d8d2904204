// Package client reaches a cluster's leader from the address of any node, and
// follows it through elections and restarts.
package client

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

const (
	// DefaultTimeout is the usual Config.Timeout.
	DefaultTimeout = 5 * time.Second
	// electionPatience is the least wait for a leader while some node answers.
	electionPatience = 15 * time.Second
	// Forever is a patience that does not run out.
	Forever = 100 * 365 * 24 * time.Hour

	pingInterval = time.Second
	// A leader that answers no ping for this long is given up, even with no other in sight.
	silenceLimit = 15 * time.Second
)

// Config says how to reach a cluster.
type Config struct {
	Addresses  []string
	Identity   *certs.Identity // nil for plain text
	ServerName string          // to expect in coordinators' certificates, in place of the host
	Insecure   bool            // plain text may leave this machine
	Timeout    time.Duration   // how long to try while no node answers
	// OnTrouble, if not nil, hears now and then why no leader has been found yet.
	OnTrouble func(error)
}

// Cluster is safe for concurrent use. It holds connections only during calls.
type Cluster struct {
	config Config

	mu     sync.Mutex
	learnt map[string]string // addresses by node id
}

// New returns a client, without connecting.
func New(config Config) *Cluster { return &Cluster{config: config, learnt: map[string]string{}} }

// Call is some work with the leader. It must be safe to repeat.
type Call func(ctx context.Context, leader *grpc.ClientConn) error

var errDeposed = status.Error(codes.Unavailable, "the leader stopped answering")

// Do runs call until it returns something other than gRPC's Unavailable. It gives up
// once no node has answered for as long as its patience.
func (c *Cluster) Do(ctx context.Context, patience time.Duration, call Call) error {
	var last error
	for failingSince := time.Now(); ; {
		found, err := c.search(ctx, patience, c.config.OnTrouble)
		if err != nil {
			if last != nil && ctx.Err() == nil {
				return fmt.Errorf("%w\nthe last call to the leader ended with: %s", err, status.Convert(last).Message())
			}
			return err
		}
		began := time.Now()
		if last = c.attend(ctx, found, call); status.Code(last) != codes.Unavailable {
			return last
		}
		if time.Since(began) > electionPatience {
			failingSince = time.Now()
		}
		if time.Since(failingSince) > max(patience, 4*electionPatience) || !pause(ctx, pollInterval) {
			return cmp.Or(context.Cause(ctx), last)
		}
	}
}

// attend runs call, and ends it if the leader is replaced. A leader that is frozen or
// cut off closes no connection, so only the other nodes can tell.
func (c *Cluster) attend(ctx context.Context, found *leader, call Call) error {
	defer hangUp(found.conn)
	attending, end := context.WithCancelCause(ctx)
	defer end(nil)
	go func() {
		for heard := time.Now(); pause(attending, pingInterval); {
			if response, err := ask(attending, found.conn, pingInterval); err == nil {
				c.learn(response)
				heard = time.Now()
			} else if time.Since(heard) > silenceLimit || c.replaced(attending, found) {
				end(errDeposed)
			}
		}
	}()
	err := call(attending, found.conn)
	if err != nil && ctx.Err() == nil && attending.Err() != nil {
		return errDeposed
	}
	return err
}

func (c *Cluster) replaced(ctx context.Context, old *leader) bool {
	ctx, cancel := context.WithTimeout(ctx, DefaultTimeout)
	defer cancel()
	found, err := c.search(ctx, Forever, nil)
	if err != nil {
		return false
	}
	hangUp(found.conn)
	return found.epoch > old.epoch
}

func ask(ctx context.Context, conn *grpc.ClientConn, timeout time.Duration) (*pb.GetLeaderResponse, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return pb.NewNodeServiceClient(conn).GetLeader(ctx, &pb.GetLeaderRequest{})
}

// pause waits, and reports whether ctx outlasted the wait.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

func hangUp(conn *grpc.ClientConn) {
	_ = conn.Close() // it fails only if it is already closed
}
