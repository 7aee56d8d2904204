package coordinator

import (
	"context"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/output/report"
)

// checkDestination makes sure that a flag's file can be written, and is not an input.
func checkDestination(cmd *cobra.Command, flag, path string) error {
	if path == "" {
		return nil
	}
	if old, err := os.Stat(path); err == nil && old.Mode().IsRegular() {
		for _, arg := range inputsOf(cmd) {
			input, err := os.Stat(arg)
			if arg == "-" {
				input, err = os.Stdin.Stat()
			}
			if err == nil && os.SameFile(old, input) {
				return fault.Invalidf("%s %q would overwrite the input file", flag, path)
			}
		}
	}
	if err := atomicfile.Check(path); err != nil {
		return fault.Invalidf("%s: cannot %w", flag, err)
	}
	return nil
}

// inputsOf lists the files that a command reads.
func inputsOf(cmd *cobra.Command) []string {
	paths := slices.Clone(cmd.Flags().Args())
	for _, name := range []string{"covariance", "plot-font"} {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed {
			paths = append(paths, flag.Value.String())
		}
	}
	return paths
}

// deliver sends what render writes to standard output, or atomically to --out.
func (f *outputFlags) deliver(cmd *cobra.Command, render func(io.Writer, report.Window) error) error {
	if f.out == "" {
		return render(cmd.OutOrStdout(), windowOf(cmd.OutOrStdout()))
	}
	return atomicfile.Write(f.out, func(w io.Writer) error {
		return render(interruptible{cmd.Context(), w}, windowAt(f.out))
	})
}

// interruptible fails once its context ends, so that Ctrl-C leaves the old file.
type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(b []byte) (int, error) {
	if err := context.Cause(i.ctx); err != nil {
		return 0, err
	}
	return i.w.Write(b)
}
