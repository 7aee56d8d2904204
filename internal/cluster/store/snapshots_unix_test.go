//go:build unix

package store

import (
	"errors"
	"syscall"
	"testing"
)

// A limit on the size of files fails writes as a full disk does. It holds for the
// whole process, so this test runs alone.
func TestASnapshotThatFailsLeavesNothing(t *testing.T) {
	config := lone(t.TempDir())
	n := open(t, config)
	addPadded(t, "a", 2<<20, n)

	var usual syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: usual.Max}))
	err := n.raft.Snapshot().Error()
	must(t, errors.Join(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual), n.Err()))
	if left := parts(t, config.Dir); err == nil || len(left) > 0 {
		t.Fatalf("the snapshot met %v, and left %q", err, left)
	}

	add(t, "b", n)
	must(t, n.raft.Snapshot().Error())
	n.close(t)
	if n = open(t, config); intact(n) != "ab" {
		t.Errorf("the next snapshot has %q", intact(n))
	}
}
