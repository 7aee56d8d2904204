// Package client reaches a cluster's leader from the address of any node, and
// follows it through elections and restarts.
//
// A line is a connection whose incoming bytes are counted. A pulse is an empty message
// that the leader sends so that some come. Patience is how long a call waits for any node.
package client

import (
	"context"
	"fmt"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/cluster/certs"
)

const (
	// DefaultTimeout is the usual Config.Timeout.
	DefaultTimeout = 5 * time.Second
	// electionPatience is the least wait for a leader while some node answers.
	electionPatience = 15 * time.Second
	// Forever is a patience that does not run out.
	Forever = 100 * 365 * 24 * time.Hour
	// leastTries is how often a call is made, at least, before it is given up.
	leastTries = 5
)

// timing is the pace of calls to a leader.
type timing struct {
	ping     time.Duration
	silence  time.Duration // with no byte for this long a leader is given up, even with no other in sight
	notice   time.Duration // of calls that break off, before the user is told
	retrying time.Duration // of such calls, before they are given up
}

// Config says how to reach a cluster.
type Config struct {
	Addresses  []string
	Identity   *certs.Identity // nil for plain text
	ServerName string          // to expect in coordinators' certificates, in place of the host
	Insecure   bool            // plain text may leave this machine
	Timeout    time.Duration   // how long to try while no node answers
	// OnTrouble, if not nil, hears now and then why no leader has been found, or a call is repeated.
	OnTrouble func(error)
}

// Cluster is safe for concurrent use. It holds connections only during calls.
type Cluster struct {
	config Config
	timing timing

	mu     sync.Mutex
	learnt map[string]string // addresses by node id
}

// New returns a client, without connecting.
func New(config Config) *Cluster {
	usual := timing{ping: time.Second, silence: 15 * time.Second, notice: firstNotice, retrying: time.Minute}
	return &Cluster{config: config, timing: usual, learnt: map[string]string{}}
}

// Identity is what the client shows, or nil in plain text.
func (c *Cluster) Identity() *certs.Identity { return c.config.Identity }

// Call is some work with the leader. It must be safe to repeat.
type Call func(ctx context.Context, leader *grpc.ClientConn) error

// Do runs call until it returns something other than gRPC's Unavailable. It gives up
// once no node has answered for as long as its patience, or if the call keeps breaking off.
func (c *Cluster) Do(ctx context.Context, patience time.Duration, call Call) error {
	return c.repeat(ctx, patience, call, false)
}

// Follow is Do for a call that has no set length, and loses nothing by starting again.
// That such a call breaks off now and then is no reason to give up.
func (c *Cluster) Follow(ctx context.Context, patience time.Duration, call Call) error {
	return c.repeat(ctx, patience, call, true)
}

// failures is a run of calls that broke off.
type failures struct {
	tries  int
	took   time.Duration // without the searches for a leader, which have their own limit
	told   time.Duration // what took was when the user last heard
	reason string        // of the last
}

func (c *Cluster) repeat(ctx context.Context, patience time.Duration, call Call, following bool) error {
	limit := c.timing.retrying
	if following {
		limit = max(limit, patience)
	}
	for run := (failures{}); ; {
		found, err := c.search(ctx, patience, c.config.OnTrouble)
		if err != nil {
			if run.reason != "" && ctx.Err() == nil {
				return fmt.Errorf("%w\nthe last call to the leader ended with: %s", err, run.reason)
			}
			return err
		}
		began := time.Now()
		if err = c.attend(ctx, found, call); status.Code(err) != codes.Unavailable {
			return err
		}
		if !pause(ctx, pollInterval) {
			return context.Cause(ctx)
		}
		took, reason := time.Since(began), text.Terminal(status.Convert(err).Message())
		if following && took > c.timing.notice {
			run = failures{reason: reason}
			continue
		}
		run.tries, run.took, run.reason = run.tries+1, run.took+took, reason
		if run.tries >= leastTries && run.took > limit {
			return fmt.Errorf("%w: gave up after %d tries in %v; the last ended with: %s", ErrUnreachable, run.tries, run.took.Round(time.Second), reason)
		}
		// Each notice waits twice as long as the last.
		if run.took >= c.timing.notice+2*run.told && c.config.OnTrouble != nil {
			run.told = run.took
			c.config.OnTrouble(fmt.Errorf("the call to the leader broke off, and starts again: %s", reason))
		}
	}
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
