//go:build unix

package clustertest

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

type node struct {
	*process
	id, api, raft, http, dir string
	args                     []string
}

func (n *node) start(t testing.TB) { n.process = start(t, "coordinator", n.args...) }

// get returns a page of the node's HTTP port, or nothing if the answer is not 200.
func (n *node) get(path string) string {
	response, err := http.Get("http://" + n.http + path)
	if err != nil {
		return ""
	}
	body, err := io.ReadAll(response.Body)
	if response.Body.Close() != nil || err != nil || response.StatusCode != http.StatusOK {
		return ""
	}
	return string(body)
}

func (n *node) awaitReady() {
	n.t.Helper()
	netkit.Eventually(n.t, "node "+n.id+" to be ready", func() bool { return n.get("/readyz") != "" })
}

func (n *node) metric(name string) float64 {
	_, rest, _ := strings.Cut(n.get("/metrics"), "\n"+name+" ")
	digits, _, _ := strings.Cut(rest, "\n")
	value, err := strconv.ParseFloat(digits, 64)
	must(n.t, err)
	return value
}

// cluster is coordinator processes on loopback, with mutual TLS.
type cluster struct {
	t     testing.TB
	certs string
	nodes []*node
	api   *client.Cluster
}

func newCluster(t testing.TB, size int, flags ...string) *cluster {
	c := &cluster{t: t, certs: t.TempDir()}
	must(t, certs.Issue(c.certs, nil, time.Hour))
	var peers []string
	for k := range size {
		n := &node{id: string(rune('a' + k)), api: netkit.FreeAddress(t), raft: netkit.FreeAddress(t), http: netkit.FreeAddress(t), dir: t.TempDir()}
		c.nodes, peers = append(c.nodes, n), append(peers, n.id+"="+n.raft)
	}
	for _, n := range c.nodes {
		n.args = append([]string{"serve", "--id", n.id, "--data-dir", n.dir, "--listen", n.api, "--http-listen", n.http,
			"--peers", strings.Join(peers, ","), "--tls-dir", filepath.Join(c.certs, "peer")}, flags...)
	}
	c.api = c.client(certs.Client)
	return c
}

func startCluster(t testing.TB, size int, flags ...string) *cluster {
	c := newCluster(t, size, flags...)
	c.start()
	return c
}

func (c *cluster) start() {
	for _, n := range c.nodes {
		n.start(c.t)
	}
	for _, n := range c.nodes {
		n.awaitReady()
	}
}

func (c *cluster) client(role certs.Role) *client.Cluster {
	identity, err := certs.Load(filepath.Join(c.certs, string(role)), role)
	must(c.t, err)
	config := client.Config{Identity: identity, Timeout: 2 * time.Minute}
	for _, n := range c.nodes {
		config.Addresses = append(config.Addresses, n.api)
	}
	return client.New(config)
}

// run starts a client's command that knows only the given node.
func (c *cluster) run(via *node, args ...string) *process {
	return start(c.t, "coordinator", slices.Concat([]string{args[0], "--addr", via.api, "--tls-dir", filepath.Join(c.certs, "client"), "--connect-timeout", "2m"}, args[1:])...)
}

// startWorker starts a worker of one thread that knows only the given node.
func (c *cluster) startWorker(via *node) *process {
	w := start(c.t, "worker", "run", "--addr", via.api, "--tls-dir", filepath.Join(c.certs, "worker"), "--threads", "1")
	w.awaitLog("joined the cluster")
	return w
}

func (c *cluster) status() *pb.GetStatusResponse {
	status, err := c.api.Status(c.t.Context(), "")
	must(c.t, err)
	return status
}

// job is the cluster's first job, or nil.
func (c *cluster) job() *pb.JobStatus {
	if jobs := c.status().GetJobs(); len(jobs) > 0 {
		return jobs[0]
	}
	return nil
}

func (c *cluster) roles() (leader *node, followers []*node) {
	id := c.status().GetLeader()
	k := slices.IndexFunc(c.nodes, func(n *node) bool { return n.id == id })
	return c.nodes[k], slices.Delete(slices.Clone(c.nodes), k, k+1)
}

// advance lets a paused worker run in short bursts until more of the job is stored,
// and leaves it paused with a lease. So the next fault is sure to come in mid-job.
func (c *cluster) advance(worker *process) {
	c.t.Helper()
	before := c.job().GetProgress().GetDone()
	netkit.Eventually(c.t, "progress", func() bool {
		worker.signal(syscall.SIGCONT)
		time.Sleep(10 * time.Millisecond)
		worker.signal(syscall.SIGSTOP)
		time.Sleep(40 * time.Millisecond)
		j := c.job()
		if j.GetState() > pb.JobState_JOB_STATE_RUNNING {
			c.t.Fatalf("the job ended before the fault: %v", j)
		}
		return j.GetProgress().GetDone() > before && j.GetLeases() > 0
	})
}

// writeSteps writes a table of evenly spaced units. Each one more makes the binary
// algorithm about half as long again.
func writeSteps(t testing.TB, units int) string {
	table := []byte("name,estimate,se\n")
	for k := range units {
		table = fmt.Appendf(table, "u%d,%g,%g\n", k, 0.4*float64(k), 1+float64(k%3)/4)
	}
	path := filepath.Join(t.TempDir(), "steps.csv")
	must(t, os.WriteFile(path, table, 0o644))
	return path
}

func submitBinary(table string, flags ...string) []string {
	return append([]string{"submit", table, "--algorithm", "binary", "--check-coverage", "0", "--format", "json"}, flags...)
}

// longJob is a table whose count takes some time, with the embedded run's output.
type longJob struct {
	units  int
	output string
}

// findLongJob finds the smallest table that takes the given CPU time on this machine.
func findLongJob(t testing.TB, least time.Duration) longJob {
	for units := 40; ; units++ {
		run := start(t, "coordinator", submitBinary(writeSteps(t, units))...)
		if output := run.output(); run.cmd.ProcessState.UserTime() >= least {
			return longJob{units, output}
		}
	}
}
