//go:build linux || darwin

package store

import "golang.org/x/sys/unix"

// freeSpace returns the bytes that may still be written under dir, if its file system says.
func freeSpace(dir string) (free uint64, known bool) {
	var stat unix.Statfs_t
	err := unix.Statfs(dir, &stat)
	return stat.Bavail * uint64(stat.Bsize), err == nil && stat.Blocks > 0
}
