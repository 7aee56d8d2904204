package store

import (
	"context"
	"slices"
	"testing"

	"github.com/hashicorp/raft"

	"github.com/rankspan/rankspan/internal/testing/netkit"
)

// withoutTheKeeper leaves the job b on node 0 alone, which is stopped. Node 1 had
// it and is wiped, and node 2 was away. These two run, and are a majority.
func withoutTheKeeper(t *testing.T) *trio {
	c := settledTrio(t)
	c.stop(2)
	c.add("b")
	c.stop(0, 1)
	c.wipe(1)
	c.start(1, 2)
	return c
}

func TestOneLostDiskLosesNoJob(t *testing.T) {
	t.Parallel()
	c := withoutTheKeeper(t)
	c.noLeader()
	c.start(0)
	c.await("ab")
}

func TestAHandOverToAWipedNodeLosesNoJob(t *testing.T) {
	t.Parallel()
	c := withoutTheKeeper(t)
	leader := c.double()
	if leader.TimeoutNow("", "n1", &raft.TimeoutNowRequest{RPCHeader: leader.header}, &raft.TimeoutNowResponse{}) == nil {
		t.Error("the wiped node agreed to take over")
	}
	c.noLeader()
	c.start(0)
	c.await("ab")
}

func TestALeaderHandsOverToANodeThatCanLead(t *testing.T) {
	t.Parallel()
	c := settledTrio(t)
	// Raft alone would pick the first of two followers that have acknowledged the same.
	c.stop(slices.IndexFunc(c.running(), func(n *node) bool { return !n.Leading() }))
	netkit.Eventually(t, "a hand-over", func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), closeTimeout)
		defer cancel()
		return slices.ContainsFunc(c.running(), func(n *node) bool { return n.Leading() && n.handOver(ctx) == nil })
	})
	c.add("b")
	c.await("ab")
}

func TestANodeWithNoEntriesAndAWipedOneFoundNoSecondCluster(t *testing.T) {
	t.Parallel()
	c := newTrio(t)
	c.start(0, 1)
	c.add("a")
	c.stop(0, 1)

	// Node 2 saw the first election, and then nothing.
	c.start(2)
	c.stop(2)
	c.edit(2, func(d *disk) {
		must(t, d.SetUint64([]byte("CurrentTerm"), 2))
		d.join()
	})
	c.wipe(1)
	c.start(1, 2)
	c.noLeader()
	c.start(0)
	c.await("a")
}

func TestEmptyNodesFollowTheOnlyOneWithEntries(t *testing.T) {
	t.Parallel()
	c := newTrio(t)
	c.start(0, 1)
	c.add("a")
	c.stop(0, 1)
	c.wipe(1)
	c.start(0, 1, 2)
	c.add("b")
	c.await("ab")
}

// A deposed leader that has not heard of it must not find a majority in a node that forgot.
func TestAWipedNodeFollowsNoDeposedLeader(t *testing.T) {
	t.Parallel()
	c := settledTrio(t)
	old, _ := c.nodes[0].Position()
	c.stop(0, 1, 2)
	c.start(1, 2)
	c.add("b")
	c.stop(1, 2)
	c.wipe(1)

	c.start(1)
	deposed := c.double()
	heartbeat := raft.AppendEntriesRequest{RPCHeader: deposed.header, Term: old}
	var response raft.AppendEntriesResponse
	if deposed.AppendEntries("", "n1", &heartbeat, &response) == nil && response.Success {
		t.Error("the wiped node followed before it had heard from the others")
	}
	c.start(0, 2)
	if deposed.append(t, "n1", heartbeat) {
		t.Error("the wiped node followed a leader of a term that it had helped to end")
	}
	c.await("ab")
}

