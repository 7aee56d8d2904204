// Package worker is the commands and flags of the program worker.
package worker

import (
	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/cli/flags"
)

// Main runs the program and returns its exit code.
func Main() int {
	root := &cobra.Command{
		Use:   "worker",
		Short: "Run shards of rankspan jobs",
		Example: `  worker run --addr 127.0.0.1:7070
  worker shard job.plan --index 0 --count 8 --out parts`,
	}
	root.AddCommand(runCommand(), shardCommand())
	return flags.Execute(root)
}
