//go:build unix

package clustertest

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/testing/netkit"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// scene is a cluster in the middle of a job, with a waiting submit and a paused worker.
// Both were given only the leader's address.
type scene struct {
	*cluster
	leader         *node
	followers      []*node
	submit, worker *process
}

func (s *scene) resume() { s.worker.signal(syscall.SIGCONT) }

// stays checks that the job has lost none of what was stored.
func (s *scene) stays(fault func()) {
	before := s.job().GetProgress().GetDone()
	if fault(); s.job().GetProgress().GetDone() < before {
		s.t.Errorf("the job fell back from %d to %v", before, s.job())
	}
}

func TestFaultsInMidJob(t *testing.T) {
	if testing.Short() {
		t.Skip("runs real processes for seconds")
	}
	long := findLongJob(t, time.Second)
	for name, c := range map[string]struct {
		nodes int
		flags []string
		fault func(*scene)
	}{
		"workers killed and stopped": {1, nil, killWorkers},
		"a worker late":              {1, []string{"--lease-timeout", "3s"}, pauseWorker},
		"the leader killed":          {3, nil, killLeader},
		"the leader frozen":          {3, nil, freezeLeader},
		"all nodes killed":           {3, nil, killAll},
		"two of five killed":         {5, nil, killTwo},
		"a follower wiped":           {3, []string{"--snapshot-kib", "1", "--log-level", "debug"}, wipeFollower},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := &scene{cluster: startCluster(t, c.nodes, c.flags...)}
			s.leader, s.followers = s.roles()
			s.worker = s.startWorker(s.leader)
			s.worker.signal(syscall.SIGSTOP)
			s.submit = s.run(s.leader, submitBinary(writeSteps(t, long.units))...)
			s.advance(s.worker)
			s.stays(func() { c.fault(s) })
			s.resume()
			if got := s.submit.output(); got != long.output {
				t.Errorf("got\n%s\nand the embedded run gives\n%s", got, long.output)
			}
			if jobs := s.status().GetJobs(); len(jobs) != 1 {
				t.Errorf("the cluster has %v", jobs)
			}
		})
	}
}

func killWorkers(s *scene) {
	s.worker.kill()
	s.submit.awaitLog("waiting for workers")
	s.worker = s.startWorker(s.leader)
	s.advance(s.worker)
	s.worker.signal(syscall.SIGTERM)
	s.resume()
	s.worker.output()
	s.leader.awaitLog("worker left")
	s.worker = s.startWorker(s.leader)
}

func pauseWorker(s *scene) {
	s.leader.awaitLog("its leases have expired")
	other := s.startWorker(s.leader)
	s.advance(other)
	s.resume()
	netkit.Eventually(s.t, "the late worker to join again", func() bool { return strings.Count(s.worker.stderr.String(), "joined the cluster") > 1 })
	other.signal(syscall.SIGCONT)
}

func killLeader(s *scene) {
	s.leader.kill()
	s.advance(s.worker)
	// With the first one back, the second can go.
	s.leader.start(s.t)
	s.leader.awaitReady()
	second, _ := s.roles()
	second.signal(syscall.SIGTERM)
	second.output()
}

// A frozen leader closes no connection, like one whose machine is gone.
func freezeLeader(s *scene) {
	s.leader.signal(syscall.SIGSTOP)
	s.advance(s.worker)
	s.leader.signal(syscall.SIGCONT)
	s.leader.awaitLog("no longer leading")
}

func killAll(s *scene) {
	for _, n := range s.nodes {
		n.signal(syscall.SIGKILL)
	}
	s.submit.awaitLog("no node answers")
	s.start()
}

func killTwo(s *scene) {
	s.leader.kill()
	s.followers[0].kill()
}

func wipeFollower(s *scene) {
	s.advance(s.worker)
	s.leader.awaitLog("compacting logs")
	wiped := s.followers[0]
	wiped.kill()
	must(s.t, os.RemoveAll(wiped.dir))
	wiped.start(s.t)
	wiped.awaitLog("Installed remote snapshot")
	wiped.awaitReady()

	// Leave it the only live node with the latest entries, so that the result comes from it.
	s.followers[1].kill()
	s.advance(s.worker)
	s.leader.kill()
	s.followers[1].start(s.t)
	if leader, _ := s.roles(); leader != wiped {
		s.t.Errorf("node %s leads, but only node %s had all entries", leader.id, wiped.id)
	}
}

func TestRealTablesThroughTwoWorkers(t *testing.T) {
	data, c := testkit.DataDir(t), startCluster(t, 1)
	c.startWorker(c.nodes[0])
	c.startWorker(c.nodes[0])
	names := testkit.Datasets(t, "ordered")
	if testing.Short() {
		names = []string{"pisa2018-math"}
	}
	for _, name := range names {
		output := c.run(c.nodes[0], "submit", filepath.Join(data, name+".csv"), "--check-coverage", "0", "--format", "csv").output()
		rows, err := csv.NewReader(strings.NewReader(output)).ReadAll()
		must(t, err)
		want := testkit.Expected(t, name, "ordered")
		if len(rows) != want.Len()+1 {
			t.Fatalf("%s: %d rows", name, len(rows))
		}
		for k, row := range rows[1:] {
			if row[4] != fmt.Sprint(want.Lower[k]) || row[5] != fmt.Sprint(want.Upper[k]) {
				t.Errorf("%s: %v, want %d to %d", name, row, want.Lower[k], want.Upper[k])
			}
		}
	}
	for _, row := range testkit.Rows(t, filepath.Join(data, "expected", "counts.csv")) {
		if !strings.HasPrefix(row[0], "pisa2018") {
			continue
		}
		var got struct{ Hypotheses struct{ Unrejected string } }
		must(t, json.Unmarshal([]byte(c.run(c.nodes[0], submitBinary(filepath.Join(data, row[0]+".csv"))...).output()), &got))
		if got.Hypotheses.Unrejected != row[1] {
			t.Errorf("%s: %s unrejected, want %s", row[0], got.Hypotheses.Unrejected, row[1])
		}
	}
}

// A limit on the size of files fails writes as a full disk does. The Docker tests fill a real one.
func TestADiskThatFailsLosesNoAcknowledgedJob(t *testing.T) {
	c, table := newCluster(t, 1), writeSteps(t, 20)
	n, want := c.nodes[0], start(t, "coordinator", submitBinary(table)...).output()
	serve := command(t, "coordinator", n.args...)
	limited := exec.Command("sh", append([]string{"-c", `ulimit -f 512 && exec "$@"`, "sh"}, serve.Args...)...)
	limited.Env = serve.Env
	n.process = launch(t, limited)
	n.awaitReady()
	c.run(n, submitBinary(table, "--detach", "--job-id", "kept")...).output()
	c.run(n, "submit", writeSteps(t, 30_000), "--detach", "--connect-timeout", "3s").failsWith("cannot reach the cluster")
	n.failsWith("data directory " + n.dir + " cannot be written")

	n.start(t)
	n.awaitReady()
	start(t, "coordinator", "serve", "--id", n.id, "--data-dir", n.dir, "--listen", "127.0.0.1:0").failsWith("is locked")
	c.startWorker(n)
	if got := c.run(n, "result", "kept", "--wait", "--format", "json").output(); got != want || len(c.status().GetJobs()) != 1 {
		t.Errorf("got\n%s\nwant\n%s\nfrom %v", got, want, c.status())
	}

	n.kill()
	must(t, os.Truncate(filepath.Join(n.dir, "raft.db"), 10_000))
	n.start(t)
	n.failsWith("data directory " + n.dir + " is damaged")
}
