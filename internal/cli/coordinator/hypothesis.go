package coordinator

import (
	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
)

func testCommand() *cobra.Command {
	var (
		spec  = job.DefaultSpec()
		in    inputFlags
		where runFlags
		out   outputFlags
	)
	spec.Method = job.Test
	cmd := &cobra.Command{
		Use:   "test FILE HYPOTHESIS",
		Short: "Test one hypothesis about the order of some units",
		Long: `Test one hypothesis by the likelihood ratio, and show its fit and p-values.

HYPOTHESIS joins names with = and either < or >, and speaks of the units' true
values, not their ranks. Units that it leaves out are free. A name that holds one
of those signs goes in quotes, within which a quote is doubled.`,
		Example: `  coordinator test units.csv 'a<b=c'
  coordinator test ages.csv '"under <5" = adults > seniors' --format json`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.checkSummary(cmd); err != nil {
				return err
			}
			table, err := in.read(cmd, args[0])
			if err != nil {
				return err
			}
			if spec.Hypothesis, err = hypothesis.Parse(args[1], table.Names); err != nil {
				return fault.Invalid(err)
			}
			if err := spec.Validate(); err != nil {
				return err
			}
			return compute(cmd, spec, table, &where, &out)
		},
	}
	cmd.Flags().SortFlags = false
	registerAlphaAndSeed(cmd, &spec)
	cmd.Flags().IntVar(&spec.Draws, "draws", spec.Draws, "draws behind the mixture's weights, where they are simulated")
	out.registerSummary(cmd)
	where.register(cmd)
	in.register(cmd)
	return cmd
}
