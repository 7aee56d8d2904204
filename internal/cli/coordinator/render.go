package coordinator

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/output/report"
)

func renderCommand() *cobra.Command {
	var out outputFlags
	cmd := &cobra.Command{
		Use:   "render RESULT.json",
		Short: "Write a saved result in another format, or draw it",
		Long: `Read a result that was written with --format json, from standard input if the
file is -, and write it as the original run would have. Nothing is computed again.

The result keeps its --top, --tiers, --letters, --title, --units-are and
--highlight, unless the flag is given here.`,
		Example: `  coordinator submit hospitals.csv --method full --out ranks.json
  coordinator render ranks.json --tiers --out ranks.html --plot ranks.pdf`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.check(cmd); err != nil {
				return err
			}
			content, err := readWhole(cmd, args[0])
			if err != nil {
				return err
			}
			record, options, err := report.ReadJSON(content)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return out.write(cmd, record, options)
		},
	}
	cmd.Flags().SortFlags = false
	out.register(cmd)
	return cmd
}

// readWhole reads a file, or standard input if path is "-". A read of a terminal or a pipe
// cannot be interrupted, so it is left behind.
func readWhole(cmd *cobra.Command, path string) ([]byte, error) {
	var content []byte
	done := make(chan error, 1)
	go func() {
		var err error
		if path == "-" {
			content, err = io.ReadAll(cmd.InOrStdin())
		} else {
			content, err = os.ReadFile(path)
		}
		done <- fault.Invalid(err)
	}()
	select {
	case err := <-done:
		return content, err
	case <-cmd.Context().Done():
		return nil, cmd.Context().Err()
	}
}
