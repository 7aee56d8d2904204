//go:build unix && docker

package clustertest

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/testing/dockertest"
	"github.com/rankspan/rankspan/internal/testing/netkit"
)

// site is a private network, and an image with the programs, certificates and tables.
type site struct {
	t              *testing.T
	image, network string
}

func (s site) start(args ...string) string {
	return dockertest.Start(s.t, append([]string{"--network", s.network, "--read-only"}, args...)...)
}

func (s site) client(args ...string) []string {
	return slices.Concat([]string{"/coordinator"}, args, []string{"--addr", "a:7070", "--tls-dir", "/certs/client", "--connect-timeout", "1m"})
}

func (s site) startWorker(options ...string) string {
	return s.start(append(options, s.image, "/worker", "run", "--addr", "a:7070", "--tls-dir", "/certs/worker", "--threads", "1")...)
}

func (s site) startNode(id, volume string, flags ...string) string {
	return s.start(append([]string{"--network-alias", id, "--volume", volume + ":/data", s.image,
		"/coordinator", "serve", "--id", id, "--data-dir", "/data", "--listen", "0.0.0.0:7070", "--tls-dir", "/certs/peer"}, flags...)...)
}

func (s site) smallDisk(size string) string {
	return dockertest.Volume(s.t, "--opt", "type=tmpfs", "--opt", "device=tmpfs", "--opt", "o=size="+size)
}

func TestContainers(t *testing.T) {
	dockertest.Need(t)
	root, long := t.TempDir(), findLongJob(t, 1500*time.Millisecond)
	dockertest.Binaries(t, root)
	must(t, certs.Issue(filepath.Join(root, "certs"), []string{"a", "b", "c"}, time.Hour))
	for name, units := range map[string]int{"long": long.units, "short": 20, "large": 100_000} {
		must(t, os.Rename(filepath.Dir(writeSteps(t, units)), filepath.Join(root, name)))
	}
	image := dockertest.Image(t, root)
	t.Run("a partition and new addresses", func(t *testing.T) {
		t.Parallel()
		partitionAndMove(site{t, image, dockertest.Network(t)}, long.output)
	})
	t.Run("a full disk", func(t *testing.T) {
		t.Parallel()
		fillDisk(site{t, image, dockertest.Network(t)})
	})
	t.Run("no room for a snapshot", func(t *testing.T) {
		t.Parallel()
		crowdSnapshot(site{t, image, dockertest.Network(t)})
	})
}

type seenStatus struct {
	Leader string
	Nodes  []struct{ Reachable bool }
	Jobs   []struct {
		State string
		Done  uint64 `json:",string"`
	}
}

