// Package cli is the two programs' commands and flags. Results go to standard
// output, and everything else to standard error.
package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/fault"
)

const (
	exitFailure = 1
	exitInvalid = 2
)

// version is set by the release script, through the linker.
var version string

// Coordinator runs the coordinator program and returns its exit code.
func Coordinator() int {
	root := &cobra.Command{
		Use:   "coordinator",
		Short: "Simultaneous confidence intervals for ranks",
		Long: `Given estimates with standard errors, which ranks could each unit really hold?

Start with "coordinator submit FILE". It needs no server and no set-up.`,
		Example: `  coordinator submit hospitals.csv
  coordinator submit hospitals.csv --method stepdown --out ranks.html`,
	}
	root.AddCommand(submitCommand(), testCommand(), simulateCommand())
	root.AddCommand(slices.Concat(explainCommands(), clusterCommands(), batchCommands())...)
	return execute(root)
}

// Worker runs the worker program and returns its exit code.
func Worker() int {
	root := &cobra.Command{
		Use:   "worker",
		Short: "Run shards of rankspan jobs",
		Example: `  worker run --addr 127.0.0.1:7070
  worker shard job.plan --index 0 --count 8 --out parts`,
	}
	root.AddCommand(slices.Concat(clusterWorkerCommands(), batchWorkerCommands())...)
	return execute(root)
}

// execute runs a program. The first SIGINT or SIGTERM ends its context, and a
// second one ends the process.
func execute(root *cobra.Command) int {
	tuneCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)

	root.Version, root.SilenceErrors, root.SilenceUsage = buildVersion(), true, true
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

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
