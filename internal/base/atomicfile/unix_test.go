//go:build unix

package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"testing"
)

func TestKeepsPermissionsAndLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("a/b", 0o755))
	must(t, os.Symlink("a/b", "short"))
	must(t, os.Symlink("../real", "a/b/link"))
	must(t, WriteBytes("short/link", []byte("first")))
	wantContent(t, "a/real", "first")
	for _, perm := range []fs.FileMode{0o600, 0o666} {
		must(t, os.Chmod("a/real", perm))
		must(t, WriteBytes("short/link", []byte(perm.String())))
		wantContent(t, "a/real", perm.String())
		if info, err := os.Stat("a/real"); err != nil || info.Mode() != perm {
			t.Fatalf("file %v (%v), want mode %v", info, err, perm)
		}
	}
	must(t, os.Symlink("loop", "loop"))
	if WriteBytes("loop", nil) == nil {
		t.Error("wrote through a loop of links")
	}
}

func TestRefusesReadOnlyFile(t *testing.T) {
	if os.Getuid() == 0 {
		t.Skip("root may write any file")
	}
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("f", []byte("old"), 0o444))
	if err := WriteBytes("f", nil); !errors.Is(err, fs.ErrPermission) {
		t.Fatalf("error %v, want a refusal", err)
	}
}

func TestWritesDescriptorsInPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.Create("log")
	must(t, err)
	_, err = log.WriteString("before ")
	must(t, err)
	must(t, WriteBytes(fmt.Sprint("/dev/fd/", log.Fd()), []byte("after")))
	must(t, log.Close())
	wantContent(t, "log", "before after")

	r, w, err := os.Pipe()
	must(t, err)
	must(t, WriteBytes(fmt.Sprint("/dev/fd/", w.Fd()), []byte("piped")))
	must(t, w.Close())
	if got, err := io.ReadAll(r); err != nil || string(got) != "piped" {
		t.Fatalf("the pipe gave %q (%v)", got, err)
	}
}
