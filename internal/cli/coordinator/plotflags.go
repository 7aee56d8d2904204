package coordinator

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/chart"
	"github.com/rankspan/rankspan/internal/output/view"
)

// plotFlags are the flags that ask for a chart.
type plotFlags struct {
	path, size, fontPath string

	options chart.Options // after check
}

func (f *plotFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringVar(&f.path, "plot", "", "also draw the intervals in `FILE`: .svg, .png or .pdf")
	set.StringVar(&f.size, "plot-size", "", "the chart's size, `WxH`: 1200x800 (pixels), 7x5in or 18x12cm (default: as tall as its rows)")
	set.StringVar(&f.fontPath, "plot-font", "", "font `FILE` for names in Chinese, Japanese or Korean in a .png or .pdf chart")
	// These fail only for a flag that is missing.
	cobra.CheckErr(cmd.MarkFlagFilename("plot", "svg", "png", "pdf"))
	cobra.CheckErr(cmd.MarkFlagFilename("plot-font", "ttf", "otf", "ttc"))
}

// check finds mistakes in the flags, given the file that the result goes to.
func (f *plotFlags) check(cmd *cobra.Command, out string) (err error) {
	if f.path == "" {
		switch {
		case f.fontPath != "":
			return fault.Invalidf("--plot-font needs --plot")
		case f.size != "":
			return fault.Invalidf("--plot-size needs --plot")
		}
		return nil
	}
	if f.options.Format, err = chart.FormatOf(f.path); err != nil {
		return fault.Invalidf("--plot %w", err)
	}
	if f.size != "" {
		if f.options.Size, err = chart.ParseSize(f.size); err != nil {
			return fault.Invalidf("--plot-size %w", err)
		}
	}
	if out != "" && samePlace(f.path, out) {
		return fault.Invalidf("--plot and --out both name %q", out)
	}
	if f.fontPath != "" {
		content, err := os.ReadFile(f.fontPath)
		if err == nil {
			f.options.Font, err = chart.ParseFont(content)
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
	var left chart.Omissions
	err := atomicfile.Write(f.path, func(w io.Writer) (err error) {
		left, err = chart.Write(interruptible{cmd.Context(), w}, d, f.options)
		return err
	})
	if errors.Is(err, chart.ErrTooSmall) {
		return fault.Invalidf("--plot-size %s: %w; give a taller size, or none", f.size, chart.ErrTooSmall)
	} else if err != nil {
		return err
	}
	const fonts = "an .svg chart shows every script, and --plot-font adds Chinese, Japanese or Korean"
	if left.Names > 0 {
		cmd.PrintErrf("note: the chart cannot draw %d of the names, and numbers those units as in the input; %s\n", left.Names, fonts)
	}
	if left.Words {
		cmd.PrintErrf("note: the chart cannot draw some characters of its headings or caption; %s\n", fonts)
	}
	if left.Crowded {
		cmd.PrintErrf("note: --plot-size %s leaves no room for the names; give a taller size, or draw a .pdf, which takes more pages\n", f.size)
	}
	if left.Groups > 0 {
		cmd.PrintErrf("note: the chart leaves out the last %s of %s groups; a .pdf holds the most, and --where chooses among them\n",
			text.Count(left.Groups), text.Count(len(d.Rankings)))
	}
	return nil
}
