package coordinator

import (
	"strings"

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
	set.StringVar((*string)(&f.Method), "method", "", job.NamesWith(job.GivesIntervals, "or")+
		" (default: "+string(job.DefaultSpec().Method)+", or that of the kind of data)")
	set.StringVar((*string)(&f.Algorithm), "algorithm", string(f.Algorithm), "for ordered: auto, binary, levels or blocks; all give the same intervals")
	set.BoolVar(&f.Descending, "descending", false, "rank 1 is the largest estimate, not the smallest")
	registerAlphaAndSeed(cmd, &f.Spec)
	set.IntVar(&f.Draws, "draws", f.Draws, "draws behind a simulated critical value")
	set.DurationVar(&f.Budget, "budget", 0, "for "+job.NamesWith(job.TakesBudget, "and")+": stop after this long, such as 30s, and report the outer intervals")
	set.IntVar(&f.coverageDraws, "check-coverage", 0, "simulate `N` tables to check the coverage of "+job.NamesWith(job.TakesCheck, "or")+
		"; 0 turns it off (default 200, and fewer above 2,000 units)")
	set.BoolVar(&f.Unadjusted, "no-adjust", false, "for bracket: use one lower and one upper line only")
	set.IntVar(&f.Top, "top", 0, "say which units are surely, possibly and surely not among the first `K`")
	pairs := "for " + job.NamesWith(job.TakesQuestions, "and") + ": "
	set.BoolVar(&f.Marginal, "marginal", false, pairs+"let each interval hold alone, and not together with the others")
	set.StringArrayVar(&f.Only, "only", nil, pairs+"report only the unit `NAME`, with a narrower interval; may be repeated")
	set.StringVar((*string)(&f.Side), "side", "", pairs+"bound only one `END` of each interval, lower or upper")
	flags.Complete(cmd, "side", job.LowerSide, job.UpperSide)
	flags.Complete(cmd, "method", job.MethodsWith(job.GivesIntervals)...)
	flags.Complete(cmd, "algorithm", job.Algorithms()...)
}

func registerAlphaAndSeed(cmd *cobra.Command, spec *job.Spec) {
	cmd.Flags().Float64Var(&spec.Alpha, "alpha", spec.Alpha, "one minus the confidence level")
	cmd.Flags().Uint64Var(&spec.Seed, "seed", spec.Seed, "seed of whatever is simulated")
}

// request reads a job's table, and returns the checked spec for it. Mistakes that need no table
// to see are found before it is read, and then those that check finds.
func (f *specFlags) request(cmd *cobra.Command, in *inputFlags, path string, check func() error) (spec job.Spec, table job.Table, err error) {
	if spec, err = f.spec(cmd); err != nil {
		return spec, table, err
	}
	// The table's kind may choose the method, so a question can be judged only once that is known.
	early, named := spec, cmd.Flags().Changed("method")
	if !named {
		early.Method, early.Marginal, early.Only, early.Side = job.DefaultSpec().Method, false, nil, job.BothSides
	}
	if err := early.Validate(); err != nil {
		return spec, table, err
	}
	if err := check(); err != nil {
		return spec, table, err
	}
	if table, err = in.read(cmd, path); err != nil {
		return spec, table, err
	}
	if !named {
		spec.Method = table.DefaultMethod()
	}
	return spec, table, spec.Validate()
}

func (f *specFlags) spec(cmd *cobra.Command) (job.Spec, error) {
	spec := f.Spec
	if cmd.Flags().Changed("check-coverage") {
		if spec.CoverageDraws = f.coverageDraws; f.coverageDraws < 0 {
			return spec, fault.Invalidf("check-coverage must not be negative; got %d", f.coverageDraws)
		}
	}
	for k, name := range spec.Only {
		spec.Only[k] = strings.TrimSpace(name)
	}
	return spec, nil
}
