package server_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/cluster/server"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	"github.com/rankspan/rankspan/internal/testing/netkit"
)

var addFixture = flag.Bool("add-fixture", false, "write testdata for the present format, which must be new")

// fixtureJob must never change: the fixtures hold it.
func fixtureJob() request {
	r := request{spec: job.DefaultSpec()}
	r.spec.Algorithm, r.spec.CoverageDraws = job.Binary, 0
	for k := range 16 {
		r.table.Names = append(r.table.Names, fmt.Sprint("unit ", k))
		r.table.Estimates, r.table.SEs = append(r.table.Estimates, float64(k*7%16)), append(r.table.SEs, 0.5+float64(k%3)/2)
	}
	return r
}

// writeFixture leaves a finished job in a snapshot, and the other two in the log.
func writeFixture(t *testing.T, dir string) {
	must(t, os.MkdirAll(filepath.Dir(dir), 0o755))
	must(t, os.Mkdir(dir, 0o755))
	data := filepath.Join(dir, "data")
	n := startNode(t, func(c *server.Config) { c.Store.Dir, c.Store.SnapshotBytes = data, 1 })
	stop := n.startWorker(1)
	n.submit("done", fixtureJob())
	n.expect("done", fixtureJob())
	stop()
	netkit.Eventually(t, "a snapshot", func() bool {
		found, _ := filepath.Glob(filepath.Join(data, "snapshots", "*[0-9]", "state.bin"))
		return len(found) > 0
	})
	n.stop()
	n.config.Store.SnapshotBytes = server.DefaultSnapshotBytes
	n.start()
	n.submit("cancelled", fixtureJob())
	must(t, n.Cancel(t.Context(), "cancelled"))
	n.halfDone("half", fixtureJob())
	must(t, os.WriteFile(filepath.Join(dir, "jobs.backup"), n.backup(), 0o644))
	n.stop()
}

func TestWhatEveryReleaseStoredStillOpens(t *testing.T) {
	t.Parallel()
	fixture := func(format int) string { return filepath.Join("testdata", fmt.Sprint("format", format)) }
	if *addFixture {
		writeFixture(t, fixture(int(wire.Format)))
	}
	for format := 1; format <= int(wire.FirstFormat); format++ {
		opened := startNode(t, func(c *server.Config) {
			must(t, os.CopyFS(c.Store.Dir, os.DirFS(filepath.Join(fixture(format), "data"))))
		})
		restored := startNode(t)
		backup, err := os.ReadFile(filepath.Join(fixture(format), "jobs.backup"))
		must(t, err)
		_, err = restored.Restore(t.Context(), backup)
		must(t, err)

		for _, n := range []*node{opened, restored} {
			n.expect("done", fixtureJob())
			if _, err := n.wait("cancelled"); err == nil || !strings.Contains(err.Error(), "was cancelled") {
				t.Errorf("format %d: the cancelled job gave %v", format, err)
			}
			if p := n.job("half").GetProgress(); p.GetDone() == 0 || p.GetDone() == p.GetTotal() {
				t.Errorf("format %d: the unfinished job is at %v", format, p)
			}
			n.submit("half", fixtureJob())
			n.startWorker(1)
			n.expect("half", fixtureJob())
		}
	}
}
