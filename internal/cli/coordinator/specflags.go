package coordinator

import (
	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/job"
)

// specFlags are the flags that say what to compute.
type specFlags struct {
	job.Spec
	coverageDraws int
}

func (f *specFlags) register(cmd *cobra.Command) {
	f.Spec = job.DefaultSpec()
	set := cmd.Flags()
	set.StringVar((*string)(&f.Method), "method", string(f.Method), "ordered, full, bracket, tukey or stepdown")
	set.StringVar((*string)(&f.Algorithm), "algorithm", string(f.Algorithm), "for ordered: auto, binary, levels or blocks; all give the same intervals")
	set.BoolVar(&f.Descending, "descending", false, "rank 1 is the largest estimate, not the smallest")
	registerAlphaAndSeed(cmd, &f.Spec)
	set.IntVar(&f.Draws, "draws", f.Draws, "draws behind a simulated critical value")
	set.DurationVar(&f.Budget, "budget", 0, "for full: stop after this long, such as 30s, and report the outer intervals")
	set.IntVar(&f.coverageDraws, "check-coverage", 0, "simulate `N` tables to check the coverage of ordered or bracket; 0 turns it off (default 200, up to 2,000 units)")
	set.BoolVar(&f.Unadjusted, "no-adjust", false, "for bracket: use one lower and one upper line only")
	set.IntVar(&f.Top, "top", 0, "say which units are surely, possibly and surely not among the first `K`")
	flags.Complete(cmd, "method", job.IntervalMethods()...)
	flags.Complete(cmd, "algorithm", job.Auto, job.Binary, job.Levels, job.Blocks)
}

func registerAlphaAndSeed(cmd *cobra.Command, spec *job.Spec) {
	cmd.Flags().Float64Var(&spec.Alpha, "alpha", spec.Alpha, "one minus the confidence level")
	cmd.Flags().Uint64Var(&spec.Seed, "seed", spec.Seed, "seed of whatever is simulated")
}

// spec returns the checked spec.
func (f *specFlags) spec(cmd *cobra.Command) (job.Spec, error) {
	spec := f.Spec
	if cmd.Flags().Changed("check-coverage") {
		if spec.CoverageDraws = f.coverageDraws; f.coverageDraws < 0 {
			return spec, fault.Invalidf("check-coverage must not be negative; got %d", f.coverageDraws)
		}
	}
	return spec, spec.Validate()
}
