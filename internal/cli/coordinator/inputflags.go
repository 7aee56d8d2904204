package coordinator

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/input"
	"github.com/rankspan/rankspan/internal/input/role"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
)

// inputFlags are the flags that say how to read a table.
type inputFlags struct {
	input.Options
	sigma, level float64
}

func (f *inputFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringVar(&f.Columns.Name, "name", "", "`COLUMN` of the units' names; give any column by its label or its number")
	set.StringVar(&f.Columns.Estimate, "estimate", "", "`COLUMN` of the estimates")
	set.StringVar(&f.Columns.SE, "se", "", "`COLUMN` of the standard errors")
	set.Float64Var(&f.sigma, "sigma", 0, "one standard error `SE` for all units")
	set.StringVar(&f.Columns.Margin, "margin", "", "`COLUMN` of margins of error, or of intervals such as +5/-4 or (1.2, 3.4)")
	set.StringVar(&f.Columns.Lower, "lower", "", "`COLUMN` of the lower confidence limits")
	set.StringVar(&f.Columns.Upper, "upper", "", "`COLUMN` of the upper confidence limits")
	set.Float64Var(&f.level, "level", 0, "confidence level of the table's margins or limits, in `PERCENT`")
	set.BoolVar(&f.Columns.LogScale, "log-scale", false, "take logarithms of the estimates and their limits, as for ratios")
	set.StringVar(&f.Columns.SD, "sd", "", "`COLUMN` of the observations' standard deviations")
	set.StringVar(&f.Columns.Variance, "variance", "", "`COLUMN` of the estimates' variances; with --sample-size, of the observations'")
	set.StringVar(&f.Columns.SampleSize, "sample-size", "", "`COLUMN` of the sample sizes, for --sd or --variance")
	set.StringVar(&f.Columns.RelativeSE, "rse", "", "`COLUMN` of the standard errors in percent of the estimates")
	set.StringVar(&f.Columns.Events, "events", "", "`COLUMN` of the events, out of --trials")
	set.StringVar(&f.Columns.Trials, "trials", "", "`COLUMN` of the trials behind --events, or behind an estimate that is a proportion")
	set.StringArrayVar(&f.Table.Where, "where", nil, "keep the rows with `COLUMN=VALUE`, or COLUMN!=VALUE; may be repeated")
	set.BoolVar(&f.Columns.KeepTotals, "keep-totals", false, "rank rows such as Total too")
	set.StringVar(&f.Sheet, "sheet", "", "`SHEET` of an .xlsx workbook, by name or number (default: the first with a table)")
	set.IntVar(&f.Table.HeaderRow, "header-row", 0, "the header is row `N` of the file")
	set.BoolVar(&f.Table.NoHeader, "no-header", false, "the table has no header")
	set.StringVar(&f.Delimiter, "delimiter", "", "`CHARACTER` between cells, or tab or space")
	set.StringVar(&f.Table.Decimal, "decimal", "", "the decimal `MARK`, where 1,234 could be either: point or comma")
	set.StringVar(&f.Columns.Percent, "percent", "", "`SCALE` of percentages: points (12% is 12) or fraction (12% is 0.12)")
	set.StringVar(&f.Encoding, "encoding", "", "`NAME` of the file's encoding, such as windows-1251 or shift_jis")
	flags.Complete(cmd, "decimal", table.DecimalPoint, table.DecimalComma)
	flags.Complete(cmd, "percent", role.PercentPoints, role.PercentFraction)
}

// read reads the table in a file, or in standard input if path is "-".
func (f *inputFlags) read(cmd *cobra.Command, path string) (job.Table, error) {
	options := f.Options
	if cmd.Flags().Changed("sigma") {
		options.Columns.Sigma = &f.sigma
	}
	if cmd.Flags().Changed("level") {
		options.Columns.Level = &f.level
	}
	var (
		table job.Table
		notes []string
	)
	// A read of a terminal or a pipe cannot be interrupted, so it is left behind.
	done := make(chan error, 1)
	go func() {
		var err error
		table, notes, err = readTable(cmd.InOrStdin(), path, options)
		done <- err
	}()
	select {
	case err := <-done:
		for _, note := range notes {
			fmt.Fprintln(cmd.ErrOrStderr(), note)
		}
		return table, err
	case <-cmd.Context().Done():
		return job.Table{}, cmd.Context().Err()
	}
}

func readTable(stdin io.Reader, path string, options input.Options) (job.Table, []string, error) {
	if path == "-" {
		return input.Read(stdin, options)
	}
	file, err := os.Open(path)
	if err != nil {
		return job.Table{}, nil, fault.Invalid(err)
	}
	defer func() { _ = file.Close() }()
	return input.Read(file, options)
}
