// Package release builds the released commits from git, for tests and the benchmark to run beside the working tree.
package release

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
)

// Commits are those that have been released, oldest first.
var Commits = []string{
	"00951db",
}

// Known reports whether git is installed, and the checkout at root has the commit.
func Known(root, commit string) bool {
	_, err := Run(root, "git", "cat-file", "-e", commit+"^{commit}")
	return err == nil
}

// Export writes a commit's source to a new folder in dir, and returns that.
func Export(root, commit, dir string) (source string, err error) {
	source = filepath.Join(dir, commit)
	if _, err = Run(root, "git", "archive", "--prefix", commit+"/", "--output", source+".tar", commit); err == nil {
		_, err = Run(dir, "tar", "-xf", source+".tar")
	}
	return source, err
}

// Build writes the two programs of a source tree to dir.
func Build(source, dir string) error {
	_, err := Run(source, "go", "build", "-buildvcs=false", "-o", dir+"/", "./cmd/...")
	return err
}

// Run runs a command in a folder, and returns its standard output.
func Run(dir, name string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", cmd, err, stdout, &stderr)
	}
	return string(stdout), err
}
