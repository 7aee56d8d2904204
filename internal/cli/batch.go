package cli

import "github.com/spf13/cobra"

func batchCommands() []*cobra.Command { return nil }

func batchWorkerCommands() []*cobra.Command { return nil }
