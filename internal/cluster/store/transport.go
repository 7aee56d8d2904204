package store

import (
	"context"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
)

// ownHeader heads the requests that the transport makes up.
var ownHeader = raft.RPCHeader{ProtocolVersion: raft.ProtocolVersionMax}

// transport stands between Raft and the network. It holds back a node that has not
// joined (join.go), and hands Raft each call in a form that Raft gets right.
type transport struct {
	*raft.NetworkTransport
	alive    context.Context
	network  *network
	disk     *disk
	raft     *raft.Raft
	started  chan struct{} // closed once raft is set
	incoming chan raft.RPC

	recalled atomic.Pointer[recollection]
	caughtUp atomic.Bool // at some time since this process started
	beating  atomic.Bool // a heartbeat is waiting for Raft
	// snapshotTurn is held while Raft takes or installs a snapshot. It would record
	// whichever ended last as the latest.
	snapshotTurn sync.Mutex
}

func newTransport(alive context.Context, network *network, disk *disk, logger hclog.Logger) *transport {
	return &transport{
		alive: alive, network: network, disk: disk, started: make(chan struct{}), incoming: make(chan raft.RPC),
		// There is no Timeout, since the network's connections keep their own.
		NetworkTransport: raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
			Stream: network, Logger: logger, MaxPool: 2, MaxRPCsInFlight: 1,
		}),
	}
}

// start begins to answer calls.
func (t *transport) start(r *raft.Raft) {
	t.raft = r
	close(t.started)
	go t.recall()
	go t.serve()
}

func (t *transport) serve() {
	for {
		select {
		case <-t.alive.Done():
			return
		case call := <-t.NetworkTransport.Consumer():
			go func() { call.RespChan <- t.answer(call) }()
		}
	}
}

func (t *transport) Consumer() <-chan raft.RPC { return t.incoming }

// SetHeartbeatHandler declines Raft's handler. It changes the term beside the main
// goroutine, so that a deposed leader could write an entry in its successor's term.
func (t *transport) SetHeartbeatHandler(func(raft.RPC)) {}

// deliver waits for the answer of Raft's main goroutine.
func (t *transport) deliver(command raft.WithRPCHeader) raft.RPCResponse {
	answered := make(chan raft.RPCResponse, 1)
	select {
	case t.incoming <- raft.RPC{Command: command, Reader: strings.NewReader(""), RespChan: answered}:
	case <-t.alive.Done():
	}
	select {
	case answer := <-answered:
		return answer
	case <-t.alive.Done():
		return raft.RPCResponse{Error: errClosed}
	}
}

func (t *transport) answer(call raft.RPC) raft.RPCResponse {
	var refusal error
	switch request := call.Command.(type) {
	case *raft.AppendEntriesRequest:
		if request.Term > 0 { // and not a survey
			return t.follow(request)
		}
	case *raft.InstallSnapshotRequest:
		answer := t.install(request, call.Reader)
		_, _ = io.Copy(io.Discard, call.Reader) // the next call comes after it, or the connection has closed
		return answer
	case *raft.RequestPreVoteRequest:
		refusal = t.mayBack(request.RPCHeader)
	case *raft.RequestVoteRequest:
		refusal = t.mayVote(request)
	case *raft.TimeoutNowRequest:
		refusal = t.mayStand()
	}
	if refusal != nil {
		return raft.RPCResponse{Error: refusal}
	}
	return t.deliver(call.Command.(raft.WithRPCHeader))
}

// heartbeat reports whether a request carries nothing but its term.
func heartbeat(request *raft.AppendEntriesRequest) bool {
	return request.PrevLogEntry == 0 && len(request.Entries) == 0 && request.LeaderCommitIndex == 0
}

func (t *transport) follow(request *raft.AppendEntriesRequest) raft.RPCResponse {
	if err := t.mayFollow(); err != nil {
		return raft.RPCResponse{Error: err}
	}
	// Agreeing to the current term changes nothing, so it need not wait for a slow disk.
	if heartbeat(request) && request.Term == t.raft.CurrentTerm() {
		if t.beating.CompareAndSwap(false, true) {
			go func() {
				defer t.beating.Store(false)
				t.deliver(request)
			}()
		}
		return raft.RPCResponse{Response: &raft.AppendEntriesResponse{RPCHeader: ownHeader, Term: request.Term, Success: true}}
	}
	answer := t.deliver(trimmed(*request, t.raft.AppliedIndex()))
	if response, ok := answer.Response.(*raft.AppendEntriesResponse); ok && !t.caughtUp.Load() && level(request, response) {
		t.disk.join()
		t.caughtUp.Store(true)
	}
	return answer
}

