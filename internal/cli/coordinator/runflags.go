package coordinator

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
)

// runFlags are the flags that say where a job runs.
type runFlags struct {
	workers int
	dial    flags.Dial
	detach  bool
	jobID   string
}

func (f *runFlags) register(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.workers, "workers", 0, "threads of an embedded run (default: all cores)")
	f.dial.Register(cmd)
	cmd.Flags().BoolVar(&f.detach, "detach", false, "with --addr: print the job's id and do not wait")
	cmd.Flags().StringVar(&f.jobID, "job-id", "", "with --addr: name the job, so that running this command again makes no second one")
}

// run computes a job. The result is nil if the job was left running elsewhere.
func (f *runFlags) run(cmd *cobra.Command, spec job.Spec, table job.Table) (*job.Result, error) {
	if err := flags.CheckThreads("workers", f.workers); err != nil {
		return nil, err
	}
	if err := flags.FromEnvironment(cmd, "addr"); err != nil {
		return nil, err
	}
	if f.dial.Addr != "" {
		return f.runRemote(cmd, spec, table)
	}
	if f.detach || f.jobID != "" {
		return nil, fault.Invalidf("--detach and --job-id need a cluster: give --addr")
	}
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		return nil, err
	}
	if err := forecast(cmd, plan, f.workers); err != nil {
		return nil, err
	}
	meter := flags.StartMeter(cmd, spec)
	defer meter.Close()
	return embedded.Run(cmd.Context(), plan, embedded.Options{Threads: f.workers, OnProgress: meter.Update})
}

func (f *runFlags) runRemote(cmd *cobra.Command, spec job.Spec, table job.Table) (*job.Result, error) {
	if f.workers != 0 {
		return nil, fault.Invalidf("--workers is for an embedded run, and --addr or RANKSPAN_ADDR names a cluster; --addr '' runs it here")
	}
	if f.detach && (cmd.Flags().Changed("out") || cmd.Flags().Changed("plot")) {
		return nil, fault.Invalidf("--detach writes no result: give --out and --plot to `coordinator result`")
	}
	id := cmp.Or(f.jobID, protocol.NewJobID())
	if err := cmp.Or(protocol.CheckID("job", id), wire.CheckGroups(table)); err != nil {
		return nil, err
	}
	if err := forecastRemote(cmd, spec, table); err != nil {
		return nil, err
	}
	cluster, err := f.dial.Connect(cmd, certs.Client)
	if err != nil {
		return nil, err
	}
	if err := cluster.Submit(cmd.Context(), id, spec, table); err != nil {
		if cmd.Context().Err() != nil {
			fmt.Fprintf(cmd.ErrOrStderr(), "the cluster may have stored the job as %s\n", id)
		}
		return nil, err
	}
	if f.detach {
		_, err := fmt.Fprintln(cmd.OutOrStdout(), id)
		return nil, err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "submitted as job %s\n", id)
	result, err := await(cmd, cluster, id, spec)
	if err != nil {
		return nil, err
	}
	// A cluster of an earlier release keeps no source.
	result.Table.Source = table.Source
	return result, nil
}
