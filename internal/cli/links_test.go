package cli_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// The linter sees only direct imports.
func TestWhatIsLinked(t *testing.T) {
	heavy := []string{"xuri/excelize", "gonum.org/v1/plot", "hashicorp/raft", "bbolt"}
	for folder, unwanted := range map[string][]string{
		"./cmd/worker": heavy,
		"./pkg/...":    append(heavy, "google.golang.org/"),
	} {
		list := exec.Command("go", "list", "-deps", folder)
		list.Dir = testkit.Root(t)
		linked, err := list.Output()
		if err != nil || !strings.Contains(string(linked), "rankspan/internal/job") {
			t.Fatalf("%s: %v\n%s", list, err, linked)
		}
		for _, name := range unwanted {
			if strings.Contains(string(linked), name) {
				t.Errorf("%s links %s", folder, name)
			}
		}
	}
}
