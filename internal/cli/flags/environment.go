package flags

import (
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rankspan/rankspan/internal/base/fault"
)

// FromEnvironment gives the named flags, where they were not set, the values of
// their variables: RANKSPAN_DATA_DIR for --data-dir. An empty variable is not set.
func FromEnvironment(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		variable := "RANKSPAN_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		if value := os.Getenv(variable); value != "" && !cmd.Flags().Changed(name) {
			if err := cmd.Flags().Set(name, value); err != nil {
				return fault.Invalidf("%s: %w", variable, err)
			}
		}
	}
	return nil
}

// AllFromEnvironment is FromEnvironment for all of a command's flags.
func AllFromEnvironment(cmd *cobra.Command) error {
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Name != "help" {
			names = append(names, flag.Name)
		}
	})
	return FromEnvironment(cmd, names...)
}