// A new leader's commit index can lag behind what was acknowledged.
func TestOnlyTheEndOfALeadersLogIsLevel(t *testing.T) {
	t.Parallel()
	batch := func(size int, term uint64) []*raft.Log { return slices.Repeat([]*raft.Log{{Term: term}}, size) }
	for name, c := range map[string]struct {
		request raft.AppendEntriesRequest
		want    bool
	}{
		"nothing more to send": {raft.AppendEntriesRequest{PrevLogEntry: 9, PrevLogTerm: 3, LeaderCommitIndex: 9}, true},
		"the last entries":     {raft.AppendEntriesRequest{PrevLogEntry: 9, PrevLogTerm: 2, LeaderCommitIndex: 9, Entries: batch(2, 3)}, true},
		"a full batch":         {raft.AppendEntriesRequest{PrevLogEntry: 9, PrevLogTerm: 3, LeaderCommitIndex: 9, Entries: batch(maxInFlight, 3)}, false},
		"an earlier term":      {raft.AppendEntriesRequest{PrevLogEntry: 9, PrevLogTerm: 2, LeaderCommitIndex: 9}, false},
		"more is committed":    {raft.AppendEntriesRequest{PrevLogEntry: 9, PrevLogTerm: 3, LeaderCommitIndex: 12}, false},
		"a heartbeat":          {raft.AppendEntriesRequest{}, false},
	} {
		c.request.Term = 3
		if got := level(&c.request, &raft.AppendEntriesResponse{Success: true, LastLog: 9}); got != c.want {
			t.Errorf("%s: level is %v", name, got)
		}
		if level(&c.request, &raft.AppendEntriesResponse{LastLog: 99}) {
			t.Errorf("%s: a longer log that does not match is level", name)
		}
	}
}

func TestTheLeaderCallsAWipedNodeCaughtUpOnlyOnceItIs(t *testing.T) {
	t.Parallel()
	c := settledTrio(t)
	// seen reports whether a leader says that node k has caught up.
	seen := func(k int) bool {
		return slices.ContainsFunc(c.running(), func(n *node) bool { return n.Leading() && n.Nodes()[k].GetCaughtUp() })
	}
	netkit.Eventually(t, "all to catch up", func() bool { return seen(0) && seen(1) && seen(2) })

	k := slices.IndexFunc(c.running(), func(n *node) bool { return !n.Leading() })
	c.stop(k)
	c.wipe(k)
	netkit.Eventually(t, "the leader to miss the node", func() bool { return !seen(k) })
	c.start(k)
	// Heartbeats reach it before entries do.
	netkit.Eventually(t, "the wiped node to hear of a leader", func() bool { return c.nodes[k].Leader() != "" })
	netkit.Eventually(t, "the wiped node to catch up", func() bool { return seen(k) })
	if !c.nodes[k].CaughtUp() || !c.nodes[k].disk.joined.Load() {
		t.Error("the leader took the node for caught up before it would vote")
	}
}

func TestWhatANewNodeRecollects(t *testing.T) {
	t.Parallel()
	untouched, voted, holder := standing{"u", 1, 1}, standing{"v", 2, 1}, standing{"h", 5, 40}
	for name, c := range map[string]struct {
		size   int
		others []standing
		want   recollection
	}{
		"alone":                        {3, nil, recollection{}},
		"a new majority":               {3, []standing{untouched}, recollection{term: 1, voted: 1, fresh: true}},
		"a new minority":               {5, []standing{untouched}, recollection{}},
		"an election elsewhere":        {3, []standing{voted}, recollection{}},
		"an election that nobody won":  {3, []standing{voted, untouched}, recollection{term: 2, voted: 2, fresh: true}},
		"one of two others":            {3, []standing{holder}, recollection{}},
		"both others":                  {3, []standing{holder, {"i", 6, 30}}, recollection{term: 6, voted: 6}},
		"one survivor":                 {3, []standing{holder, untouched}, recollection{term: 5, voted: 5, survivor: "h"}},
		"two of four others":           {5, []standing{holder, holder}, recollection{}},
		"perhaps not the one survivor": {5, []standing{holder, untouched, untouched}, recollection{term: 5, voted: 6}},
	} {
		if got := recollect(c.others, c.size); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
