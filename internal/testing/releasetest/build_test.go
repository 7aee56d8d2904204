//go:build unix

package releasetest

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// releases are the commits that have been released, oldest first.
var releases = []string{
	"00951db",
}

// version is the source of a release or of the working tree, and the folder of its programs.
type version struct{ source, programs string }

var (
	scratch string
	built   sync.Map // from a commit, or "" for the working tree, to a func() (version, error)
)

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "releasetest"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

// eachRelease runs a parallel subtest for each release.
func eachRelease(t *testing.T, test func(t *testing.T, old, current version)) {
	if testing.Short() {
		t.Skip("it builds and runs other programs")
	}
	t.Parallel()
	for _, commit := range releases {
		t.Run(commit, func(t *testing.T) {
			t.Parallel()
			if _, err := tool(testkit.Root(t), "git", "cat-file", "-e", commit+"^{commit}"); err != nil {
				testkit.Missing(t, "git, and the history back to "+commit)
			}
			test(t, build(t, commit), build(t, ""))
		})
	}
}

// build builds a version once for all the tests.
func build(t *testing.T, commit string) version {
	t.Helper()
	root := testkit.Root(t)
	once, _ := built.LoadOrStore(commit, sync.OnceValues(func() (version, error) {
		v := version{root, filepath.Join(scratch, "programs"+commit)}
		if commit != "" {
			v.source = filepath.Join(scratch, commit)
			if _, err := tool(root, "git", "archive", "--prefix", commit+"/", "--output", v.source+".tar", commit); err != nil {
				return v, err
			}
			if _, err := tool(scratch, "tar", "-xf", v.source+".tar"); err != nil {
				return v, err
			}
		}
		_, err := tool(v.source, "go", "build", "-buildvcs=false", "-o", v.programs+"/", "./cmd/...")
		return v, err
	}))
	v, err := once.(func() (version, error))()
	must(t, err)
	return v
}

// tool runs a command in a folder, and returns its standard output.
func tool(dir, name string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", cmd, err, stdout, &stderr)
	}
	return string(stdout), err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
