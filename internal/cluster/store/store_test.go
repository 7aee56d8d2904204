package store

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func lone(dir string) Config {
	return Config{Dir: dir, ID: "solo", SnapshotBytes: 1 << 30, Log: slog.New(slog.DiscardHandler)}
}

// node is a store that a test may close early.
type node struct {
	*Store
	closed bool
}

func open(t *testing.T, config Config) *node {
	t.Helper()
	s, err := Open(config)
	must(t, err)
	n := &node{Store: s}
	t.Cleanup(func() { n.close(t) })
	return n
}

func (n *node) close(t *testing.T) {
	if !n.closed {
		n.closed = true
		must(t, n.Close())
	}
}

func lead(t *testing.T, nodes ...*node) (epoch *Epoch) {
	t.Helper()
	netkit.Eventually(t, "a leader", func() bool {
		k := slices.IndexFunc(nodes, func(n *node) bool { return n.Leading() })
		if k < 0 {
			return false
		}
		var err error
		epoch, err = nodes[k].Begin(t.Context())
		return err == nil
	})
	return epoch
}

// add stores a job whose plan repeats its id.
func add(t *testing.T, id string, nodes ...*node) {
	t.Helper()
	addPadded(t, id, 0, nodes...)
}

// addPadded is add for a job that is larger by padding bytes.
func addPadded(t *testing.T, id string, padding int, nodes ...*node) {
	t.Helper()
	plan := [][]byte{bytes.Repeat([]byte(id), 500), make([]byte, padding)}
	j := &pb.StoredJob{Id: id, State: pb.JobState_JOB_STATE_RUNNING, Plan: plan, Shape: &pb.Shape{Size: 1}}
	netkit.Eventually(t, "a commit", func() bool {
		epoch := lead(t, nodes...)
		outcome, err := epoch.Commit(t.Context(), &pb.Command{Kind: &pb.Command_Add{Add: &pb.AddJob{Job: j, MaxJobs: 100, MaxBytes: 1 << 30}}})
		return err == nil && outcome.Refusal == nil
	})
}

// intact lists the jobs that are as add stored them.
func intact(n *node) (ids string) {
	n.Read(func(l *ledger.Ledger) {
		for _, j := range l.Jobs() {
			if bytes.Equal(j.GetPlan()[0], bytes.Repeat([]byte(j.GetId()), 500)) {
				ids += j.GetId()
			}
		}
	})
	return ids
}

func refused(t *testing.T, config Config, want string) {
	t.Helper()
	s, err := Open(config)
	if err == nil {
		must(t, s.Close())
	}
	if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), config.Dir) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

// written returns a directory with the jobs a and b in a snapshot, and c and d in the log.
func written(t *testing.T) string {
	config := lone(t.TempDir())
	config.SnapshotBytes = 1 << 16
	n := open(t, config)
	for _, id := range []string{"a", "b", "c", "d"} {
		if add(t, id, n); id == "b" {
			must(t, n.raft.Snapshot().Error())
		}
	}
	n.close(t)
	return config.Dir
}

func copyOf(t *testing.T, dir string) string {
	copied := t.TempDir()
	must(t, os.CopyFS(copied, os.DirFS(dir)))
	return copied
}

func path(t *testing.T, dir, pattern string) string {
	matches, err := filepath.Glob(filepath.Join(dir, pattern))
	if err != nil || len(matches) != 1 {
		t.Fatalf("%s matches %v: %v", pattern, matches, err)
	}
	return matches[0]
}

func TestADirectoryServesOneNodeOfOneCluster(t *testing.T) {
	t.Parallel()
	config := lone(written(t))
	n := open(t, config)
	refused(t, config, "is locked")
	if lead(t, n); intact(n) != "abcd" {
		t.Errorf("the first node has %q", intact(n))
	}
	n.close(t)

	config.ID = "other"
	refused(t, config, `belongs to a cluster of the nodes ["solo"]`)
	must(t, os.WriteFile(filepath.Join(config.Dir, labelFile), []byte(`{"format":99}`), 0o600))
	refused(t, config, "from a newer release")
}

func TestAMissingOrShortFileIsDamage(t *testing.T) {
	t.Parallel()
	sound := written(t)
	for _, file := range []string{labelFile, logFile, "snapshots/*/state.bin", "snapshots/*/meta.json"} {
		for _, size := range []int64{-1, 0, 20, 9000} {
			dir := copyOf(t, sound)
			if size < 0 {
				must(t, os.Remove(path(t, dir, file)))
			} else if size < 9000 || file == logFile {
				must(t, os.Truncate(path(t, dir, file), size))
			} else {
				continue
			}
			t.Run(fmt.Sprint(filepath.Base(file), size), func(t *testing.T) { refused(t, lone(dir), "is damaged") })
		}
	}
}

// Some of a log file is unused, so damage there may pass. What must not pass is a loss.
func TestDamageIsNamedOrHarmless(t *testing.T) {
	t.Parallel()
	sound := written(t)
	content, err := os.ReadFile(filepath.Join(sound, logFile))
	must(t, err)
	used, page := len(bytes.TrimRight(content, "\x00")), os.Getpagesize()
	spots := []int{16 + 48, page + 16 + 48, bytes.LastIndex(content, []byte("dddd"))} // both roots' transaction numbers
	for start := 2 * page; start < used && !testing.Short(); start += page {
		spots = append(spots, start, start+8, start+10, start+15, start+21, start+27, start+200)
	}
	named := 0
	for _, at := range spots {
		dir, damaged := copyOf(t, sound), slices.Clone(content)
		damaged[at] ^= 0x44
		must(t, os.WriteFile(filepath.Join(dir, logFile), damaged, 0o600))
		s, err := Open(lone(dir))
		if err != nil {
			if named++; !strings.Contains(err.Error(), "is damaged") {
				t.Errorf("byte %d: %v", at, err)
			}
			continue
		}
		n := &node{Store: s}
		if lead(t, n); intact(n) != "abcd" {
			t.Errorf("byte %d: the node started with only %q", at, intact(n))
		}
		n.close(t)
	}
	if named < 2 {
		t.Errorf("only %d of %d flips were found", named, len(spots))
	}
}

func TestAFaultTakesANodeOutOfRaftAtOnce(t *testing.T) {
	t.Parallel()
	n := open(t, lone(t.TempDir()))
	epoch := lead(t, n)
	_ = n.disk.wrote(syscall.ENOSPC) // it returns its argument
	netkit.Eventually(t, "the node to stop leading", func() bool { return !n.Leading() })
	if _, err := epoch.Commit(t.Context(), &pb.Command{Kind: &pb.Command_Delete{Delete: 1}}); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("a commit met %v", err)
	}
}
