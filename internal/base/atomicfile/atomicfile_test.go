package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Fatalf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, WriteBytes("f", []byte("old")))
	must(t, Check("f"))
	must(t, Check("g"))
	failure := errors.New("failure")
	err := Write("f", func(w io.Writer) error {
		_, err := w.Write(make([]byte, 4*bufferSize))
		must(t, err)
		wantContent(t, "f", "old")
		return failure
	})
	if !errors.Is(err, failure) {
		t.Fatalf("error %v, want the cause", err)
	}
	wantContent(t, "f", "old")
	if left, _ := os.ReadDir("."); len(left) != 1 {
		t.Fatalf("the folder holds %v", left)
	}
	must(t, WriteBytes("f", []byte("new")))
	wantContent(t, "f", "new")
}

func TestBadPaths(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{dir: "is a folder", filepath.Join(dir, "no", "f"): "does not exist"} {
		for _, err := range []error{Check(path), WriteBytes(path, nil)} {
			if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
				t.Errorf("%s: error %v, want %q", path, err, want)
			}
		}
	}
}
