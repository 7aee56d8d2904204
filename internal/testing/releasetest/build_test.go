//go:build unix

package releasetest

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/release"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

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
	for _, commit := range release.Commits {
		t.Run(commit, func(t *testing.T) {
			t.Parallel()
			if !release.Known(testkit.Root(t), commit) {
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
			var err error
			if v.source, err = release.Export(root, commit, scratch); err != nil {
				return v, err
			}
		}
		return v, release.Build(v.source, v.programs)
	}))
	v, err := once.(func() (version, error))()
	must(t, err)
	return v
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
