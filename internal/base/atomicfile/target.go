package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// maxLinks is the longest chain of symbolic links that Linux follows.
const maxLinks = 40

// target is where a path leads.
type target struct {
	path    string
	old     fs.FileInfo // nil if there is no file yet
	inPlace bool        // it cannot be replaced
	stream  *os.File    // the standard stream that it is, if any
}

func locate(path string) (target, error) {
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return target{}, err
	}
	if old != nil && old.IsDir() {
		return target{}, errors.New("it is a folder")
	}
	// Opening a standard stream anew would lose its offset, or fail on a socket.
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && old != nil && os.SameFile(info, old) {
			return target{inPlace: true, stream: stream}, nil
		}
	}
	if old != nil && !old.Mode().IsRegular() {
		return target{path: path, inPlace: true}, nil
	}
	if path, err = follow(path); err != nil {
		return target{}, err
	}
	if old != nil {
		// A rename would get past the protection of a read-only file.
		if file, err := os.OpenFile(path, os.O_WRONLY, 0); err == nil {
			_ = file.Close() // nothing was written
		} else if errors.Is(err, fs.ErrPermission) {
			return target{}, err
		}
	}
	return target{path: path, old: old, inPlace: isDescriptor(path)}, nil
}

// follow resolves symbolic links, even to a file that does not exist yet.
func follow(path string) (string, error) {
	for range maxLinks {
		// Cleaning "link/.." before resolving it would name another folder.
		given, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(given + ".")
		if errors.Is(err, fs.ErrNotExist) {
			return "", fmt.Errorf("the folder %s does not exist", filepath.Clean(given))
		} else if err != nil {
			return "", err
		}
		path = filepath.Join(dir, name)
		if info, _ := os.Lstat(path); info == nil || info.Mode()&fs.ModeSymlink == 0 || isDescriptor(path) {
			return path, nil
		}
		if path, err = os.Readlink(path); err != nil {
			return "", err
		}
		if !filepath.IsAbs(path) {
			path = dir + string(filepath.Separator) + path
		}
	}
	return "", errors.New("too many symbolic links")
}

// isDescriptor reports whether a resolved path names an open file descriptor.
func isDescriptor(path string) bool {
	dir := filepath.Dir(path)
	return dir == "/dev/fd" || strings.HasPrefix(dir, "/proc/") && strings.HasSuffix(dir, "/fd")
}
