//go:build !linux && !darwin

package store

func freeSpace(string) (free uint64, known bool) { return 0, false }
