//go:build unix

package manualtest

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/testing/netkit"
	"github.com/rankspan/rankspan/internal/testing/release"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

var (
	// foreign finds a command that builds, installs or deploys. The tests of those tools run such blocks.
	foreign  = regexp.MustCompile(`(?m)^\s*(\w+=\S+ +)*(go|git|docker|kubectl|sbatch|pip|R|Rscript|sha256sum|scripts/\S+|#SBATCH)\s`)
	unfenced = regexp.MustCompile(`(?m)^    (coordinator|worker) .*`)
	address  = regexp.MustCompile(`127\.0\.0\.1:\d+`)
)

// script is a page's shell blocks in order, with a free port for each one that it names.
func (p page) script(t *testing.T) string {
	var script string
	for _, block := range fenced.FindAllStringSubmatch(p.text, -1) {
		if block[1] == "sh" && !foreign.MatchString(block[2]) {
			script += block[2]
		}
	}
	if script == "" {
		return ""
	}
	// The default address moves too.
	script = "export RANKSPAN_LISTEN=127.0.0.1:7070\n" + script
	free := map[string]string{}
	return address.ReplaceAllStringFunc(script, func(printed string) string {
		if free[printed] == "" {
			free[printed] = netkit.FreeAddress(t)
		}
		return free[printed]
	})
}

// Each page runs in a folder that holds only the examples, as an archive does.
func TestCommandsRunAsPrinted(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds and runs the programs")
	}
	if _, err := exec.LookPath("bash"); err != nil {
		testkit.Missing(t, "bash")
	}
	root, programs := testkit.Root(t), t.TempDir()
	must(t, release.Build(root, programs))
	for _, p := range pages(t) {
		if line := unfenced.FindString(p.prose()); line != "" {
			t.Errorf("%s: only a fenced block is run: %s", p.name, line)
		}
		script := p.script(t)
		if script == "" {
			continue
		}
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
			defer cancel()
			cmd := exec.CommandContext(ctx, "bash", "-exo", "pipefail", "-c", script)
			cmd.Dir, cmd.Env = t.TempDir(), []string{"PATH=" + programs + ":" + os.Getenv("PATH")}
			must(t, os.CopyFS(filepath.Join(cmd.Dir, "examples"), os.DirFS(filepath.Join(root, "examples"))))
			var output strings.Builder
			// What the page leaves in the background holds the pipes, and ends with its process group.
			cmd.Stdout, cmd.Stderr, cmd.WaitDelay, cmd.SysProcAttr = &output, &output, time.Second, &syscall.SysProcAttr{Setpgid: true}
			must(t, cmd.Start())
			err := cmd.Wait()
			_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // it fails if nothing was left
			if !cmd.ProcessState.Success() {
				t.Fatalf("%v\n%s", err, &output)
			}
		})
	}
}
