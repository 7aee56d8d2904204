package worker

import (
	"cmp"
	"os"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/driver/batch"
	"github.com/rankspan/rankspan/internal/driver/embedded"
)

func shardCommand() *cobra.Command {
	var f shardFlags
	cmd := &cobra.Command{
		Use:   "shard PLAN --index I --count N --out DIR",
		Short: "Compute one share of a planned job",
		Long: `Compute share I of N of the job that "coordinator plan" wrote, and store it in DIR
as I-of-N.part. Run every index from 0 to N-1, in any order and on any machines.

It is safe to run an index twice, even at once. An interrupted run writes nothing.
Exit 2 means that a retry cannot help; retry after any other failure.

Every flag can also come from the environment: RANKSPAN_COUNT for --count.`,
		Example: `  worker shard job.plan --index 0 --count 8 --out parts
  sbatch --array=0-63 --wrap 'worker shard job.plan --count 64 --out parts'`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.AllFromEnvironment(cmd); err != nil {
				return err
			}
			if err := f.check(cmd); err != nil {
				return err
			}
			plan, err := batch.ReadPlan(args[0])
			if err != nil {
				return err
			}
			began, meter := time.Now(), flags.StartMeter(cmd, plan.Job.Spec)
			path, err := plan.Run(cmd.Context(), f.task, f.dir, embedded.Options{Threads: f.threads, OnProgress: meter.Update})
			meter.Close()
			if err == nil {
				cmd.PrintErrf("wrote %s in %v\n", path, time.Since(began).Round(time.Millisecond))
			}
			return err
		},
	}
	f.register(cmd)
	return cmd
}

// shardFlags are the flags of a batch task.
type shardFlags struct {
	task    batch.Task
	dir     string
	threads int
}

func (f *shardFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.SortFlags = false
	set.IntVar(&f.task.Index, "index", 0, "this task's number, from 0 (default: $JOB_COMPLETION_INDEX, then $SLURM_ARRAY_TASK_ID)")
	// SLURM_ARRAY_TASK_COUNT is no default for this: it shrinks when some indexes are rerun.
	set.IntVar(&f.task.Count, "count", 0, "number of tasks in the whole run (required)")
	set.StringVar(&f.dir, "out", "", "write the part to `DIR`, which is created (required)")
	set.IntVar(&f.threads, "threads", 0, "threads to compute on (default: all cores, or a container's CPU limit)")
	cobra.CheckErr(cmd.MarkFlagDirname("out")) // it fails only for a flag that is missing
}

// check completes the flags from the scheduler's environment, and finds mistakes in them.
func (f *shardFlags) check(cmd *cobra.Command) (err error) {
	switch {
	case !cmd.Flags().Changed("count"):
		return fault.Invalidf("give the number of tasks in the whole run with --count")
	case f.dir == "":
		return fault.Invalidf("name the folder for the parts with --out")
	case !cmd.Flags().Changed("index"):
		if f.task.Index, err = schedulerIndex(); err != nil {
			return err
		}
	}
	return cmp.Or(flags.CheckThreads("threads", f.threads), f.task.Validate())
}

func schedulerIndex() (int, error) {
	for _, name := range []string{"JOB_COMPLETION_INDEX", "SLURM_ARRAY_TASK_ID"} {
		if value := os.Getenv(name); value != "" {
			index, err := strconv.Atoi(value)
			if err != nil {
				return 0, fault.Invalidf("%s is %q, which is no index", name, value)
			}
			return index, nil
		}
	}
	return 0, fault.Invalidf("give --index: neither JOB_COMPLETION_INDEX nor SLURM_ARRAY_TASK_ID is set")
}
