package cli

import (
	"encoding/csv"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/fault"
	"github.com/rankspan/rankspan/internal/job"
)

// outputFlags are the flags that say how to write a result.
type outputFlags struct{ format string }

func (f *outputFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.format, "format", "csv", "csv")
}

// check finds mistakes in the flags, before any work is done.
func (f *outputFlags) check(*cobra.Command) error {
	if f.format != "csv" {
		return fault.Invalidf("unknown format %q", f.format)
	}
	return nil
}

func (f *outputFlags) write(cmd *cobra.Command, r *job.Result) error {
	rows := [][]string{{"name", "estimate", "se", "rank", "lower", "upper"}}
	for k, name := range r.Table.Names {
		rows = append(rows, []string{name, fmt.Sprint(r.Table.Estimates[k]), fmt.Sprint(r.Table.SEs[k]),
			fmt.Sprint(r.Rank[k]), fmt.Sprint(r.Intervals.Lower[k]), fmt.Sprint(r.Intervals.Upper[k])})
	}
	return csv.NewWriter(cmd.OutOrStdout()).WriteAll(rows)
}
