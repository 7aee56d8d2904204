package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/job"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// await shows a job's progress until it ends, and returns its result.
func await(cmd *cobra.Command, cluster *client.Cluster, id string, spec job.Spec) (*job.Result, error) {
	meter := flags.StartMeter(cmd, spec)
	waiting := false
	result, err := cluster.Wait(cmd.Context(), id, func(j *pb.JobStatus) {
		if j.GetWaitingForWorkers() && !waiting {
			flags.Interject(cmd, "job "+id+" is "+stateText(j)+"; start some with `worker run`")
		}
		waiting = j.GetWaitingForWorkers()
		p := j.GetProgress()
		meter.Update(job.Progress{Done: p.GetDone(), Total: p.GetTotal(), Measure: job.Measure(p.GetMeasure())})
	})
	meter.Close()
	if cmd.Context().Err() != nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "job %s goes on: `coordinator result %[1]s --wait` waits for it, and `coordinator cancel %[1]s` stops it\n", id)
	}
	return result, err
}

func resultCommand() *cobra.Command {
	var (
		dial flags.Dial
		out  outputFlags
		wait bool
	)
	cmd := &cobra.Command{
		Use:   "result JOB",
		Short: "Write the result of a job on a cluster",
		Example: `  coordinator result 3f9c2a71d04e --addr 127.0.0.1:7070
  coordinator result 3f9c2a71d04e --addr 127.0.0.1:7070 --wait --out ranks.html`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			id := args[0]
			if err := cmp.Or(protocol.CheckID("job", id), out.check(cmd)); err != nil {
				return err
			}
			cluster, err := dial.Connect(cmd, certs.Client)
			if err != nil {
				return err
			}
			status, err := cluster.Status(cmd.Context(), id)
			if err != nil {
				return err
			}
			spec := job.DefaultSpec()
			for _, j := range status.GetJobs() {
				if j.GetState() == pb.JobState_JOB_STATE_RUNNING && !wait {
					return fmt.Errorf("job %s is %s, at %s; add --wait to wait for it", id, stateText(j), progressText(j))
				}
				spec.Method, spec.Algorithm, spec.Budget = job.Method(j.GetMethod()), job.Algorithm(j.GetAlgorithm()), j.GetBudget().AsDuration()
			}
			result, err := await(cmd, cluster, id, spec)
			if err != nil {
				return err
			}
			return out.answer(cmd, result)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&wait, "wait", false, "wait until the job ends")
	out.register(cmd)
	dial.Register(cmd)
	return cmd
}

// eachJob acts on all the jobs, whatever happens to some, while the cluster answers.
func eachJob(cmd *cobra.Command, ids []string, act func(context.Context, string) error, done string) error {
	var errs []error
	for _, id := range ids {
		err := protocol.CheckID("job", id)
		if err == nil {
			err = act(cmd.Context(), id)
		}
		if err == nil {
			fmt.Fprintf(cmd.ErrOrStderr(), "job %s is %s\n", id, done)
		}
		if errs = append(errs, err); errors.Is(err, client.ErrUnreachable) || cmd.Context().Err() != nil {
			break
		}
	}
	return errors.Join(errs...)
}

func cancelCommand() *cobra.Command {
	var dial flags.Dial
	cmd := &cobra.Command{
		Use:     "cancel JOB...",
		Short:   "Stop jobs on a cluster, with no result",
		Example: `  coordinator cancel 3f9c2a71d04e --addr 127.0.0.1:7070`,
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, ids []string) error {
			cluster, err := dial.Connect(cmd, certs.Client)
			if err != nil {
				return err
			}
			return eachJob(cmd, ids, cluster.Cancel, "cancelled")
		},
	}
	dial.Register(cmd)
	return cmd
}

func deleteCommand() *cobra.Command {
	var (
		dial  flags.Dial
		ended bool
	)
	cmd := &cobra.Command{
		Use:   "delete JOB...",
		Short: "Remove jobs that have ended, and their results, from a cluster",
		Example: `  coordinator delete 3f9c2a71d04e --addr 127.0.0.1:7070
  coordinator delete --all-ended --addr 127.0.0.1:7070`,
		RunE: func(cmd *cobra.Command, ids []string) error {
			if ended == (len(ids) > 0) {
				return fault.Invalidf("name the jobs to delete, or give --all-ended, but not both")
			}
			cluster, err := dial.Connect(cmd, certs.Client)
			if err != nil {
				return err
			}
			if ended {
				status, err := cluster.Status(cmd.Context(), "")
				if err != nil {
					return err
				}
				for _, j := range status.GetJobs() {
					if j.GetState() != pb.JobState_JOB_STATE_RUNNING {
						ids = append(ids, j.GetId())
					}
				}
			}
			return eachJob(cmd, ids, cluster.Delete, "deleted")
		},
	}
	cmd.Flags().BoolVar(&ended, "all-ended", false, "delete every job that is done, failed or cancelled")
	dial.Register(cmd)
	return cmd
}
