package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/job"
)

type meter struct {
	out  io.Writer
	last time.Time
}

// startMeter shows a job's progress on standard error until it is closed.
func startMeter(cmd *cobra.Command, _ job.Spec) *meter { return &meter{cmd.ErrOrStderr(), time.Now()} }

func (m *meter) Update(p job.Progress) {
	if time.Since(m.last) > 10*time.Second {
		m.last = time.Now()
		fmt.Fprintf(m.out, "%d of %d %s\n", p.Done, p.Total, p.Measure)
	}
}

func (m *meter) Close() {}
