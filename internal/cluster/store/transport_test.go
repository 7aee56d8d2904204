package store

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hashicorp/raft"

	"github.com/rankspan/rankspan/internal/testing/netkit"
)

// parts lists the unfinished snapshots in a data directory.
func parts(t *testing.T, dir string) []string {
	found, err := filepath.Glob(filepath.Join(dir, snapshotsDir, "*.tmp"))
	must(t, err)
	return found
}

// latest returns a node's snapshot.
func latest(t *testing.T, n *node) (*raft.SnapshotMeta, []byte) {
	listed, err := n.disk.snapshots.List()
	must(t, err)
	meta, from, err := n.disk.snapshots.Open(listed[0].ID)
	must(t, err)
	content, err := io.ReadAll(from)
	must(t, errors.Join(err, from.Close()))
	return meta, content
}

// strand ends a stopped node's log with entries that no other node has, as on a
// leader that was cut off. No release can apply them. It returns the entry before them.
func (c *trio) strand(k, entries int) (last raft.Log) {
	c.edit(k, func(d *disk) {
		index, err := d.LastIndex()
		must(c.t, errors.Join(err, d.GetLog(index, &last)))
		stranded := make([]*raft.Log, entries)
		for n := range stranded {
			stranded[n] = &raft.Log{Index: index + 1 + uint64(n), Term: last.Term, Data: []byte("never committed")}
		}
		must(c.t, d.StoreLogs(stranded))
	})
	return last
}

func TestALeaderThatFreezesInASnapshotHoldsUpNoElection(t *testing.T) {
	t.Parallel()
	c := settledTrio(t)
	c.snapshot()
	meta, _ := latest(t, c.nodes[0])
	c.stop(0, 1, 2)
	c.start(1)

	term, _ := c.nodes[1].Position()
	meta.Index, meta.Size = meta.Index+100, 1<<30
	data, feed := io.Pipe()
	defer func() { must(t, feed.Close()) }()
	go func(frozen double) { _ = frozen.install("n1", term, meta, data) }(c.double()) // it cannot succeed
	netkit.Eventually(t, "the snapshot to start", func() bool {
		_, err := feed.Write(make([]byte, 256<<10))
		must(t, err)
		return len(parts(t, c.configs[1].Dir)) > 0
	})

	c.start(2)
	c.add("b")
	netkit.Eventually(t, "the part to be removed", func() bool { return len(parts(t, c.configs[1].Dir)) == 0 })
}

func TestADeposedLeaderCatchesUpFromASnapshot(t *testing.T) {
	t.Parallel()
	for name, stranded := range map[string]int{"its log ends before the snapshot": 2, "its log goes beyond": 200} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := settledTrio(t)
			c.stop(0, 1, 2)
			c.strand(0, stranded)
			c.start(1, 2)
			c.add("b")
			c.add("c")
			c.await("abc")
			c.snapshot()
			c.add("d")
			c.start(0)
			c.await("abcd")

			// As a leader it would pass on whatever its log still has.
			c.stop(0)
			c.edit(0, func(d *disk) {
				for index := range uint64(250) {
					var entry raft.Log
					if d.GetLog(index, &entry) == nil && string(entry.Data) == "never committed" {
						t.Errorf("entry %d is still there", index)
					}
				}
			})
			c.start(0)
			c.await("abcd")
		})
	}
}

// A leader that missed an answer sends again what the follower has since put in a snapshot.
func TestAFollowerAgreesToWhatItHasApplied(t *testing.T) {
	t.Parallel()
	c := settledTrio(t)
	c.snapshot()
	older, content := latest(t, c.nodes[0])
	c.add("b")
	c.add("c")
	c.await("abc")
	c.snapshot()
	c.stop(0, 1, 2)
	c.start(1)

	leader := c.double()
	term, _ := c.nodes[1].Position()
	if !leader.append(t, "n1", raft.AppendEntriesRequest{Term: term, PrevLogEntry: older.Index, PrevLogTerm: older.Term, LeaderCommitIndex: older.Index}) {
		t.Error("the follower refused an entry that its snapshot covers")
	}
	if err := leader.install("n1", term, older, bytes.NewReader(content)); err != nil || intact(c.nodes[1]) != "abc" {
		t.Errorf("an older snapshot met %v, and left the jobs %q", err, intact(c.nodes[1]))
	}
}

func TestAFollowerAppliesOnlyWhatItsLeaderHasMatched(t *testing.T) {
	t.Parallel()
	c := settledTrio(t)
	c.stop(0, 1, 2)
	last := c.strand(1, 5)
	c.start(1)
	term, _ := c.nodes[1].Position()
	if !c.double().append(t, "n1", raft.AppendEntriesRequest{Term: term + 1, PrevLogEntry: last.Index, PrevLogTerm: last.Term, LeaderCommitIndex: last.Index + 3}) {
		t.Fatal("the follower refused a matching entry")
	}
	if _, applied := c.nodes[1].Position(); applied != last.Index {
		t.Errorf("the follower applied up to entry %d, and its log matches up to %d", applied, last.Index)
	}
}

func TestEntriesCrossASlowLink(t *testing.T) {
	if testing.Short() {
		t.Skip("outlasts the timeout of a call")
	}
	t.Parallel()
	c := settledTrio(t)
	slow := slices.IndexFunc(c.running(), func(n *node) bool { return !n.Leading() })
	c.stop(slow)
	const rate = 128 << 10
	addPadded(t, "b", rate*int(callTimeout.Seconds()+3), c.running()...)
	c.links[slow].Limit(rate)
	c.start(slow)
	netkit.Eventually(t, "a leader to hear that they arrived", func() bool {
		return slices.ContainsFunc(c.running(), func(n *node) bool {
			return n.Leading() && n.Nodes()[slow].GetCaughtUp() && intact(c.nodes[slow]) == "ab"
		})
	})
}
