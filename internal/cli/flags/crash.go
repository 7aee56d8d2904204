package flags

import (
	"os"
	"runtime/debug"
)

// abortOnCrash makes a crash, such as running out of memory, end in SIGABRT. Go's
// runtime would exit 2, which tells a scheduler that no retry can help. It still does
// as a container's first process, which the signal cannot end.
func abortOnCrash() {
	debug.SetTraceback("crash")
	// A core file would be as large as the memory, and hold the table.
	if os.Getenv("GOTRACEBACK") != "crash" {
		forbidCoreFiles()
	}
}
