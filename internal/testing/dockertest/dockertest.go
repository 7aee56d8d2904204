// Package dockertest runs the product in containers, for tests. It pulls nothing:
// images are built from scratch. Whatever a test makes has a unique name, and is
// removed when the test ends.
package dockertest

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// commandTimeout is generous: it only keeps a stuck daemon from hanging a test.
const commandTimeout = 5 * time.Minute

// Output is what a docker command wrote, and its exit code.
type Output struct {
	Stdout, Stderr string
	Code           int
}

// Try runs a docker command that may fail.
func Try(t testing.TB, args ...string) Output {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), commandTimeout)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "docker", args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		if _, exited := errors.AsType[*exec.ExitError](err); !exited {
			t.Fatalf("docker %s: %v", strings.Join(args, " "), err)
		}
	}
	return Output{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// Docker runs a docker command that must succeed, and returns its trimmed output.
func Docker(t testing.TB, args ...string) string {
	t.Helper()
	out := Try(t, args...)
	if out.Code != 0 {
		t.Fatalf("docker %s: exit %d\n%s%s", strings.Join(args, " "), out.Code, out.Stdout, out.Stderr)
	}
	return strings.TrimSpace(out.Stdout)
}

// Need calls testkit.Missing unless a Docker daemon answers.
func Need(t testing.TB) {
	t.Helper()
	if _, err := exec.LookPath("docker"); err != nil || Try(t, "version").Code != 0 {
		testkit.Missing(t, "Docker")
	}
}

// Name returns a name that nothing else has.
func Name(kind string) string {
	return "rankspan-test-" + kind + "-" + strings.ToLower(rand.Text()[:10])
}

// RemoveLater runs a docker command when the test ends.
func RemoveLater(t testing.TB, args ...string) {
	t.Cleanup(func() {
		if out := Try(t, args...); out.Code != 0 {
			t.Errorf("docker %s: %s", strings.Join(args, " "), out.Stderr)
		}
	})
}

// Binaries builds static coordinator and worker programs for the daemon's machine, into dir.
func Binaries(t testing.TB, dir string) {
	t.Helper()
	build := exec.CommandContext(t.Context(), "go", "build", "-o", dir+string(filepath.Separator), "./cmd/coordinator", "./cmd/worker")
	build.Dir = testkit.Root(t)
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS=linux", "GOARCH="+Docker(t, "version", "--format", "{{.Server.Arch}}"))
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
}

// Image builds an image whose root is the content of dir, which must have no Dockerfile.
func Image(t testing.TB, dir string) string {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, "Dockerfile"), []byte("FROM scratch\nCOPY . /\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	name := Name("image")
	Docker(t, "build", "--quiet", "--tag", name, dir)
	RemoveLater(t, "image", "rm", name)
	return name
}

// Network makes a network with no route out.
func Network(t testing.TB) string {
	t.Helper()
	name := Name("network")
	Docker(t, "network", "create", "--internal", name)
	RemoveLater(t, "network", "rm", name)
	return name
}

// Volume makes a volume, with the options of `docker volume create`.
func Volume(t testing.TB, options ...string) string {
	t.Helper()
	name := Name("volume")
	Docker(t, slices.Concat([]string{"volume", "create"}, options, []string{name})...)
	RemoveLater(t, "volume", "rm", name)
	return name
}

// Start starts a container, with the arguments of `docker run`, and returns its
// name. If the test fails, the container's log is shown.
func Start(t testing.TB, args ...string) string {
	t.Helper()
	name := Name("container")
	Docker(t, append([]string{"create", "--pull", "never", "--name", name}, args...)...)
	RemoveLater(t, "rm", "--force", "--volumes", name)
	t.Cleanup(func() {
		if t.Failed() {
			logs := Try(t, "logs", "--tail", "60", name)
			t.Logf("%s:\n%s%s", strings.Join(args, " "), logs.Stdout, logs.Stderr)
		}
	})
	Docker(t, "start", name)
	return name
}

// Wait waits for a container to exit, and returns all that it wrote.
func Wait(t testing.TB, container string) Output {
	t.Helper()
	code, err := strconv.Atoi(Docker(t, "wait", container))
	if err != nil {
		t.Fatal(err)
	}
	out := Try(t, "logs", container)
	out.Code = code
	return out
}

// IP is a container's address on a network.
func IP(t testing.TB, container, network string) string {
	t.Helper()
	return Docker(t, "inspect", "--format", `{{(index .NetworkSettings.Networks "`+network+`").IPAddress}}`, container)
}
