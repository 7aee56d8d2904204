package flags

import "github.com/spf13/cobra"

// Complete offers a flag's values to the shell.
func Complete[Value ~string](cmd *cobra.Command, flag string, values ...Value) {
	choices := make([]string, len(values))
	for k, value := range values {
		choices[k] = string(value)
	}
	// It fails only for a flag that is missing or registered twice.
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}