func partitionAndMove(s site, want string) {
	t, nodes := s.t, map[string]string{}
	// The first node starts before the others' names resolve.
	for _, id := range []string{"a", "b", "c"} {
		nodes[id] = s.startNode(id, dockertest.Volume(t), "--peers", "a=a:7170,b=b:7170,c=c:7170")
	}
	// Slowed, and paused whenever it can be, the worker makes the job last through the faults.
	worker := s.startWorker("--cpus", "0.05")
	// `docker pause` can fail to freeze a container that is waiting for its share of CPU.
	signal := func(name string) { dockertest.Docker(t, "kill", "--signal", name, worker) }
	signal("STOP")
	submit := s.start(append([]string{s.image}, s.client(submitBinary("/long/steps.csv")...)...)...)

	var status seenStatus
	await := func(what string, holds func() bool) {
		t.Helper()
		netkit.Eventually(t, what, func() bool {
			status = seenStatus{}
			out := dockertest.Try(t, "exec", submit, "/coordinator", "status", "--format", "json", "--addr", "a:7070,b:7070,c:7070", "--tls-dir", "/certs/client")
			if out.Code == 0 || !strings.Contains(out.Stderr, "cannot reach the cluster") {
				if err := json.Unmarshal([]byte(out.Stdout), &status); err != nil {
					t.Fatalf("the job ended before %s: %+v", what, out)
				}
			}
			return len(status.Jobs) == 1 && holds()
		})
	}
	advance := func(what string) {
		t.Helper()
		await(what, func() bool { return true })
		before := status.Jobs[0].Done
		signal("CONT")
		defer signal("STOP")
		await(what, func() bool { return status.Jobs[0].Done > before && status.Jobs[0].State == "running" })
	}
	advance("the first progress")

	cut := status.Leader
	dockertest.Docker(t, "network", "disconnect", s.network, nodes[cut])
	if advance("progress without the leader"); status.Leader == cut {
		t.Fatalf("node %s still leads", cut)
	}
	dockertest.Docker(t, "network", "connect", "--alias", cut, s.network, nodes[cut])
	await("the old leader to follow", func() bool {
		return !slices.ContainsFunc(status.Nodes, func(n struct{ Reachable bool }) bool { return !n.Reachable })
	})

	// While the nodes are down, other containers take their addresses.
	stored, old := status.Jobs[0].Done, map[string]bool{}
	for _, container := range nodes {
		old[dockertest.IP(t, container, s.network)] = true
	}
	dockertest.Docker(t, "kill", nodes["a"], nodes["b"], nodes["c"])
	for free := len(old); free > 0; {
		if old[dockertest.IP(t, s.start(s.image, "/coordinator", "serve", "--data-dir", "/dev/shm"), s.network)] {
			free--
		}
	}
	dockertest.Docker(t, "start", nodes["a"], nodes["b"], nodes["c"])
	for id, container := range nodes {
		if ip := dockertest.IP(t, container, s.network); old[ip] {
			t.Fatalf("node %s is back at %s", id, ip)
		}
	}
	if await("a leader", func() bool { return true }); status.Jobs[0].Done < stored || status.Jobs[0].State != "running" {
		t.Errorf("the job was at %d, and is now %+v", stored, status.Jobs[0])
	}
	signal("CONT")
	dockertest.Docker(t, "update", "--cpus", "1", worker)
	if got := dockertest.Wait(t, submit); got.Code != 0 || got.Stdout != want {
		t.Errorf("got %+v\nand the embedded run gives\n%s", got, want)
	}
}

func fillDisk(s site) {
	t := s.t
	small := s.smallDisk("1m")
	// A tmpfs lasts while some container has it.
	worker := s.startWorker("--volume", small+":/data")
	node := s.startNode("a", small)
	run := func(args ...string) dockertest.Output {
		return dockertest.Try(t, append([]string{"exec", worker}, args...)...)
	}
	if out := run(s.client(submitBinary("/short/steps.csv", "--detach", "--job-id", "kept")...)...); out.Code != 0 {
		t.Fatalf("%+v", out)
	}
	if out := run(append(s.client("submit", "/large/steps.csv", "--detach"), "--connect-timeout", "3s")...); out.Code != 1 || out.Stdout != "" {
		t.Errorf("a job that does not fit: %+v", out)
	}
	if out := dockertest.Wait(t, node); out.Code != 1 || !strings.Contains(out.Stderr, "no space left on device. No acknowledged job is lost") {
		t.Fatalf("the node ended with %+v", out)
	}

	// The operator moves the directory to a larger disk.
	copied, large := t.TempDir(), dockertest.Volume(t)
	dockertest.Docker(t, "cp", worker+":/data/.", copied)
	dockertest.Docker(t, "cp", copied+"/.", s.startWorker("--volume", large+":/data")+":/data")
	s.startNode("a", large)
	want := run(append([]string{"/coordinator"}, submitBinary("/short/steps.csv")...)...)
	if got := run(s.client("result", "kept", "--wait", "--format", "json")...); got.Code != 0 || got.Stdout != want.Stdout {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// The disk holds the large job once, in the log, but not twice.
func crowdSnapshot(s site) {
	node := s.startNode("a", s.smallDisk("6m"), "--snapshot-kib", "512")
	submit := func(table string) {
		dockertest.Docker(s.t, append([]string{"exec", node}, s.client("submit", table, "--detach")...)...)
	}
	submit("/large/steps.csv")
	netkit.Eventually(s.t, "the node to do without a snapshot", func() bool {
		return strings.Contains(dockertest.Try(s.t, "logs", node).Stderr, "cannot write a snapshot")
	})
	for range 20 {
		submit("/short/steps.csv")
	}
}
