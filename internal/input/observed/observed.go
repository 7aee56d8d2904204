// Package observed holds what the readers of scores, matches and counts share: they
// find columns by their usual labels, number the names that they meet, and make a
// job's table of what package reduce gives them.
package observed

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// MaxObservations limits the scores or matches of a table, which are all held at once.
const MaxObservations = 20_000_000

// TooMany is the error for a row beyond MaxObservations.
func TooMany(row int, noun string) error {
	return fmt.Errorf("row %d: too many %s: the limit is %d", row, noun, MaxObservations)
}

// None is the value of a flag that asks for no column, although one has a usual label.
const None = "none"

// Describe says which column has which role.
func Describe(n *note.Notes, uses []table.Use) {
	parts := make([]string, len(uses))
	for k, u := range uses {
		parts[k] = fmt.Sprintf("%s from column %s", strings.ReplaceAll(u.Role, "-", " "), u.Column)
	}
	if len(parts) > 0 {
		n.Add("%s", strings.Join(parts, ", "))
	}
}

// Table names the units that could be ranked, and lists the others as skipped.
func Table(reduced reduce.Table, units *Index, n *note.Notes) job.Table {
	t := job.Table{Estimates: reduced.Estimates, SEs: reduced.SEs, Evidence: reduced.Evidence}
	for _, unit := range reduced.Units {
		// The copy lets go of the file's text.
		t.Names = append(t.Names, strings.Clone(units.Labels[unit]))
	}
	for _, s := range reduced.Skipped {
		t.Skipped = append(t.Skipped, job.Skipped{Row: int(units.rows[s.Unit]), Name: strings.Clone(units.Labels[s.Unit]), Reason: s.Reason})
	}
	slices.SortStableFunc(t.Skipped, func(a, b job.Skipped) int { return cmp.Compare(a.Row, b.Row) })
	if len(t.Skipped) > 0 {
		n.Add("left out %s: %s", note.Plural(len(t.Skipped), "unit"), note.List(len(t.Skipped), 5, func(k int) string {
			return fmt.Sprintf("%s (%s)", note.Quote(t.Skipped[k].Name), t.Skipped[k].Reason)
		}))
	}
	return t
}
