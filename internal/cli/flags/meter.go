package flags

import (
	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/progress"
)

// StartMeter shows a job's progress on standard error until it is closed.
func StartMeter(cmd *cobra.Command, spec job.Spec) *progress.Meter {
	w := cmd.ErrOrStderr()
	if TerminalWidth(w) == 0 || DumbTerminal() {
		return progress.Start(w, spec, nil)
	}
	return progress.Start(w, spec, func() int { return TerminalWidth(w) })
}
