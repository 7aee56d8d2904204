package coordinator

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/input/design"
	"github.com/rankspan/rankspan/internal/job"
)

func simulateCommand() *cobra.Command {
	var (
		spec    = job.DefaultSpec()
		methods []string
		truth   truthFlags
		where   runFlags
		out     outputFlags
	)
	spec.Method, spec.Study = job.Simulate, &job.Study{}
	cmd := &cobra.Command{
		Use:   "simulate [FILE]",
		Short: "Measure the coverage and width of methods by simulation",
		Long: `Take the estimates in FILE, or a --design, as the true values. Draw many tables
around them, run each method on every table, and report how often all the
intervals held at once and how wide they were.`,
		Example: `  coordinator simulate hospitals.csv --method ordered,full,stepdown
  coordinator simulate --design uniform --units 100 --range 20 --draws 5000
  coordinator simulate --design two-groups --range 10 --design-se 0.5,2`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			for _, m := range methods {
				spec.Study.Methods = append(spec.Study.Methods, job.Method(strings.TrimSpace(m)))
			}
			if err := spec.Validate(); err != nil {
				return err
			}
			if err := out.checkSummary(cmd); err != nil {
				return err
			}
			table, err := truth.table(cmd, args, spec.Seed)
			if err != nil {
				return err
			}
			return compute(cmd, spec, table, &where, &out)
		},
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringSliceVar(&methods, "method", []string{string(job.Ordered), string(job.Stepdown)}, "a `LIST` of "+job.NamesWith(job.GivesIntervals, "and"))
	set.IntVar(&spec.Study.Tables, "draws", 1000, "tables to simulate")
	set.IntVar(&spec.Draws, "critical-draws", spec.Draws, "draws behind the critical value of tukey and stepdown")
	set.BoolVar(&spec.Unadjusted, "no-adjust", false, "for bracket: use one lower and one upper line only")
	registerAlphaAndSeed(cmd, &spec)
	flags.Complete(cmd, "method", job.MethodsWith(job.GivesIntervals)...)
	out.registerSummary(cmd)
	where.register(cmd)
	truth.register(cmd)
	return cmd
}

// truthFlags are the flags that give a study its true values.
type truthFlags struct {
	design design.Design
	in     inputFlags
}

func (f *truthFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.StringVar((*string)(&f.design.Layout), "design", "", "in place of FILE: uniform, even or two-groups")
	set.IntVar(&f.design.Units, "units", 100, "units of the design")
	set.Float64Var(&f.design.Range, "range", 10, "the design's true values lie between 0 and this")
	set.Float64SliceVar(&f.design.SEs, "design-se", []float64{1}, "the design's `SE`, or two: for the first half of the units and for the rest")
	set.Lookup("design-se").DefValue = "1"
	flags.Complete(cmd, "design", design.Uniform, design.Even, design.TwoGroups)
	f.in.register(cmd)
}

func (f *truthFlags) table(cmd *cobra.Command, args []string, seed uint64) (job.Table, error) {
	if (len(args) == 1) == (f.design.Layout != "") {
		return job.Table{}, fault.Invalidf("give the true values either as FILE or with --design")
	}
	if len(args) == 0 {
		if cmd.Flags().Changed("sigma") || cmd.Flags().Changed("se") {
			return job.Table{}, fault.Invalidf("--sigma and --se apply only to FILE; a design takes --design-se")
		}
		f.design.Seed = seed
		return f.design.Table()
	}
	for _, flag := range []string{"units", "range", "design-se"} {
		if cmd.Flags().Changed(flag) {
			return job.Table{}, fault.Invalidf("--%s applies only to --design", flag)
		}
	}
	return f.in.read(cmd, args[0])
}
