package input

import (
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/input/counts"
	"github.com/rankspan/rankspan/internal/input/matches"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/scores"
	"github.com/rankspan/rankspan/internal/input/table"
)

// suspectKind adds to the error for a table that gives no estimates, if it looks like
// another kind of data.
func (o Options) suspectKind(found location, failure error) error {
	if found.table == nil || o.Data.Kind != "" || o.Data.Covariance != "" {
		return failure
	}
	o.Table.By = ""
	locate := func(kind table.Kind) (*table.Table, bool) {
		t, _, err := table.Locate(found.file.Grids, o.Table, kind, new(note.Notes))
		return t, err == nil
	}
	if _, ok := locate(matches.Kind{}); ok {
		return fmt.Errorf("each row looks like a match between two units, and not like an estimate; give --data %s", Matches)
	}
	t, _ := locate(scores.Kind{})
	isUncertainty := func(c *table.Column) bool {
		return c.HasNumbers() && (c.Role.IsUncertainty() || table.SameLabel(c.Label, "error")) || c.IsCompound()
	}
	if t == nil || slices.ContainsFunc(t.Columns, isUncertainty) {
		return failure
	}
	switch {
	case scores.LooksLong(t):
		return fmt.Errorf("%w; if each row is one score of a unit, give --data %s instead", failure, Scores)
	case counts.LooksCounted(t):
		return fmt.Errorf("%w; if the numbers are counts from one sample, give --data %s instead", failure, Counts)
	case scores.LooksWide(t):
		return fmt.Errorf("%w; if each cell is one score, give --data %s instead, with --wide %s or --wide %s", failure, Scores, scores.UnitsInRows, scores.UnitsInColumns)
	}
	return failure
}