// trimmed is the request without what the follower has applied. That part is
// committed, so it matches. But Raft would look for it in the log, miss what only a
// snapshot holds, and be sent one snapshot after another.
//
// It also commits no further than the request reaches. Raft would go on into
// entries that a deposed leader left behind.
func trimmed(request raft.AppendEntriesRequest, applied uint64) *raft.AppendEntriesRequest {
	entries := uint64(len(request.Entries))
	request.LeaderCommitIndex = min(request.LeaderCommitIndex, request.PrevLogEntry+entries)
	if request.PrevLogEntry <= applied {
		request.Entries = request.Entries[min(applied-request.PrevLogEntry, entries):]
		request.PrevLogEntry, request.PrevLogTerm = 0, 0 // Raft then checks none
	}
	if request.LeaderCommitIndex <= applied {
		request.LeaderCommitIndex = 0
	}
	return &request
}

// install receives a snapshot whole before Raft hears of it. Raft would read it on
// its main goroutine, and join no election for as long as the sender took.
func (t *transport) install(request *raft.InstallSnapshotRequest, data io.Reader) raft.RPCResponse {
	if err := t.mayFollow(); err != nil {
		return raft.RPCResponse{Error: err}
	}
	if term := t.raft.CurrentTerm(); request.Term < term {
		return raft.RPCResponse{Response: &raft.InstallSnapshotResponse{RPCHeader: ownHeader, Term: term}}
	}
	received, err := t.disk.snapshots.receive(data, request.Size)
	if err != nil {
		const message = "cannot receive the leader's snapshot; this node stays behind until it can"
		if t.alive.Err() == nil && t.network.quiet.allow(message) {
			t.network.config.Log.Error(message, "dir", t.disk.dir, "error", err)
		}
		return raft.RPCResponse{Error: err}
	}
	t.snapshotTurn.Lock()
	defer t.snapshotTurn.Unlock()
	t.disk.snapshots.received.Store(received)
	defer func() {
		if unused := t.disk.snapshots.received.Swap(nil); unused != nil {
			_ = unused.Cancel() // or the next start removes it
		}
	}()
	// Raft would go back to an older state, or fail for ever if its own snapshot is newer.
	if request.LastLogIndex <= t.raft.AppliedIndex() {
		return raft.RPCResponse{Response: &raft.InstallSnapshotResponse{RPCHeader: ownHeader, Term: t.raft.CurrentTerm(), Success: true}}
	}
	rest := *request
	rest.Size = 0
	return t.deliver(&rest)
}

// AppendEntries holds back a failure while the follower is away. Raft doubles its
// pause with each one, and would leave a node that has returned waiting for 10 s.
func (t *transport) AppendEntries(id raft.ServerID, to raft.ServerAddress, request *raft.AppendEntriesRequest, response *raft.AppendEntriesResponse) error {
	err := t.NetworkTransport.AppendEntries(id, to, request, response)
	if err == nil {
		t.network.answered(id, level(request, response))
		return nil
	}
	if t.network.failed(id); !heartbeat(request) {
		for failed := time.Now(); t.leads(request.Term) && t.network.lastHeard(id).Before(failed); {
			time.Sleep(electionTimeout / 20)
		}
	}
	return err
}

func (t *transport) leads(term uint64) bool {
	<-t.started
	return t.alive.Err() == nil && t.raft.State() == raft.Leader && t.raft.CurrentTerm() == term
}

func (t *transport) RequestPreVote(id raft.ServerID, to raft.ServerAddress, request *raft.RequestPreVoteRequest, response *raft.RequestPreVoteResponse) error {
	if err := t.mayStand(); err != nil {
		return err
	}
	return t.NetworkTransport.RequestPreVote(id, to, request, response)
}
