package cli

import (
	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/embedded"
	"github.com/rankspan/rankspan/internal/fault"
	"github.com/rankspan/rankspan/internal/job"
)

// maxThreads is far above any machine, and keeps a typing slip from exhausting memory.
const maxThreads = 4096

// runFlags are the flags that say where a job runs.
type runFlags struct {
	workers int
}

func (f *runFlags) register(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.workers, "workers", 0, "threads of an embedded run (default: all cores)")
}

// run computes a job. The result is nil if the job was left running elsewhere.
func (f *runFlags) run(cmd *cobra.Command, spec job.Spec, table job.Table) (*job.Result, error) {
	if f.workers < 0 || f.workers > maxThreads {
		return nil, fault.Invalidf("workers must be between 1 and %d; got %d", maxThreads, f.workers)
	}
	meter := startMeter(cmd, spec)
	defer meter.Close()
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		return nil, err
	}
	return embedded.Run(cmd.Context(), plan, embedded.Options{Threads: f.workers, OnProgress: meter.Update})
}
