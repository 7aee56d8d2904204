package store

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
)

// callTimeout is how long a dead connection can hold up one of Raft's calls.
const callTimeout = 5 * time.Second

var errNotJoined = errors.New("a node with a new data directory does not vote until it has caught up")

// transport keeps a node that lost its disk out of elections until it has caught up.
// Otherwise it could help to elect a node that lacks entries which it had itself
// acknowledged, and one lost disk would lose jobs.
//
// Such a node looks like a founder. But a candidate with no entries gets past the
// pre-vote only if a majority has none, and then the cluster is new.
type transport struct {
	*raft.NetworkTransport
	network  *network
	disk     *disk
	incoming chan raft.RPC
	caughtUp atomic.Bool // at some time since this process started
}

func newTransport(ctx context.Context, network *network, disk *disk, logger hclog.Logger) *transport {
	t := &transport{network: network, disk: disk, incoming: make(chan raft.RPC)}
	t.NetworkTransport = raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: network, Logger: logger, Timeout: callTimeout, MaxPool: 2, MaxRPCsInFlight: 1,
	})
	go t.relay(ctx)
	return t
}

// founder reports whether a log has only the entry that every node starts with.
func founder(lastIndex uint64) bool { return lastIndex <= 1 }

func (t *transport) mayElect(lastIndex uint64, preVote bool) error {
	if founder(lastIndex) && !preVote {
		t.disk.join()
	}
	if !founder(lastIndex) && !t.disk.joined.Load() {
		return errNotJoined
	}
	return nil
}

func (t *transport) Consumer() <-chan raft.RPC { return t.incoming }

func (t *transport) relay(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case call := <-t.NetworkTransport.Consumer():
			if err := t.screen(call); err != nil {
				call.Respond(nil, err)
				continue
			}
			select {
			case <-ctx.Done():
				return
			case t.incoming <- call:
			}
		}
	}
}

func (t *transport) screen(call raft.RPC) error {
	switch request := call.Command.(type) {
	case *raft.RequestPreVoteRequest:
		return t.mayElect(request.LastLogIndex, true)
	case *raft.RequestVoteRequest:
		return t.mayElect(request.LastLogIndex, false)
	case *raft.AppendEntriesRequest:
		if !t.caughtUp.Load() && !founder(request.LeaderCommitIndex) && t.disk.reaches(request.LeaderCommitIndex) {
			t.disk.join()
			t.caughtUp.Store(true)
		}
	}
	return nil
}

func (t *transport) AppendEntries(id raft.ServerID, to raft.ServerAddress, request *raft.AppendEntriesRequest, response *raft.AppendEntriesResponse) error {
	err := t.NetworkTransport.AppendEntries(id, to, request, response)
	if err == nil {
		// This is the test that the follower has just put to itself, in screen.
		t.network.answered(id, !founder(request.LeaderCommitIndex) && response.LastLog >= request.LeaderCommitIndex)
	}
	return err
}

func (t *transport) RequestPreVote(id raft.ServerID, to raft.ServerAddress, request *raft.RequestPreVoteRequest, response *raft.RequestPreVoteResponse) error {
	if err := t.mayElect(request.LastLogIndex, true); err != nil {
		return err
	}
	return t.NetworkTransport.RequestPreVote(id, to, request, response)
}

func (t *transport) RequestVote(id raft.ServerID, to raft.ServerAddress, request *raft.RequestVoteRequest, response *raft.RequestVoteResponse) error {
	if err := t.mayElect(request.LastLogIndex, false); err != nil {
		return err
	}
	return t.NetworkTransport.RequestVote(id, to, request, response)
}

// reaches reports whether the log or the snapshot goes as far as index.
func (d *disk) reaches(index uint64) bool {
	if last, err := d.LastIndex(); err == nil && last >= index {
		return true
	}
	snapshots, err := d.snapshots.List()
	return err == nil && len(snapshots) > 0 && snapshots[0].Index >= index
}
