// Package flags is what the two programs' command lines share: how a program runs and
// exits, the flags that reach a cluster or set up a daemon, and their environment variables.
// Results go to standard output, and everything else to standard error.
package flags

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
)

const (
	exitFailure = 1
	exitInvalid = 2
)

// version is set by the release script, through the linker.
var version string

// Execute runs a program. The first SIGINT or SIGTERM ends its context, and a
// second one ends the process.
func Execute(root *cobra.Command) int {
	abortOnCrash()
	tuneCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)

	root.Version, root.SilenceErrors, root.SilenceUsage = Version(), true, true
	// Whatever fails before a command's own code starts is a mistake in usage.
	started := false
	for _, cmd := range root.Commands() {
		if run := cmd.RunE; run != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return run(cmd, args)
			}
		}
	}

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case !started:
		fmt.Fprintf(root.ErrOrStderr(), "%s: %v\nRun '%s --help' for usage.\n", root.Name(), err, cmd.CommandPath())
		return exitInvalid
	case ctx.Err() != nil:
		fmt.Fprintf(root.ErrOrStderr(), "%s: interrupted; no result was written\n", root.Name())
		return exitFailure
	}
	fmt.Fprintf(root.ErrOrStderr(), "%s: %v\n", root.Name(), err)
	if fault.IsInvalid(err) {
		return exitInvalid
	}
	return exitFailure
}

func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
