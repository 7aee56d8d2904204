package coordinator

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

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
	sigma, level, df float64
	n                int
}

func (f *inputFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringArrayVar(&f.Columns.Names, "name", nil, "`COLUMN` of the units' names, repeated to join several; give any column by its label or its number")
	set.StringVar(&f.Columns.Estimate, "estimate", "", "`COLUMN` of the estimates")
	set.StringVar(&f.Columns.SE, "se", "", "`COLUMN` of the standard errors")
	set.Float64Var(&f.sigma, "sigma", 0, "one standard error `SE` for all units")
	set.StringVar(&f.Columns.Margin, "margin", "", "`COLUMN` of margins of error, or of intervals such as +5/-4 or (1.2, 3.4)")
	set.StringVar(&f.Columns.Lower, "lower", "", "`COLUMN` of the lower confidence limits")
	set.StringVar(&f.Columns.Upper, "upper", "", "`COLUMN` of the upper confidence limits")
	set.Float64Var(&f.level, "level", 0, "confidence level of the table's margins or limits, in `PERCENT`")
	set.Float64Var(&f.df, "df", 0, "the se are estimated on `N` degrees of freedom, so margins, limits and pairwise tests are Student's")
	set.BoolVar(&f.Columns.LogScale, "log-scale", false, "take logarithms of the estimates and their limits, as for ratios")
	set.StringVar(&f.Columns.SD, "sd", "", "`COLUMN` of the observations' standard deviations")
	set.StringVar(&f.Columns.Variance, "variance", "", "`COLUMN` of the estimates' variances; with --sample-size, of the observations'")
	set.StringVar(&f.Columns.SampleSize, "sample-size", "", "`COLUMN` of the sample sizes, for --sd or --variance")
	set.IntVar(&f.n, "n", 0, "one sample size, or number of trials, `N` for all units")
	set.StringVar(&f.Columns.RelativeSE, "rse", "", "`COLUMN` of the standard errors in percent of the estimates")
	set.StringVar(&f.Columns.Events, "events", "", "`COLUMN` of the events, out of --trials or --n, or of cells such as 357/500")
	set.StringVar(&f.Columns.Trials, "trials", "", "`COLUMN` of the trials behind --events, or behind an estimate that is a proportion")
	set.StringVar(&f.Columns.Observed, "observed", "", "`COLUMN` of the observed counts of a standardised ratio")
	set.StringVar(&f.Columns.Expected, "expected", "", "`COLUMN` of its expected counts")
	set.StringArrayVar(&f.Table.Where, "where", nil, "keep the rows with `COLUMN=VALUE`, or COLUMN!=VALUE; may be repeated")
	set.StringArrayVar(&f.Table.FillDown, "fill-down", nil, "`COLUMN` whose empty cells take the label above, or none; may be repeated (default: where the rows show it)")
	set.BoolVar(&f.Columns.KeepTotals, "keep-totals", false, "rank rows such as Total too")
	set.StringVar(&f.Sheet, "sheet", "", "`SHEET` of a workbook, or table within JSON or a console log, by name or number (default: the first with a table)")
	set.IntVar(&f.Table.HeaderRow, "header-row", 0, "the header is row `N` of the file")
	set.BoolVar(&f.Table.NoHeader, "no-header", false, "the table has no header")
	set.StringVar(&f.Delimiter, "delimiter", "", "`CHARACTER` between cells, or tab or space")
	set.StringVar(&f.Table.Decimal, "decimal", "", "the decimal `MARK`, where 1,234 could be either: point or comma")
	set.StringVar(&f.Columns.Percent, "percent", "", "`SCALE` of percentages: points (12% is 12) or fraction (12% is 0.12)")
	set.StringVar(&f.Encoding, "encoding", "", "`NAME` of the file's encoding, such as windows-1251 or shift_jis")
	registerData(cmd, &f.Data)
	flags.Complete(cmd, "decimal", table.DecimalPoint, table.DecimalComma)
	flags.Complete(cmd, "percent", role.PercentPoints, role.PercentFraction)
}

// registerBy adds the flag for the commands that can take groups.
func (f *inputFlags) registerBy(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.Table.By, "by", "", "rank apart the rows with each value of `COLUMN`")
}

// read reads the table in a file, or in standard input if path is "-".
func (f *inputFlags) read(cmd *cobra.Command, path string) (job.Table, error) {
	var (
		result job.Table
		notes  []string
	)
	err := f.open(cmd, path, func(r io.Reader, o input.Options) (err error) {
		result, notes, err = input.Read(r, o)
		return err
	})
	if err != nil && errors.Is(err, cmd.Context().Err()) {
		return job.Table{}, err
	}
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), note)
	}
	return result, err
}

// open hands a file and the flags to use. If it returns the context's error, use may still be running.
func (f *inputFlags) open(cmd *cobra.Command, path string, use func(io.Reader, input.Options) error) error {
	options := f.Options
	options.Columns.Sigma, options.Columns.Level = given(cmd, "sigma", &f.sigma), given(cmd, "level", &f.level)
	options.Columns.DF, options.Columns.N = given(cmd, "df", &f.df), given(cmd, "n", &f.n)
	read := func() error {
		if path == "-" {
			return use(cmd.InOrStdin(), options)
		}
		file, err := os.Open(path)
		if err != nil {
			return fault.Invalid(err)
		}
		defer func() { _ = file.Close() }()
		options.File = filepath.Base(path)
		return use(file, options)
	}
	// A read of a terminal or a pipe cannot be interrupted, so it is left behind.
	done := make(chan error, 1)
	go func() { done <- read() }()
	select {
	case err := <-done:
		return err
	case <-cmd.Context().Done():
		return cmd.Context().Err()
	}
}

// given is a flag's value, or nil if the user did not give the flag.
func given[T any](cmd *cobra.Command, flag string, value *T) *T {
	if !cmd.Flags().Changed(flag) {
		return nil
	}
	return value
}
