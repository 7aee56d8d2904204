package coordinator

import (
	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/input"
	"github.com/rankspan/rankspan/internal/input/scores"
)

// registerData registers the flags for the kinds of data other than independent estimates.
func registerData(cmd *cobra.Command, d *input.Data) {
	set := cmd.Flags()
	set.StringVar(&d.Kind, "data", "", "`KIND` of data in the file: estimates (the default), scores, matches or counts")
	set.StringVar(&d.Covariance, "covariance", "", "`FILE` with the covariance of the estimates, as a square table")
	set.StringVar(&d.CovarianceSheet, "covariance-sheet", "", "`SHEET` of the --covariance workbook")
	set.StringVar(&d.Score, "score", "", "`COLUMN` of the scores, for --data scores")
	set.StringArrayVar(&d.Items, "item", nil, "`COLUMN` of the items that pair the scores, or none; repeat it to join columns")
	set.StringVar(&d.Wide, "wide", "", "`LAYOUT` of a matrix of scores: units-in-rows or units-in-columns")
	set.StringArrayVar(&d.Ignore, "ignore", nil, "`COLUMN` of a --wide table that holds no scores; may be repeated")
	set.BoolVar(&d.DropIncomplete, "drop-incomplete", false, "leave out the units that lack an item, instead of those items")
	set.StringVar(&d.Cluster, "cluster", "", "`COLUMN` that groups dependent scores or matches, or none")
	set.StringVar(&d.First, "first", "", "`COLUMN` of one side, for --data matches")
	set.StringVar(&d.Second, "second", "", "`COLUMN` of the other side")
	set.StringVar(&d.Winner, "winner", "", "`COLUMN` of the winner's name or side, or tie")
	set.StringVar(&d.FirstScore, "first-score", "", "`COLUMN` of the first side's score, in place of --winner; the higher wins")
	set.StringVar(&d.SecondScore, "second-score", "", "`COLUMN` of the second side's score")
	set.BoolVar(&d.Elo, "elo", false, "give the strengths from matches on the Elo scale")
	set.StringVar(&d.Count, "count", "", "`COLUMN` of the counts, for --data counts")
	flags.Complete(cmd, "data", input.Kinds()...)
	flags.Complete(cmd, "wide", scores.UnitsInRows, scores.UnitsInColumns)
}
