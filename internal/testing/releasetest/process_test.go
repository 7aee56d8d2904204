//go:build unix

package releasetest

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/testing/netkit"
)

// lifetime ends a program that its test has failed to end.
const lifetime = 8 * time.Minute

// process is a running program.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr string // files
}

// start runs a program in the background, at most until the test ends.
func (v version) start(t *testing.T, program string, args ...string) *process {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), lifetime)
	dir := t.TempDir()
	p := &process{t, exec.CommandContext(ctx, filepath.Join(v.programs, program), args...), filepath.Join(dir, "out"), filepath.Join(dir, "err")}
	stdout, err := os.Create(p.stdout)
	must(t, err)
	stderr, err := os.Create(p.stderr)
	must(t, err)
	p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = []string{}, stdout, stderr
	must(t, p.cmd.Start())
	must(t, stdout.Close())
	must(t, stderr.Close())
	t.Cleanup(func() {
		cancel()
		if p.cmd.ProcessState == nil && p.cmd.Wait() != nil && t.Failed() {
			t.Logf("%s\n%s", p.cmd, p.read(p.stderr))
		}
	})
	return p
}

func (p *process) read(file string) string {
	content, err := os.ReadFile(file)
	must(p.t, err)
	return string(content)
}

// output waits for a program that must succeed.
func (p *process) output() string {
	p.t.Helper()
	if err := p.cmd.Wait(); err != nil {
		p.t.Fatalf("%s: %v\n%s", p.cmd, err, p.read(p.stderr))
	}
	return p.read(p.stdout)
}

// stop ends a server or worker as an operator would.
func (p *process) stop() {
	p.t.Helper()
	must(p.t, p.cmd.Process.Signal(syscall.SIGTERM))
	p.output()
}

// coordinator runs a command that must succeed, and returns its standard output.
func (v version) coordinator(t *testing.T, args ...string) string {
	t.Helper()
	return v.start(t, "coordinator", args...).output()
}

// serve starts a cluster of one node, and waits until it leads.
func (v version) serve(t *testing.T, dir string) (node *process, addr string) {
	t.Helper()
	addr = netkit.FreeAddress(t)
	node = v.start(t, "coordinator", "serve", "--data-dir", dir, "--listen", addr)
	v.coordinator(t, "status", "--addr", addr, "--connect-timeout", "2m")
	return node, addr
}

// jobStatus is a job as `status` shows it.
type jobStatus struct {
	ID, State string
	Done      uint64 `json:",string"`
}

func (v version) jobs(t *testing.T, addr string) []jobStatus {
	t.Helper()
	var status struct{ Jobs []jobStatus }
	must(t, json.Unmarshal([]byte(v.coordinator(t, "status", "--addr", addr, "--format", "json")), &status))
	return status.Jobs
}
