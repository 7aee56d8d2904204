package store

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

const greetingTimeout = 3 * time.Second

// network is Raft's stream layer. Raft knows nodes only by id; a name is resolved
// each time it is dialled, so nodes may come back with new IP addresses.
//
// Both ends start by saying who they are. That keeps out a node which has taken
// over another's address, and spreads the nodes' gRPC addresses and formats.
type network struct {
	config   Config
	open     context.Context
	close    context.CancelFunc
	accepted chan net.Conn
	callers  map[string]*callers // by id, for the other nodes
	quiet    repeatFilter

	mu        sync.Mutex
	addresses map[string]string    // of gRPC APIs, by id
	formats   map[string]uint32    // the newest that each node reads
	heard     map[string]time.Time // when each node last answered a call
	caughtUp  map[string]bool      // whether each has had all committed entries since its last greeting
}

func newNetwork(config Config) *network {
	n := &network{
		config: config, accepted: make(chan net.Conn), formats: map[string]uint32{config.ID: wire.Format},
		addresses: map[string]string{config.ID: config.Address}, heard: map[string]time.Time{}, caughtUp: map[string]bool{},
	}
	n.callers = map[string]*callers{}
	for id := range config.Peers {
		if id != config.ID {
			n.callers[id] = &callers{conns: map[*calling]struct{}{}}
		}
	}
	n.open, n.close = context.WithCancel(context.Background())
	if config.Listener != nil {
		go n.listen()
	}
	return n
}

// nodes is told whether this node has caught up.
func (n *network) nodes(caughtUp bool) []*pb.Node {
	n.mu.Lock()
	defer n.mu.Unlock()
	var nodes []*pb.Node
	for _, id := range n.config.voters() {
		node := &pb.Node{Id: id, Address: n.addresses[id], Format: n.formats[id], Reachable: true, CaughtUp: caughtUp}
		if id != n.config.ID {
			node.Reachable = time.Since(n.heard[id]) < 2*electionTimeout
			node.CaughtUp = node.Reachable && n.caughtUp[id]
		}
		nodes = append(nodes, node)
	}
	return nodes
}

func (n *network) answered(id raft.ServerID, caughtUp bool) {
	n.callers[string(id)].extend()
	n.mu.Lock()
	defer n.mu.Unlock()
	n.heard[string(id)] = time.Now()
	if caughtUp {
		n.caughtUp[string(id)] = true
	}
}

// failed notes a call that got no answer. The node may have started again, with any disk.
func (n *network) failed(id raft.ServerID) {
	n.mu.Lock()
	defer n.mu.Unlock()
	delete(n.caughtUp, string(id))
}

func (n *network) lastHeard(id raft.ServerID) time.Time {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.heard[string(id)]
}

func (n *network) listen() {
	for {
		conn, err := n.config.Listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			n.refused(err)
			time.Sleep(100 * time.Millisecond) // it may be out of file descriptors
			continue
		}
		go n.admit(n.own(conn))
	}
}

// owned is a connection that closes with the network. Raft's transport would leave
// it open, and wait for a call on it to time out.
type owned struct {
	net.Conn
	disown func() bool
}

func (n *network) own(conn net.Conn) net.Conn {
	return owned{conn, context.AfterFunc(n.open, func() { _ = conn.Close() })}
}

func (c owned) Close() error {
	c.disown()
	return c.Conn.Close()
}

func (n *network) admit(conn net.Conn) {
	if n.config.Identity != nil {
		conn = tls.Server(conn, n.config.Identity.Listening(certs.Peer))
	}
	if err := n.greet(conn, ""); err != nil {
		n.refused(fmt.Errorf("from %s: %w", conn.RemoteAddr(), err))
		return
	}
	select {
	case n.accepted <- &answering{Conn: conn}:
	case <-n.open.Done():
	}
}

func (n *network) refused(err error) {
	const message = "refused a Raft connection"
	if n.quiet.allow(message) {
		n.config.Log.Warn(message, "error", err)
	}
}

func (n *network) Accept() (net.Conn, error) {
	select {
	case conn := <-n.accepted:
		return conn, nil
	case <-n.open.Done():
		return nil, net.ErrClosed
	}
}

func (n *network) Dial(id raft.ServerAddress, _ time.Duration) (net.Conn, error) {
	address := n.config.Peers[string(id)]
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	conn, err := (&net.Dialer{Timeout: greetingTimeout}).DialContext(n.open, "tcp", address)
	if err != nil {
		return nil, err
	}
	if conn = n.own(conn); n.config.Identity != nil {
		conn = tls.Client(conn, n.config.Identity.Dialing(host))
	}
	if err := n.greet(conn, string(id)); err != nil {
		return nil, fmt.Errorf("%s: %w", address, err)
	}
	return n.callers[string(id)].add(conn), nil
}

func (n *network) Close() error {
	n.close()
	if n.config.Listener == nil {
		return nil
	}
	return n.config.Listener.Close()
}

func (n *network) Addr() net.Addr { return nodeID(n.config.ID) }

type nodeID string

func (nodeID) Network() string   { return "raft" }
func (id nodeID) String() string { return string(id) }
