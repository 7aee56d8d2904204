// Package coordinator is the commands and flags of the program coordinator.
package coordinator

import (
	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/cli/flags"
)

// Main runs the program and returns its exit code.
func Main() int {
	root := &cobra.Command{
		Use:   "coordinator",
		Short: "Simultaneous confidence intervals for ranks",
		Long: `Given estimates with standard errors, which ranks could each unit really hold?

Start with "coordinator submit FILE". It needs no server and no set-up.`,
		Example: `  coordinator submit hospitals.csv
  coordinator submit hospitals.csv --method stepdown --out ranks.html`,
	}
	root.AddCommand(submitCommand(), inspectCommand(), testCommand(), simulateCommand(), explainCommand(), renderCommand())
	root.AddCommand(planCommand(), mergeCommand())
	root.AddCommand(serveCommand(), statusCommand(), resultCommand(), cancelCommand(), deleteCommand())
	root.AddCommand(certsCommand(), backupCommand(), restoreCommand())
	return flags.Execute(root)
}
