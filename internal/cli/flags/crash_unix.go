//go:build unix

package flags

import "syscall"

func forbidCoreFiles() {
	_ = syscall.Setrlimit(syscall.RLIMIT_CORE, &syscall.Rlimit{}) // lowering a limit needs no right
}
