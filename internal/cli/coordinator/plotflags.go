package coordinator

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/output/chart"
	"github.com/rankspan/rankspan/internal/output/view"
)

// plotFlags are the flags that ask for a chart.
type plotFlags struct {
	path, fontPath string

	format chart.Format // after check
	font   *chart.Font  // after check; may be nil
}

func (f *plotFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringVar(&f.path, "plot", "", "also draw the intervals in `FILE`: .svg, .png or .pdf")
	set.StringVar(&f.fontPath, "plot-font", "", "font `FILE` for names in Chinese, Japanese or Korean in a .png or .pdf chart")
	// These fail only for a flag that is missing.
	cobra.CheckErr(cmd.MarkFlagFilename("plot", "svg", "png", "pdf"))
	cobra.CheckErr(cmd.MarkFlagFilename("plot-font", "ttf", "otf", "ttc"))
}

// check finds mistakes in the flags, given the file that the result goes to.
func (f *plotFlags) check(cmd *cobra.Command, out string) (err error) {
	if f.path == "" {
		if f.fontPath != "" {
			return fault.Invalidf("--plot-font needs --plot")
		}
		return nil
	}
	if f.format, err = chart.FormatOf(f.path); err != nil {
		return fault.Invalidf("--plot %w", err)
	}
	if out != "" && samePlace(f.path, out) {
		return fault.Invalidf("--plot and --out both name %q", out)
	}
	if f.fontPath != "" {
		content, err := os.ReadFile(f.fontPath)
		if err == nil {
			f.font, err = chart.ParseFont(content)
		}
		if err != nil {
			return fault.Invalidf("--plot-font %q is no readable TrueType or OpenType font: %w", f.fontPath, err)
		}
	}
	return checkDestination(cmd, "--plot", f.path)
}

// samePlace reports whether two paths name one file, which need not exist.
func samePlace(a, b string) bool {
	same := func(a, b string) bool {
		first, firstErr := os.Stat(a)
		second, secondErr := os.Stat(b)
		return firstErr == nil && secondErr == nil && os.SameFile(first, second)
	}
	return same(a, b) || filepath.Base(a) == filepath.Base(b) && same(filepath.Dir(a), filepath.Dir(b))
}

// write draws the chart, if one was asked for.
func (f *plotFlags) write(cmd *cobra.Command, d *view.Document) error {
	if f.path == "" {
		return nil
	}
	return atomicfile.Write(f.path, func(w io.Writer) error {
		unnamed, err := chart.Write(interruptible{cmd.Context(), w}, d, f.format, f.font)
		if unnamed > 0 {
			fmt.Fprintf(cmd.ErrOrStderr(), "note: the chart cannot draw %d of the names, and numbers those units as in the input; "+
				"an .svg chart shows every script, and --plot-font adds Chinese, Japanese or Korean\n", unnamed)
		}
		return err
	})
}
