//go:build unix && compat

package releasetest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/release"
)

// pinned is the path of a tool of tools/go.mod. RANKSPAN_TOOLS names a folder where they are already built.
func pinned(t *testing.T, current version, name string) string {
	t.Helper()
	if dir := os.Getenv("RANKSPAN_TOOLS"); dir != "" {
		return filepath.Join(dir, name)
	}
	path, err := release.Run(filepath.Join(current.source, "tools"), "go", "tool", "-n", name)
	must(t, err)
	return strings.TrimSpace(path)
}

func TestAPIOfGoIsKept(t *testing.T) {
	eachRelease(t, func(t *testing.T, old, current version) {
		const module = "github.com/rankspan/rankspan"
		apidiff, exported := pinned(t, current, "apidiff"), filepath.Join(t.TempDir(), "api")
		_, err := release.Run(old.source, apidiff, "-m", "-w", exported, module)
		must(t, err)
		breaks, err := release.Run(current.source, apidiff, "-m", "-incompatible", exported, module)
		if must(t, err); breaks != "" {
			t.Fatal(breaks)
		}
	})
}

func TestAPIOfProtoIsKept(t *testing.T) {
	eachRelease(t, func(t *testing.T, old, current version) {
		_, err := release.Run(filepath.Join(current.source, "proto"), pinned(t, current, "buf"), "breaking", "--against", filepath.Join(old.source, "proto"))
		must(t, err)
	})
}
