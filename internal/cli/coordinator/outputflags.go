package coordinator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/page"
	"github.com/rankspan/rankspan/internal/output/report"
)

// The values of --format.
const (
	tableFormat = "table"
	csvFormat   = "csv"
	jsonFormat  = "json"
	htmlFormat  = "html"
)

var outputFormats = []string{tableFormat, csvFormat, jsonFormat, htmlFormat}

// outputFlags are the flags that say how to write a result.
type outputFlags struct {
	format string // one of outputFormats, after check
	out    string // empty for standard output
	plot   plotFlags
}

func (f *outputFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringVar(&f.format, "format", "", "table, csv, json or html (default: by the extension of --out, or table)")
	set.StringVar(&f.out, "out", "", "write the result to `FILE`, not to standard output")
	flags.Complete(cmd, "format", outputFormats...)
	f.plot.register(cmd)
}

// check finds mistakes in the flags, before any work is done.
func (f *outputFlags) check(cmd *cobra.Command) error {
	if f.out == "-" {
		f.out = ""
	}
	if err := f.resolveFormat(); err != nil {
		return err
	}
	if err := checkDestination(cmd, "--out", f.out); err != nil {
		return err
	}
	return f.plot.check(cmd, f.out)
}

func (f *outputFlags) resolveFormat() error {
	if f.format != "" {
		if !slices.Contains(outputFormats, f.format) {
			return fault.Invalidf("unknown format %q: choose table, csv, json or html", f.format)
		}
		return nil
	}
	switch extension := strings.ToLower(filepath.Ext(f.out)); extension {
	case "", ".txt":
		f.format = tableFormat
	case ".csv":
		f.format = csvFormat
	case ".json":
		f.format = jsonFormat
	case ".html", ".htm":
		f.format = htmlFormat
	default:
		return fault.Invalidf("--out %q has the unknown extension %q: use .txt, .csv, .json or .html, or give --format; a chart takes --plot", f.out, extension)
	}
	return nil
}

// checkDestination makes sure that a flag's file can be written, and is not an input.
func checkDestination(cmd *cobra.Command, flag, path string) error {
	if path == "" {
		return nil
	}
	if old, err := os.Stat(path); err == nil && old.Mode().IsRegular() {
		for _, arg := range cmd.Flags().Args() {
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

// write writes a result, and to standard error what its format has no room for.
func (f *outputFlags) write(cmd *cobra.Command, r *job.Result) error {
	if err := context.Cause(cmd.Context()); err != nil {
		return err
	}
	// The result goes last: a reader such as head may end this process early.
	f.writeNotes(cmd, r)
	// A chart that fails must not cost the result.
	plotErr := f.plot.write(cmd, r)
	if err := context.Cause(cmd.Context()); err != nil {
		return err
	}
	return errors.Join(plotErr, f.deliver(cmd, func(w io.Writer, win report.Window) error {
		switch f.format {
		case csvFormat:
			return report.CSV(w, r, win.Width > 0)
		case jsonFormat:
			return report.JSON(w, r)
		case htmlFormat:
			return page.Write(w, r)
		}
		return report.Table(w, r, win)
	}))
}

func (f *outputFlags) writeNotes(cmd *cobra.Command, r *job.Result) {
	w, notes := cmd.ErrOrStderr(), report.Notes(r)
	// A command that read the table has named the skipped rows already.
	if !readsTable(cmd) {
		notes = append(notes, report.SkippedNotes(r)...)
	}
	for _, note := range notes {
		if note.Warning {
			fmt.Fprintln(w, "warning:", note.Text)
		} else if f.format == csvFormat && !note.Basic {
			fmt.Fprintln(w, "note:", note.Text)
		}
	}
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
