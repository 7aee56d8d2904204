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

// groupedFixtureJob needs format 2, and has a record for each group.
func groupedFixtureJob() request {
	r := request{spec: job.DefaultSpec()}
	r.spec.Method, r.spec.Draws = job.Stepdown, 500
	for k := range 4 {
		r.table.Groups = append(r.table.Groups, job.Group{Name: fmt.Sprint("group ", k), Table: fixtureJob().table})
	}
	return r
}

// fixtureJobs has the job that the fixtures of each format hold.
var fixtureJobs = map[uint32]func() request{1: fixtureJob, 2: groupedFixtureJob}

// writeFixture leaves a finished job in a snapshot, and the other two in the log.
func writeFixture(t *testing.T, dir string, r request) {
	must(t, os.MkdirAll(filepath.Dir(dir), 0o755))
	must(t, os.Mkdir(dir, 0o755))
	data := filepath.Join(dir, "data")
	n := startNode(t, func(c *server.Config) { c.Store.Dir, c.Store.SnapshotBytes = data, 1 })
	stop := n.startWorker(1)
	n.submit("done", r)
	n.expect("done", r)
	stop()
	netkit.Eventually(t, "a snapshot", func() bool {
		found, _ := filepath.Glob(filepath.Join(data, "snapshots", "*[0-9]", "state.bin"))
		return len(found) > 0
	})
	n.stop()
	n.config.Store.SnapshotBytes = server.DefaultSnapshotBytes
	n.start()
	n.submit("cancelled", r)
	must(t, n.Cancel(t.Context(), "cancelled"))
	n.halfDone("half", r)
	must(t, os.WriteFile(filepath.Join(dir, "jobs.backup"), n.backup(), 0o644))
	n.stop()
}

func TestWhatEveryReleaseStoredStillOpens(t *testing.T) {
	t.Parallel()
	fixture := func(format uint32) string { return filepath.Join("testdata", fmt.Sprint("format", format)) }
	if *addFixture {
		writeFixture(t, fixture(wire.Format), fixtureJobs[wire.Format]())
	}
	for format := wire.FirstFormat; format <= wire.Format; format++ {
		r := fixtureJobs[format]()
		opened := startNode(t, func(c *server.Config) {
			must(t, os.CopyFS(c.Store.Dir, os.DirFS(filepath.Join(fixture(format), "data"))))
		})
		restored := startNode(t)
		backup, err := os.ReadFile(filepath.Join(fixture(format), "jobs.backup"))
		must(t, err)
		_, err = restored.Restore(t.Context(), backup)
		must(t, err)

		for _, n := range []*node{opened, restored} {
			n.expect("done", r)
			if _, err := n.wait("cancelled"); err == nil || !strings.Contains(err.Error(), "was cancelled") {
				t.Errorf("format %d: the cancelled job gave %v", format, err)
			}
			if p := n.job("half").GetProgress(); p.GetDone() == 0 || p.GetDone() == p.GetTotal() {
				t.Errorf("format %d: the unfinished job is at %v", format, p)
			}
			n.submit("half", r)
			n.startWorker(1)
			n.expect("half", r)
		}
	}
}
