package store

import (
	"fmt"
	"io"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"github.com/rankspan/rankspan/internal/testing/netkit"
)

// trio is a cluster of three, for tests that tell one hard case each. A node is
// known by its place, from 0 to 2.
type trio struct {
	t       *testing.T
	configs [3]Config
	links   [3]*netkit.Link // to each node
	nodes   [3]*node
	listens [3]string
}

// newTrio starts no node. Each keeps one entry behind its snapshot, and takes a snapshot only when told.
func newTrio(t *testing.T) *trio {
	c, peers := &trio{t: t}, map[string]string{}
	for k := range c.configs {
		c.listens[k] = netkit.FreeAddress(t)
		c.links[k] = netkit.NewLink(t, c.listens[k])
		c.configs[k] = lone(t.TempDir())
		c.configs[k].ID, c.configs[k].Peers = fmt.Sprint("n", k), peers
		peers[c.configs[k].ID] = c.links[k].Address
	}
	return c
}

// settledTrio has the job a on three nodes that have all caught up.
func settledTrio(t *testing.T) *trio {
	c := newTrio(t)
	c.start(0, 1, 2)
	c.add("a")
	c.await("a")
	return c
}

func (c *trio) start(places ...int) {
	for _, k := range places {
		config := c.configs[k]
		var err error
		config.Listener, err = net.Listen("tcp", c.listens[k])
		must(c.t, err)
		c.nodes[k] = open(c.t, config)
		reloaded := c.nodes[k].raft.ReloadableConfig()
		reloaded.TrailingLogs = 1
		must(c.t, c.nodes[k].raft.ReloadConfig(reloaded))
	}
}

// stop ends nodes as a crash does, with no hand-over.
func (c *trio) stop(places ...int) {
	for _, k := range places {
		c.nodes[k].stop(errClosed)
		c.nodes[k].close(c.t)
		c.nodes[k] = nil
	}
}

func (c *trio) wipe(k int) { c.configs[k].Dir = c.t.TempDir() }

func (c *trio) running() []*node {
	return slices.DeleteFunc(slices.Clone(c.nodes[:]), func(n *node) bool { return n == nil })
}

func (c *trio) add(id string) {
	c.t.Helper()
	add(c.t, id, c.running()...)
}

// snapshot makes every running node take one.
func (c *trio) snapshot() {
	for _, n := range c.running() {
		must(c.t, n.raft.Snapshot().Error())
	}
}

// await waits until every running node has caught up and holds just these jobs.
func (c *trio) await(ids string) {
	c.t.Helper()
	netkit.Eventually(c.t, "every node to hold "+ids, func() bool {
		return !slices.ContainsFunc(c.running(), func(n *node) bool { return intact(n) != ids || !n.CaughtUp() && !n.Leading() })
	})
}

// noLeader watches for as long as several elections would take.
func (c *trio) noLeader() {
	c.t.Helper()
	for end := time.Now().Add(6 * electionTimeout); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		if slices.ContainsFunc(c.running(), (*node).Leading) {
			c.t.Fatal("a node without an acknowledged job was elected")
		}
	}
}

// double makes Raft's calls in the name of a node, so that a test can time them.
type double struct {
	*raft.NetworkTransport
	header raft.RPCHeader
}

// double stands for node 0.
func (c *trio) double() double {
	config := c.configs[0]
	d := double{
		raft.NewNetworkTransport(newNetwork(config), 1, time.Minute, io.Discard),
		raft.RPCHeader{ProtocolVersion: raft.ProtocolVersionMax, ID: []byte(config.ID), Addr: []byte(config.ID)},
	}
	c.t.Cleanup(func() { must(c.t, d.Close()) })
	return d
}

// append reports whether the node took the request. It asks again while the node gives no answer.
func (d double) append(t *testing.T, to raft.ServerAddress, request raft.AppendEntriesRequest) bool {
	t.Helper()
	request.RPCHeader = d.header
	var response raft.AppendEntriesResponse
	netkit.Eventually(t, "an answer", func() bool { return d.AppendEntries("", to, &request, &response) == nil })
	return response.Success
}

func (d double) install(to raft.ServerAddress, term uint64, meta *raft.SnapshotMeta, data io.Reader) error {
	var response raft.InstallSnapshotResponse
	err := d.InstallSnapshot("", to, &raft.InstallSnapshotRequest{
		RPCHeader: d.header, SnapshotVersion: meta.Version, Term: term, LastLogIndex: meta.Index, LastLogTerm: meta.Term,
		Size: meta.Size, Configuration: raft.EncodeConfiguration(meta.Configuration), ConfigurationIndex: meta.ConfigurationIndex,
	}, &response, data)
	if err == nil && !response.Success {
		return fmt.Errorf("node %s refused the snapshot", to)
	}
	return err
}

// edit changes the data directory of a stopped node.
func (c *trio) edit(k int, change func(*disk)) {
	config := c.configs[k]
	d, err := openDisk(config.Dir, config.voters(), hclog.NewNullLogger(), func(err error) { c.t.Error(err) })
	must(c.t, err)
	change(d)
	must(c.t, d.Close())
}
