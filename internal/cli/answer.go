package cli

import (
	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/job"
)

// answer writes the result of any kind of job.
func (f *outputFlags) answer(cmd *cobra.Command, r *job.Result) error { return f.write(cmd, r) }
