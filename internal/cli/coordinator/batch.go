package coordinator

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/batch"
	"github.com/rankspan/rankspan/internal/job"
)

func planCommand() *cobra.Command {
	var (
		what  specFlags
		in    inputFlags
		out   string
		later outputFlags
	)
	cmd := &cobra.Command{
		Use:   "plan FILE --out PLAN",
		Short: "Write a job to a file, for a batch scheduler",
		Long: `Check the table in FILE, or in standard input if FILE is -, and write the whole job
to a plan. Then run "worker shard" once for each index, under Slurm, Kubernetes
or a shell loop, and "coordinator merge" for the result. No server takes part.

The flags that say what to compute and how to read FILE are those of submit.
The flags that shape the output, such as --format and --plot, belong to merge.`,
		Example: `  coordinator plan hospitals.csv --method full --out job.plan
  for i in 0 1 2 3; do worker shard job.plan --index $i --count 4 --out parts; done
  coordinator merge job.plan parts`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			spec, table, err := what.request(cmd, &in, args[0], func() error {
				if out == "" || out == "-" {
					return fault.Invalidf("name the plan's file with --out, such as --out job.plan")
				}
				if err := checkDestination(cmd, "--out", out); err != nil {
					return err
				}
				if cmd.Flags().Changed("workers") {
					cmd.PrintErrln("note: --workers is no part of a plan; give --threads to `worker shard`")
				}
				later.leaveTo(cmd, "merge", "a plan")
				return nil
			})
			if err != nil {
				return err
			}
			return writePlan(cmd, spec, table, out)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&out, "out", "", "write the plan to `FILE` (required)")
	what.register(cmd)
	in.register(cmd)
	in.registerBy(cmd)
	// The flags of later steps may pass, so that a script can give each command one list of flags.
	later.registerHidden(cmd)
	cmd.Flags().String("workers", "", "")
	cmd.Flags().Lookup("workers").Hidden = true
	return cmd
}

func writePlan(cmd *cobra.Command, spec job.Spec, table job.Table, path string) error {
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		return err
	}
	if err := forecast(cmd, plan, elsewhere); err != nil {
		return err
	}
	if err := batch.WritePlan(path, plan); err != nil {
		return err
	}
	cmd.PrintErrf("wrote %s: method %s on %d units; --count can usefully be up to %d\n",
		path, spec.Method, table.Units(), batch.UsefulTasks(plan.Shape))
	return nil
}

func mergeCommand() *cobra.Command {
	var (
		out   outputFlags
		quiet bool
	)
	cmd := &cobra.Command{
		Use:   "merge PLAN DIR...",
		Short: "Turn the parts of a batch run into its result",
		Long: `Merge the .part files that "worker shard" wrote to DIR. The result is the one that
submit gives.

Repeated parts are harmless. If a part is missing, damaged or made from another
plan, there is no result, and the error names the indexes to rerun.`,
		Example: `  coordinator merge job.plan parts
  coordinator merge job.plan parts --out ranks.html --plot ranks.svg`,
		Args: cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.check(cmd); err != nil {
				return err
			}
			plan, err := batch.ReadPlan(args[0])
			if err != nil {
				return err
			}
			result, err := plan.Merge(cmd.Context(), args[1:]...)
			if err != nil {
				return err
			}
			if quiet {
				cmd.SetErr(io.Discard)
			}
			return out.answer(cmd, result)
		},
	}
	cmd.Flags().SortFlags = false
	out.register(cmd)
	cmd.Flags().BoolVar(&quiet, "quiet", false, "print no notes or warnings, where a log would mix them into the result")
	return cmd
}
