package coordinator

import (
	"fmt"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
)

const (
	day = 24 * time.Hour
	// longWork is the time on one core from which a job gets a note.
	longWork = 10 * time.Minute
	// hopelessRun is the longest embedded run. It keeps nothing when it is interrupted.
	hopelessRun = day
	// elsewhere stands for the threads of a job that does not run in this process.
	elsewhere = -1
)

// forecast says at once if an enumeration will take long, and refuses one that is hopeless
// on so many threads of this process. 0 threads means all cores.
func forecast(cmd *cobra.Command, plan *job.Plan, threads int) error {
	local := runtime.GOMAXPROCS(0)
	if threads > 0 {
		local = min(threads, local)
	}
	work, err := plan.Forecast(cmd.Context(), local)
	if err != nil {
		return err
	}
	if threads != elsewhere {
		threads = local
	}
	note, err := judgeWork(plan.Spec.Algorithm, work, threads)
	if note != "" {
		cmd.PrintErrln("note:", note)
	}
	return err
}

// judgeWork returns the note or the refusal for so much time of one core, if it needs either.
func judgeWork(a job.Algorithm, work time.Duration, threads int) (note string, err error) {
	if work < longWork {
		return "", nil
	}
	note = fmt.Sprintf("algorithm %s needs roughly %s of one core for this table; --algorithm auto gives the same intervals far sooner",
		a, roughly(work))
	if threads != elsewhere && work/time.Duration(threads) > hopelessRun {
		return "", fault.Invalidf("%s. A run of over a day needs --addr or `coordinator plan`, which keep finished work", note)
	}
	return note, nil
}

// forecastRemote plans a job that the cluster will plan, but only if it is an enumeration.
func forecastRemote(cmd *cobra.Command, spec job.Spec, table job.Table) error {
	if spec.Algorithm == job.Auto {
		return nil
	}
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		return err
	}
	return forecast(cmd, plan, elsewhere)
}

func roughly(d time.Duration) string {
	switch {
	case d < 2*time.Hour:
		return fmt.Sprintf("%.0f minutes", d.Minutes())
	case d < 2*day:
		return fmt.Sprintf("%.0f hours", d.Hours())
	}
	return fmt.Sprintf("%.0f days", d.Hours()/24)
}
