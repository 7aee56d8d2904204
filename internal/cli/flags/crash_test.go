//go:build linux && !race

package flags

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/spf13/cobra"
)

var hoard []byte

func TestACrashIsNotTakenForBadInput(t *testing.T) {
	const variable = "FLAGS_TEST_CRASH"
	crashes := map[string]func(){
		"out of memory": func() {
			if syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: 1 << 30, Max: 1 << 30}) == nil {
				hoard = make([]byte, 1<<31-1)
			}
		},
		"a mistake of ours": func() { panic("a mistake of ours") },
	}
	if crash := crashes[os.Getenv(variable)]; crash != nil {
		root := &cobra.Command{Run: func(*cobra.Command, []string) { crash() }}
		root.SetArgs([]string{})
		os.Exit(Execute(root))
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for cause := range crashes {
		cmd := exec.Command(self, "-test.run", t.Name())
		cmd.Dir, cmd.Env = t.TempDir(), []string{variable + "=" + cause}
		said, err := cmd.CombinedOutput()
		if cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != syscall.SIGABRT || !strings.Contains(string(said), cause) {
			t.Errorf("%s: %v\n%s", cause, err, said)
		}
	}
}
