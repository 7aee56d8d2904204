package cli

import "github.com/spf13/cobra"

func clusterCommands() []*cobra.Command {
	return []*cobra.Command{
		serveCommand(), statusCommand(), resultCommand(), cancelCommand(), deleteCommand(),
		certsCommand(), backupCommand(), restoreCommand(),
	}
}

func clusterWorkerCommands() []*cobra.Command { return []*cobra.Command{runCommand()} }
