package deploytest

import (
	"bytes"
	"os"
	"os/exec"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func need(t *testing.T, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			testkit.Missing(t, program)
		}
	}
}

// command prepares a program to run in dir, with some more variables.
func command(dir string, env []string, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	return cmd
}

// output runs a command that must succeed.
func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, stdout, &stderr)
	}
	return string(stdout)
}

func wantText(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want || want == "" {
		t.Fatalf("%s is\n%s\nwant\n%s", what, got, want)
	}
}
