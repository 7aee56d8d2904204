package coordinator

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/report"
	"github.com/rankspan/rankspan/internal/output/summary"
)

// answer writes the result of any kind of job.
func (f *outputFlags) answer(cmd *cobra.Command, r *job.Result) error {
	s := summary.Of(r)
	if s == nil {
		return f.write(cmd, r)
	}
	if err := f.checkSummary(cmd); err != nil {
		return err
	}
	return f.deliver(cmd, func(w io.Writer, _ report.Window) error {
		switch f.format {
		case csvFormat:
			return s.CSV(w)
		case jsonFormat:
			return s.JSON(w)
		}
		return s.Table(w)
	})
}

// registerSummary is register for a command whose result has no intervals.
func (f *outputFlags) registerSummary(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.format, "format", "", "table, csv or json (default: by the extension of --out, or table)")
	cmd.Flags().StringVar(&f.out, "out", "", "write the result to `FILE`, not to standard output")
	flags.Complete(cmd, "format", tableFormat, csvFormat, jsonFormat)
}

// checkSummary is check for a result that has no intervals.
func (f *outputFlags) checkSummary(cmd *cobra.Command) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	if f.format == htmlFormat || cmd.Flags().Changed("plot") {
		return fault.Invalidf("a study or a test has no intervals to draw: choose the format table, csv or json, without --plot")
	}
	return nil
}
