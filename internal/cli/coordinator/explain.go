package coordinator

import (
	"io"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/explain"
	"github.com/rankspan/rankspan/internal/output/view"
)

func explainCommand() *cobra.Command {
	var (
		what         specFlags
		unit, format string
		in           inputFlags
	)
	cmd := &cobra.Command{
		Use:   "explain FILE --unit NAME",
		Short: "Show the reasons behind one unit's interval",
		Long: `Show why one unit's interval is as wide as it is, in terms that can be checked by hand.

A method that tests hypotheses shows, for each end, an unrejected one under which
the unit holds that rank. A method that compares pairs shows the units above it,
below it and not told apart, with each pair's test. One that uses margins shows
the units that each end counts, and their margins.`,
		Example: `  coordinator explain hospitals.csv --unit 'Alder General'
  coordinator explain scores.xlsx --unit Japan --method stepdown --descending --format json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			spec, table, err := what.request(cmd, &in, args[0], func() error {
				switch {
				case !cmd.Flags().Changed("unit"):
					return fault.Invalidf("say which unit to explain, with --unit NAME")
				case format != tableFormat && format != jsonFormat:
					return fault.Invalidf("unknown format %q: choose table or json", format)
				case cmd.Flags().Changed("method"):
					return explain.CheckMethod(what.Method)
				}
				return nil
			})
			if err != nil {
				return err
			}
			spec.Algorithm, spec.Budget, spec.CoverageDraws, spec.Top = job.Auto, 0, 0, 0
			e, warnings, err := explainUnit(cmd, spec, table, unit)
			if err != nil {
				return err
			}
			for _, note := range append(warnings, view.SkippedNotes(table.Skipped)...) {
				cmd.PrintErrln("warning:", note.ForUser())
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
	set.StringVar(&format, "format", tableFormat, "table or json")
	flags.Complete(cmd, "format", tableFormat, jsonFormat)
	what.register(cmd)
	set.Lookup("method").Usage = job.NamesWith(job.Explainable, "or") + " (default: that of submit)"
	// These change no reason, and pass so that a command line of submit's serves here.
	for _, name := range []string{"algorithm", "budget", "check-coverage", "no-adjust", "top"} {
		set.Lookup(name).Hidden = true
	}
	in.register(cmd)
	return cmd
}

type explanation interface {
	WriteTable(io.Writer) error
	WriteJSON(io.Writer) error
}

func explainUnit(cmd *cobra.Command, spec job.Spec, table job.Table, name string) (explanation, view.Notes, error) {
	if !explain.Counts(spec.Method) {
		e, err := explain.Unit(cmd.Context(), spec, table, name, runtime.GOMAXPROCS(0))
		return e, view.AlphaNotes(spec.Alpha), err
	}
	row, err := explain.Find(spec, table, name)
	if err != nil {
		return nil, nil, err
	}
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		return nil, nil, err
	}
	result, err := embedded.Run(cmd.Context(), plan, embedded.Options{})
	if err != nil {
		return nil, nil, err
	}
	tally, err := explain.TallyOf(result, row)
	if err != nil {
		return nil, nil, err
	}
	return tally, tally.Notes.Warnings(), nil
}
