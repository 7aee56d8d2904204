package store

import (
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

// Raft assumes that a node remembers its term, its vote and its log. A node with a
// new data directory may have lost all three, so it goes through two steps.
//
//  1. It answers nobody until it has recalled its term from the other nodes.
//     Otherwise a deposed leader could find a majority in it.
//  2. It follows, but neither votes nor stands until its log is level with a leader's.
//     Otherwise it could elect a node that lacks what it had itself acknowledged.
//
// Then it has joined, which its disk records. In a new cluster there is nothing to
// have lost, and the nodes join at once.

const (
	surveyInterval = 100 * time.Millisecond
	// quietSurveys is how long a node waits for the others before its log says so.
	quietSurveys = 10 * time.Second
)

var (
	errNotRecalled = errors.New("a node with a new data directory waits to hear from the other nodes")
	errNotJoined   = errors.New("a node with a new data directory does not vote until it has caught up")
)

// standing is how far another node has come.
type standing struct {
	id              string
	term, lastIndex uint64
}

// empty reports whether a log has only the entry that every node starts with.
func empty(lastIndex uint64) bool { return lastIndex <= 1 }

// recollection is what a node can tell of its own past from the others' standings.
type recollection struct {
	term  uint64 // it followed no leader of a later one; 0 if too few answered to tell
	voted uint64 // it voted in no later term
	fresh bool   // the cluster is new
	// survivor is the only node with any entries, if there is such a one. It has all
	// that is left, so it may have this node's vote.
	survivor string
}

func recollect(others []standing, size int) recollection {
	var term uint64
	var holders []string
	for _, other := range others {
		if term = max(term, other.term); !empty(other.lastIndex) {
			holders = append(holders, other.id)
		}
	}
	all, majority := len(others) == size-1, size/2+1
	switch {
	// A cluster may start with some nodes missing, unless a node here has seen an election.
	case len(holders) == 0 && (all || term == 1 && len(others)+1 >= majority):
		return recollection{term: term, voted: term, fresh: true}
	case len(holders) == 1 && all:
		return recollection{term: term, voted: term, survivor: holders[0]}
	case all:
		return recollection{term: term, voted: term}
	// These meet every majority that this node was part of, but may miss a candidate.
	case len(others) > size-majority:
		return recollection{term: term, voted: term + 1}
	}
	return recollection{}
}

// survey asks every other node for its standing. Raft, in any release, refuses a
// request of term 0 with just that.
func (t *transport) survey() (others []standing, silent []string) {
	var mu sync.Mutex
	var asking sync.WaitGroup
	for id := range t.network.callers {
		asking.Go(func() {
			var response raft.AppendEntriesResponse
			err := t.NetworkTransport.AppendEntries(raft.ServerID(id), raft.ServerAddress(id), &raft.AppendEntriesRequest{RPCHeader: ownHeader}, &response)
			mu.Lock()
			defer mu.Unlock()
			if err != nil {
				silent = append(silent, id)
			} else {
				others = append(others, standing{id, response.Term, response.LastLog})
			}
		})
	}
	asking.Wait()
	slices.Sort(silent)
	return others, silent
}

// recall surveys the other nodes until this one has joined.
func (t *transport) recall() {
	config := t.network.config
	for started := time.Now(); !t.disk.joined.Load() && t.alive.Err() == nil; time.Sleep(surveyInterval) {
		others, silent := t.survey()
		found := recollect(others, len(config.voters()))
		if known := t.recalled.Load(); known != nil {
			// The first term is bound enough, and a survivor stays one.
			if found.term, found.voted = known.term, known.voted; found.survivor == "" {
				found.survivor = known.survivor
			}
		} else if found.term > t.raft.CurrentTerm() {
			// A heartbeat from nobody makes Raft store the term.
			if t.deliver(&raft.AppendEntriesRequest{RPCHeader: ownHeader, Term: found.term}).Error != nil {
				return
			}
		}
		if found.term > 0 {
			t.recalled.Store(&found)
		}
		if found.fresh {
			t.disk.join()
		}
		const message = "this node has a new data directory, and cannot vote until a leader has brought it up to date"
		if time.Since(started) > quietSurveys && t.raft.Leader() == "" && t.network.quiet.allow(message) {
			config.Log.Warn(message, "unreachable", silent)
		}
	}
}

// mayFollow returns an error until the node knows its term.
func (t *transport) mayFollow() error {
	if t.recalled.Load() == nil && !t.disk.joined.Load() {
		return errNotRecalled
	}
	return nil
}

// mayStand returns an error unless the node may be a candidate.
func (t *transport) mayStand() error {
	if !t.disk.joined.Load() {
		return errNotJoined
	}
	return nil
}

// mayBack returns an error unless the node may support the candidate.
func (t *transport) mayBack(candidate raft.RPCHeader) error {
	if known := t.recalled.Load(); known != nil && known.survivor != "" && known.survivor == string(candidate.ID) {
		return nil
	}
	return t.mayStand()
}

// mayVote is mayBack for a vote that counts, which the node may already have cast.
func (t *transport) mayVote(request *raft.RequestVoteRequest) error {
	if known := t.recalled.Load(); known != nil && request.Term <= known.voted {
		return errors.New("a node with a new data directory may have voted in this term")
	}
	return t.mayBack(request.RPCHeader)
}

// level reports whether an exchange shows that the follower's log matches the
// leader's to its end. A leader fills a batch unless its log ends there. The last
// entry must be its own, since only then are all its predecessors' entries before it.
//
// The test of the commit index is the one by which followers of release 00951db join.
func level(request *raft.AppendEntriesRequest, response *raft.AppendEntriesResponse) bool {
	lastTerm := request.PrevLogTerm
	if n := len(request.Entries); n > 0 {
		lastTerm = request.Entries[n-1].Term
	}
	return response.Success && len(request.Entries) < maxInFlight && lastTerm == request.Term &&
		!empty(request.LeaderCommitIndex) && response.LastLog >= request.LeaderCommitIndex
}
