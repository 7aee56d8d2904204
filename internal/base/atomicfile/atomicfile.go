// Package atomicfile replaces a file so that a reader, or a restart after a
// crash, finds either all of the old content or all of the new.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

const bufferSize = 64 << 10

// Write replaces the file at path with what fill writes, which is buffered. If
// anything fails before the replacement, the old file stays as it was.
//
// An existing file keeps its permissions, and a symbolic link keeps pointing at
// it. What cannot be replaced, such as a pipe or /dev/stdout, is written in place.
// Meanwhile the folder holds a file named .rankspan-*.tmp.
func Write(path string, fill func(io.Writer) error) error {
	t, err := locate(path)
	if err == nil {
		err = t.write(fill)
	}
	return about(path, err)
}

// WriteBytes is Write for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Check returns the error that Write would meet on opening path, and leaves nothing behind.
func Check(path string) error {
	t, err := locate(path)
	if err != nil || t.inPlace {
		return about(path, err)
	}
	temp, err := t.createTemp()
	if err == nil {
		err = errors.Join(temp.Close(), os.Remove(temp.Name()))
	}
	return about(path, err)
}

func (t target) write(fill func(io.Writer) error) error {
	switch {
	case t.stream != nil:
		return buffered(t.stream, fill)
	case t.inPlace:
		file, err := os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		return errors.Join(buffered(file, fill), file.Close())
	}
	temp, err := t.createTemp()
	if err != nil {
		return err
	}
	if err = buffered(temp, fill); err == nil {
		err = temp.Sync()
	}
	if err = errors.Join(err, temp.Close()); err == nil {
		err = replace(temp.Name(), t.path)
	}
	if err != nil {
		_ = os.Remove(temp.Name()) // the first error is the one to report
	}
	return err
}

// createTemp opens a new file beside the target. Unlike os.CreateTemp, it lets
// the umask decide a new file's permissions.
func (t target) createTemp() (*os.File, error) {
	perm := fs.FileMode(0o666)
	if t.old != nil {
		perm = t.old.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(t.path), ".rankspan-"+rand.Text()+".tmp")
	temp, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if err == nil && t.old != nil {
		inherit(temp, t.old)
	}
	return temp, err
}

func buffered(w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, bufferSize)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// about makes err name the caller's path, and not the temporary file.
func about(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}
