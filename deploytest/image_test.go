//go:build docker && linux

package deploytest

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/dockertest"
)

// product is the image, and the programs in it.
type product struct{ image, bin string }

// TestImage builds the image once, for all that run it.
func TestImage(t *testing.T) {
	dockertest.Need(t)
	dir := t.TempDir()
	p := product{image: dockertest.Name("image"), bin: filepath.Join(dir, "bin")}
	output(t, command(dir, nil, inRepo(t, "scripts/build.sh"), p.bin))
	for _, file := range []string{"Dockerfile", ".dockerignore", "LICENSE"} {
		must(t, os.WriteFile(filepath.Join(dir, file), []byte(readText(t, inRepo(t, file))), 0o644))
	}
	dockertest.Docker(t, "build", "--quiet", "--target", "prebuilt", "--tag", p.image, dir)
	dockertest.RemoveLater(t, "image", "rm", p.image)

	t.Run("IsSmallAndNotRoot", p.testImage)
	t.Run("KubernetesBatch", p.testBatch)
	t.Run("KubernetesCrash", p.testCrash)
	t.Run("KubernetesBatchScript", p.testBatchScript)
	t.Run("KubernetesCluster", p.testCluster)
	t.Run("Compose", p.testCompose)
}

func (p product) testImage(t *testing.T) {
	wantText(t, "the user", dockertest.Docker(t, "image", "inspect", "--format", "{{.Config.User}}", p.image), "65532:65532")
	size, err := strconv.Atoi(dockertest.Docker(t, "image", "inspect", "--format", "{{.Size}}", p.image))
	must(t, err)
	if t.Logf("the image has %d bytes", size); size > 100<<20 {
		t.Error("that is more than two static programs need")
	}
}

// embedded is the answer of a run in one process, outside any container.
func (p product) embedded(t *testing.T, table string, flags ...string) string {
	t.Helper()
	return output(t, command("", nil, filepath.Join(p.bin, "coordinator"), append([]string{"submit", table}, flags...)...))
}
