package coordinator

import (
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

The methods full, tukey and stepdown guarantee the joint coverage. The default,
ordered, and its bracket do not.`,
		Example: `  coordinator submit hospitals.csv
  coordinator submit scores.xlsx --descending --method full --top 10
  coordinator submit hospitals.csv --out ranks.html --plot ranks.svg
  coordinator submit hospitals.csv --algorithm binary --addr 127.0.0.1:7070`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			spec, err := what.spec(cmd)
			if err != nil {
				return err
			}
			if err := out.check(cmd); err != nil {
				return err
			}
			table, err := in.read(cmd, args[0])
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
	return cmd
}

// compute runs a job and writes its result, unless it was left running elsewhere.
func compute(cmd *cobra.Command, spec job.Spec, table job.Table, where *runFlags, out *outputFlags) error {
	result, err := where.run(cmd, spec, table)
	if err != nil || result == nil {
		return err
	}
	return out.answer(cmd, result)
}
