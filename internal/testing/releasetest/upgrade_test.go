//go:build unix

package releasetest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/netkit"
)

// member is a coordinator or a worker that can be started on any version.
type member struct {
	*process
	id, program string
	args        []string
	probes      string
}

func (m *member) start(t *testing.T, v version) {
	m.probes = netkit.FreeAddress(t)
	m.process = v.start(t, m.program, append(slices.Clone(m.args), "--http-listen", m.probes)...)
}

func (m *member) ready() bool {
	response, err := http.Get("http://" + m.probes + "/readyz")
	return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
}

// fleet is three coordinators and two workers, in the middle of an upgrade.
type fleet struct {
	t              *testing.T
	old, current   version
	addr           string
	nodes, workers []*member

	steady     []string // the job that runs through each restart
	wantSteady string
	restarts   int
}

func newFleet(t *testing.T, old, current version) *fleet {
	f := &fleet{t: t, old: old, current: current, steady: words("simulate --method ordered --draws 1000 --format json", table(t, 60, 3, false))}
	f.wantSteady = old.coordinator(t, f.steady...)
	var addrs, peers []string
	for _, id := range []string{"a", "b", "c"} {
		addrs, peers = append(addrs, netkit.FreeAddress(t)), append(peers, id+"="+netkit.FreeAddress(t))
		// Snapshots are frequent, so that each release reads the other's.
		f.nodes = append(f.nodes, &member{id: id, program: "coordinator", args: words("serve --snapshot-kib 4 --id "+id, "--data-dir", t.TempDir(), "--listen", addrs[len(addrs)-1])})
	}
	f.addr = strings.Join(addrs, ",")
	for _, node := range f.nodes {
		node.args = append(node.args, "--peers", strings.Join(peers, ","))
		node.start(t, old)
	}
	for range 2 {
		worker := &member{program: "worker", args: words("run --threads 1 --addr " + f.addr)}
		worker.start(t, old)
		f.workers = append(f.workers, worker)
	}
	return f
}

// ask starts a command that talks to the cluster.
func (f *fleet) ask(v version, args ...string) *process {
	return v.start(f.t, "coordinator", append(slices.Clone(args), "--addr", f.addr, "--connect-timeout", "2m")...)
}

type fleetStatus struct {
	Leader string
	Nodes  []struct {
		CaughtUp bool `json:"caught_up"`
	}
	Workers []struct{}
	Jobs    []jobStatus
}

func (f *fleet) status() (status fleetStatus) {
	must(f.t, json.Unmarshal([]byte(f.ask(f.old, "status", "--format", "json").output()), &status))
	return status
}

// settle waits as the manual says, and returns the leader.
func (f *fleet) settle() (leader *member) {
	netkit.Eventually(f.t, "all to have caught up", func() bool {
		status := f.status()
		leader = f.nodes[status.Leader[0]-'a']
		return status.Nodes[0].CaughtUp && status.Nodes[1].CaughtUp && status.Nodes[2].CaughtUp && len(status.Workers) == len(f.workers)
	})
	return leader
}

// restart moves a member to a version in the middle of a job, and returns the leader after
// that. The others must take a job while it is down. Clients of both versions take turns.
func (f *fleet) restart(m *member, v version) *member {
	f.restarts++
	// A paused worker holds a shard, so the job cannot end before the member stops.
	paused := f.workers[slices.IndexFunc(f.workers, func(w *member) bool { return w != m })].cmd.Process
	must(f.t, paused.Signal(syscall.SIGSTOP))
	id := fmt.Sprint("steady-", f.restarts)
	client := f.ask([]version{f.old, f.current}[f.restarts%2], append(slices.Clone(f.steady), "--job-id", id)...)
	netkit.Eventually(f.t, "a job to be under way", func() bool {
		return slices.ContainsFunc(f.status().Jobs, func(j jobStatus) bool { return j.ID == id && j.Done > 0 })
	})
	m.stop()
	must(f.t, paused.Signal(syscall.SIGCONT))
	f.runsPlainJob()
	m.start(f.t, v)
	netkit.Eventually(f.t, "it to be ready", m.ready)
	keeps(f.t, f.wantSteady, client.output())
	return f.settle()
}

// runsPlainJob shows that the current client's note on its table stops nothing.
func (f *fleet) runsPlainJob() {
	args := words("submit --method stepdown --draws 500 --format json", table(f.t, 17, 5, true))
	same(f.t, f.current.coordinator(f.t, args...), f.ask(f.current, args...).output())
}

