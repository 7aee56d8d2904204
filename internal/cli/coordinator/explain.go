package coordinator

import (
	"runtime"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/explain"
	"github.com/rankspan/rankspan/internal/output/view"
)

func explainCommand() *cobra.Command {
	var (
		spec         = job.DefaultSpec()
		unit, format string
		in           inputFlags
	)
	spec.CoverageDraws = 0
	cmd := &cobra.Command{
		Use:   "explain FILE --unit NAME",
		Short: "Show the hypotheses behind one unit's interval",
		Long: `Show why one unit's interval is as wide as it is. For each end, this prints an
unrejected hypothesis under which the unit holds that rank: its blocks, their means
and LRs, the degrees of freedom and the critical value. All can be checked by hand.`,
		Example: `  coordinator explain hospitals.csv --unit 'Alder General'
  coordinator explain scores.xlsx --unit Japan --method full --descending --format json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("unit") {
				return fault.Invalidf("say which unit to explain, with --unit NAME")
			}
			if format != tableFormat && format != jsonFormat {
				return fault.Invalidf("unknown format %q: choose table or json", format)
			}
			if err := explain.CheckMethod(spec.Method); err != nil {
				return err
			}
			if err := spec.Validate(); err != nil {
				return err
			}
			table, err := in.read(cmd, args[0])
			if err != nil {
				return err
			}
			e, err := explain.Unit(cmd.Context(), spec, table, unit, runtime.GOMAXPROCS(0))
			if err != nil {
				return err
			}
			for _, note := range view.SkippedNotes(table.Skipped) {
				cmd.PrintErrln("warning:", note.Text)
			}
			if format == jsonFormat {
				return e.WriteJSON(cmd.OutOrStdout())
			}
			return e.WriteTable(cmd.OutOrStdout())
		},
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVar(&unit, "unit", "", "the `NAME` of the unit to explain")
	set.StringVar((*string)(&spec.Method), "method", string(spec.Method), "ordered or full")
	set.Float64Var(&spec.Alpha, "alpha", spec.Alpha, "one minus the confidence level")
	set.BoolVar(&spec.Descending, "descending", false, "rank 1 is the largest estimate, not the smallest")
	set.StringVar(&format, "format", tableFormat, "table or json")
	flags.Complete(cmd, "method", job.Ordered, job.Full)
	flags.Complete(cmd, "format", tableFormat, jsonFormat)
	in.register(cmd)
	return cmd
}
