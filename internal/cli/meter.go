package cli

import (
	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/progress"
)

// startMeter shows a job's progress on standard error until it is closed.
func startMeter(cmd *cobra.Command, spec job.Spec) *progress.Meter {
	w := cmd.ErrOrStderr()
	if windowOf(w).Width == 0 || dumbTerminal() {
		return progress.Start(w, spec, nil)
	}
	return progress.Start(w, spec, func() int { return windowOf(w).Width })
}