// refused waits for a program that must fail with a message, and write no result.
func (p *process) refused(message string) {
	p.t.Helper()
	if err := p.cmd.Wait(); err == nil || !strings.Contains(p.read(p.stderr), message) || p.read(p.stdout) != "" {
		p.t.Fatalf("%s: %v, want %q in\n%s", p.cmd, err, message, p.read(p.stderr))
	}
}

func (f *fleet) shows(want string) {
	f.t.Helper()
	if status := f.ask(f.current, "status").output(); !strings.Contains(status, want) {
		f.t.Fatalf("the status lacks %q:\n%s", want, status)
	}
}

func TestTheManualsUpgradeRolls(t *testing.T) {
	eachRelease(t, func(t *testing.T, old, current version) {
		f := newFleet(t, old, current)
		// An earlier release would run this as a plain stepdown.
		newer := words("submit --method stepdown --draws 500 --marginal --format json", table(t, 17, 5, true))
		submitNewer := func(id string, more ...string) *process {
			return f.ask(current, slices.Concat(newer, []string{"--job-id", id}, more)...)
		}

		// A follower goes first, so that the release leads the current version.
		first := slices.Index(f.nodes, f.settle()) + 1
		a, b, last := f.nodes[first%3], f.nodes[(first+2)%3], f.nodes[(first+1)%3]
		f.restart(a, current)
		submitNewer("early").refused("upgrade the cluster")

		// Then the current version leads the release, which also starts again on what it was sent.
		f.restart(b, current)
		for f.restart(last, old) == last {
		}
		submitNewer("early").refused("node " + last.id + " reads only format 1")
		f.shows("still to be upgraded: node " + last.id + ", 2 workers")

		// The workers are all that is left. They run any released request, and the newer job waits.
		f.restart(last, current)
		submitNewer("newer", "--detach").output()
		large := words("submit --method stepdown --draws 300 --format json", table(t, 20_000, 3, false))
		wantLarge := old.coordinator(t, large...)
		same(t, wantLarge, f.ask(old, large...).output())
		checked := words("submit --format csv", table(t, 2500, 3, false))
		same(t, old.coordinator(t, checked...), f.ask(current, checked...).output())
		f.shows("waiting for workers that read format 2")

		f.restart(f.workers[0], current)
		want := current.coordinator(t, newer...)
		same(t, want, f.ask(current, "result", "newer", "--wait", "--format", "json").output())
		f.ask(old, "result", "newer").refused("has options that this client would ignore")
		leader := f.restart(f.workers[1], current)
		same(t, wantLarge, f.ask(old, large...).output())

		// Nodes that have never heard from the one that is down still know what it reads.
		for _, node := range f.nodes {
			node.stop()
		}
		for _, node := range f.nodes {
			if node != leader {
				node.start(t, current)
			}
		}
		same(t, want, submitNewer("later").output())
	})
}

func TestTheWayBackIsOpenUntilANewerJob(t *testing.T) {
	eachRelease(t, func(t *testing.T, old, current version) {
		dir, small, backup := t.TempDir(), table(t, 17, 5, true), filepath.Join(t.TempDir(), "jobs.backup")
		node, addr := current.serve(t, dir)
		current.coordinator(t, "submit", small, "--addr", addr, "--job-id", "plain", "--detach")
		current.coordinator(t, "backup", backup, "--addr", addr)
		node.stop()

		node, addr = old.serve(t, dir)
		worker := old.start(t, "worker", "run", "--addr", addr)
		want := old.coordinator(t, "submit", small, "--format", "csv")
		same(t, want, old.coordinator(t, "submit", small, "--addr", addr, "--job-id", "plain", "--format", "csv"))
		old.coordinator(t, "delete", "plain", "--addr", addr)
		old.coordinator(t, "restore", backup, "--addr", addr)
		same(t, want, old.coordinator(t, "result", "plain", "--wait", "--addr", addr, "--format", "csv"))
		worker.stop()
		node.stop()

		node, addr = current.serve(t, dir)
		current.coordinator(t, "submit", small, "--addr", addr, "--method", "stepdown", "--marginal", "--detach")
		current.coordinator(t, "backup", backup, "--addr", addr)
		node.stop()
		old.start(t, "coordinator", "serve", "--data-dir", dir, "--listen", addr).refused("from a newer release")
		_, addr = old.serve(t, t.TempDir())
		old.start(t, "coordinator", "restore", backup, "--addr", addr).refused("from a newer release")
	})
}
