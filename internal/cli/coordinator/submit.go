package coordinator

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/job"
)

func submitCommand() *cobra.Command {
	var (
		what  specFlags
		in    inputFlags
		where runFlags
		out   outputFlags
	)
	cmd := &cobra.Command{
		Use:   "submit FILE",
		Short: "Compute the intervals for a table",
		Long: `Compute simultaneous confidence intervals for the ranks of the units in FILE,
or in standard input if FILE is -. The plain input is CSV with the header
name,estimate,se.

It runs in this process, on all cores, unless --addr names a cluster.

` + methodsHelp(),
		Example: `  coordinator submit hospitals.csv
  coordinator submit scores.xlsx --descending --method full --top 10
  coordinator submit hospitals.csv --out ranks.html --plot ranks.svg
  coordinator submit hospitals.csv --algorithm binary --addr 127.0.0.1:7070`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			spec, table, err := what.request(cmd, &in, args[0], func() error { return out.check(cmd) })
			if err != nil {
				return err
			}
			return compute(cmd, spec, table, &where, &out)
		},
	}
	cmd.Flags().SortFlags = false
	what.register(cmd)
	out.register(cmd)
	where.register(cmd)
	in.register(cmd)
	in.registerBy(cmd)
	return cmd
}

// compute runs a job and writes its result, unless it was left running elsewhere.
func compute(cmd *cobra.Command, spec job.Spec, table job.Table, where *runFlags, out *outputFlags) error {
	if err := out.suit(cmd, spec, table); err != nil {
		return err
	}
	result, err := where.run(cmd, spec, table)
	if err != nil {
		return err
	}
	if result == nil {
		out.leaveTo(cmd, "result", "a job")
		return nil
	}
	out.skippedNoted = true // by the reader
	return out.answer(cmd, result)
}

// methodsHelp lists the methods, and says which guarantee the joint coverage.
func methodsHelp() string {
	var help strings.Builder
	for _, m := range job.MethodsWith(job.GivesIntervals) {
		fmt.Fprintf(&help, "  %-9s %s\n", m, m.Describe().Summary)
	}
	fmt.Fprintf(&help, "\nThe methods %s guarantee the joint\ncoverage. The default, %s, does not.",
		job.NamesWith(job.Guarantees, "and"), job.DefaultSpec().Method)
	return help.String()
}
