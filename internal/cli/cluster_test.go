package cli_test

import (
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/rankspan/rankspan/internal/testing/netkit"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// TestClusterScripts runs the transcripts that need ports: $ADDR, on $PORT, and $OTHER are free.
func TestClusterScripts(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the transcripts send signals")
	}
	examples := filepath.Join(testkit.Root(t), "examples")
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "cluster"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			address := netkit.FreeAddress(t)
			_, port, _ := strings.Cut(address, ":")
			env.Vars = append(env.Vars, "ADDR="+address, "PORT="+port, "OTHER="+netkit.FreeAddress(t),
				"EXAMPLES="+examples, "TABLE="+filepath.Join(examples, "hospitals.csv"), "GORACE=atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}
