//go:build unix

package clustertest

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/rankspan/rankspan/internal/cli/coordinator"
	"github.com/rankspan/rankspan/internal/cli/worker"
	"github.com/rankspan/rankspan/internal/testing/netkit"
)

// programVariable makes the test binary act as one of the two programs.
const programVariable = "CLUSTERTEST_PROGRAM"

func TestMain(m *testing.M) {
	programs := map[string]func() int{"coordinator": coordinator.Main, "worker": worker.Main}
	if program := programs[os.Getenv(programVariable)]; program != nil {
		// The test holds standard input open, so no process outlives it.
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			os.Exit(3)
		}()
		os.Exit(program())
	}
	// Slurm starts a program through a link of that name.
	if program := programs[filepath.Base(os.Args[0])]; program != nil {
		os.Exit(program())
	}
	os.Exit(m.Run())
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// capture is a buffer that can be read while a process writes to it.
type capture struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (c *capture) Write(data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.buffer.Write(data)
}

func (c *capture) String() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.buffer.String()
}

type process struct {
	t              testing.TB
	cmd            *exec.Cmd
	stdout, stderr capture
	exited         chan struct{}
}

func command(t testing.TB, program string, args ...string) *exec.Cmd {
	self, err := os.Executable()
	must(t, err)
	cmd := exec.Command(self, args...)
	cmd.Env = []string{programVariable + "=" + program, "GORACE=atexit_sleep_ms=0"}
	return cmd
}

func start(t testing.TB, program string, args ...string) *process {
	return launch(t, command(t, program, args...))
}

func launch(t testing.TB, cmd *exec.Cmd) *process {
	p := &process{t: t, cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &p.stdout, &p.stderr
	_, err := cmd.StdinPipe()
	must(t, err)
	must(t, cmd.Start())
	go func() {
		defer close(p.exited)
		_ = cmd.Wait() // exitCode reads the outcome
	}()
	t.Cleanup(func() {
		p.kill()
		if log := p.stderr.String(); t.Failed() || strings.Contains(log, "DATA RACE") {
			t.Errorf("%s\n%s", cmd.Args[1:], log)
		}
	})
	return p
}

func (p *process) running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

func (p *process) signal(s syscall.Signal) {
	_ = p.cmd.Process.Signal(s) // it fails only if the process has exited, which its test will see
}

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.exited
}

func (p *process) exitCode() int {
	p.t.Helper()
	netkit.Eventually(p.t, "a process to exit", func() bool { return !p.running() })
	return p.cmd.ProcessState.ExitCode()
}

// output waits for a process that must succeed.
func (p *process) output() string {
	p.t.Helper()
	if code := p.exitCode(); code != 0 {
		p.t.Fatalf("%s: exit %d", p.cmd.Args[1:], code)
	}
	return p.stdout.String()
}

// failsWith waits for a process that must exit 1, with no result and no stack trace.
func (p *process) failsWith(message string) {
	p.t.Helper()
	if code, log := p.exitCode(), p.stderr.String(); code != 1 || !strings.Contains(log, message) || strings.Contains(log, "goroutine ") || p.stdout.String() != "" {
		p.t.Fatalf("%s: exit %d, want 1 and %q", p.cmd.Args[1:], code, message)
	}
}

func (p *process) awaitLog(text string) {
	p.t.Helper()
	netkit.Eventually(p.t, text, func() bool { return strings.Contains(p.stderr.String(), text) })
}
