package store

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestASnapshotLeavesRoomForTheLog(t *testing.T) {
	t.Parallel()
	config := lone(t.TempDir())
	n := open(t, config)
	if free, known := freeSpace(config.Dir); known && free == 0 {
		t.Error("a disk that took a data directory has no space")
	}
	addPadded(t, "a", 1<<20, n)
	n.disk.snapshots.freeSpace = func(string) (uint64, bool) { return 3 << 19, true }
	_, received := n.disk.snapshots.receive(bytes.NewReader(make([]byte, 1<<20)), 1<<20)
	for _, err := range []error{n.takeSnapshot(), received} {
		if err == nil || !strings.Contains(err.Error(), "1536 KiB are free") {
			t.Errorf("a snapshot that would all but fill the disk met %v", err)
		}
	}
	if written, err := os.ReadDir(filepath.Join(config.Dir, snapshotsDir)); err != nil || len(written) > 0 {
		t.Errorf("the disk has %v: %v", written, err)
	}
	add(t, "b", n)

	n.disk.snapshots.freeSpace = freeSpace
	must(t, n.takeSnapshot())
}
