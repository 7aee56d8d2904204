package client

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"slices"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

const (
	pollInterval    = 100 * time.Millisecond
	maxPollInterval = 500 * time.Millisecond
	pollTimeout     = 3 * time.Second
	// Dialling afresh finds a name's new IP address, and a load balancer's other nodes.
	pollsPerDial = 8

	firstNotice = 3 * time.Second
	nextNotice  = time.Minute

	// maxResponse has room for the status of the most jobs and workers there can be.
	maxResponse = 256 << 20
)

// ErrUnreachable matches the error of a client whose patience ran out.
var ErrUnreachable = errors.New("cannot reach the cluster")

type leader struct {
	*line
	epoch uint64
}

// answer is one reply from an address, or the lack of one. A leader's comes with its connection.
type answer struct {
	address  string
	response *pb.GetLeaderResponse
	err      error
	conn     *line
}

// search polls every address that it knows or learns, each at its own pace so that a
// silent one holds nothing up, until one says that it leads.
func (c *Cluster) search(ctx context.Context, patience time.Duration, onTrouble func(error)) (*leader, error) {
	polling, stop := context.WithCancel(ctx)
	defer stop()
	answers := make(chan answer)
	latest := map[string]answer{}
	pollAll := func() {
		for _, address := range c.addresses() {
			if _, polled := latest[address]; !polled {
				latest[address] = answer{err: errors.New("no answer")}
				go c.poll(polling, address, answers)
			}
		}
	}
	pollAll()
	silence, leaderless, notice := time.NewTimer(patience), time.After(max(patience, electionPatience)), time.After(firstNotice)
	for {
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-silence.C:
			return nil, trouble(latest)
		case <-leaderless:
			return nil, trouble(latest)
		case <-notice:
			if notice = time.After(nextNotice); onTrouble != nil {
				onTrouble(trouble(latest))
			}
		case a := <-answers:
			if latest[a.address] = a; a.err != nil {
				continue
			}
			c.learn(a.response)
			if a.conn != nil {
				return &leader{a.conn, a.response.GetEpoch()}, nil
			}
			silence.Reset(patience)
			pollAll()
		}
	}
}

func (c *Cluster) poll(ctx context.Context, address string, answers chan<- answer) {
	var conn *line
	drop := func() {
		if conn != nil {
			conn.hangUp()
			conn = nil
		}
	}
	defer drop()
	for polls := 1; ; polls++ {
		a := answer{address: address}
		if conn == nil {
			conn, a.err = c.dial(address)
		}
		if a.err == nil {
			a.response, a.err = ask(ctx, conn, pollTimeout)
		}
		if a.response.GetEpoch() != 0 {
			a.conn = conn
		}
		select {
		case <-ctx.Done():
			return
		case answers <- a:
		}
		if a.conn != nil {
			conn = nil
			return
		}
		if a.err != nil || polls%pollsPerDial == 0 {
			drop()
		}
		if !pause(ctx, min(time.Duration(polls)*pollInterval/2, maxPollInterval)) {
			return
		}
	}
}

func (c *Cluster) dial(address string) (_ *line, err error) {
	l := &line{}
	options := []grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxResponse)),
		// Without this, gRPC would send the cluster's traffic to any HTTPS_PROXY.
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) {
			conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
			if err != nil {
				return nil, err
			}
			return counted{conn, l}, nil
		}),
	}
	if c.config.Identity != nil {
		options[0] = grpc.WithTransportCredentials(credentials.NewTLS(c.config.Identity.Dialing(c.config.ServerName)))
	}
	if l.ClientConn, err = grpc.NewClient("passthrough:///"+address, options...); err != nil {
		return nil, err
	}
	return l, nil
}

func (c *Cluster) addresses() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.AppendSeq(slices.Clone(c.config.Addresses), maps.Values(c.learnt))
}

// learn leaves out the answering node, which has been found already. If that was through
// a tunnel, the address that it gives itself may be another cluster's here.
func (c *Cluster) learn(response *pb.GetLeaderResponse) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, node := range response.GetNodes() {
		address := node.GetAddress()
		allowed := c.config.Identity != nil || c.config.Insecure || certs.Loopback(address)
		if allowed && address != "" && node.GetId() != response.GetNode() {
			c.learnt[node.GetId()] = address
		}
	}
}

// trouble says what each address last answered.
func trouble(latest map[string]answer) error {
	headline := "no node answers"
	var details strings.Builder
	for _, address := range slices.Sorted(maps.Keys(latest)) {
		a := latest[address]
		fmt.Fprintf(&details, "\n  %s: ", address)
		switch {
		case a.err != nil:
			details.WriteString(explain(a.err))
			continue
		case a.response.GetLeader() == "":
			fmt.Fprintf(&details, "node %q knows no leader; a majority of the nodes must be up", a.response.GetNode())
		default:
			fmt.Fprintf(&details, "node %q takes %q for the leader", a.response.GetNode(), a.response.GetLeader())
		}
		headline = "no leader answers"
	}
	return fmt.Errorf("%w: %s%s", ErrUnreachable, headline, &details)
}

// explain strips gRPC's wrapping from a failure to connect.
func explain(err error) string {
	if status.Code(err) == codes.DeadlineExceeded {
		return "no answer"
	}
	message := status.Convert(err).Message()
	if _, inner, found := strings.Cut(message, `desc = "`); found {
		message = strings.ReplaceAll(strings.TrimSuffix(inner, `"`), `\"`, `"`)
	}
	message = strings.TrimPrefix(strings.TrimPrefix(message, "transport: "), "Error while dialing: ")
	if !strings.HasPrefix(message, "dial ") && !strings.Contains(message, "x509") {
		message += " (do both ends use TLS, with the same CA?)"
	}
	return message
}
