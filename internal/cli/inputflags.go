package cli

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/fault"
	"github.com/rankspan/rankspan/internal/input"
	"github.com/rankspan/rankspan/internal/job"
)

// inputFlags are the flags that say how to read a table.
type inputFlags struct {
	input.Options
}

func (f *inputFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.Name, "name", "name", "`COLUMN` of the units' names")
	flags.StringVar(&f.Estimate, "estimate", "estimate", "`COLUMN` of the estimates")
	flags.StringVar(&f.SE, "se", "se", "`COLUMN` of the standard errors")
}

// read reads the table in a file, or in standard input if path is "-".
func (f *inputFlags) read(cmd *cobra.Command, path string) (job.Table, error) {
	type outcome struct {
		table job.Table
		err   error
	}
	// A read of a terminal or a pipe cannot be interrupted, so it is left behind.
	done := make(chan outcome, 1)
	go func() {
		table, err := f.parse(cmd.InOrStdin(), path)
		done <- outcome{table, err}
	}()
	select {
	case o := <-done:
		return o.table, o.err
	case <-cmd.Context().Done():
		return job.Table{}, cmd.Context().Err()
	}
}

func (f *inputFlags) parse(r io.Reader, path string) (job.Table, error) {
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return job.Table{}, fault.Invalid(err)
		}
		defer func() { _ = file.Close() }()
		r = file
	}
	return input.Read(r, f.Options)
}
