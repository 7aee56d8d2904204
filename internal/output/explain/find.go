package explain

import (
	"slices"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
)

// Find returns the row of the unit to explain. It refuses a request that gives that unit no interval.
func Find(spec job.Spec, t job.Table, name string) (int, error) {
	if len(t.Groups) > 0 {
		return 0, fault.Invalidf("explain takes one group: choose it with --where, in place of --by")
	}
	// Space around a name counts only where it tells two units apart.
	same := func(other string) bool { return other == name }
	if !slices.ContainsFunc(t.Names, same) {
		same = func(other string) bool { return view.SameName(other, name) }
	}
	switch row := slices.IndexFunc(t.Names, same); {
	case row < 0:
	case slices.ContainsFunc(t.Names[row+1:], same):
		return 0, fault.Invalidf("more than one unit is named %q: rename the one to explain, or choose another column with --name", name)
	case len(spec.Only) > 0 && !slices.Contains(spec.Only, t.Names[row]):
		return 0, fault.Invalidf("unit %q has no interval, since --only does not name it", name)
	default:
		return row, nil
	}
	for _, s := range t.Skipped {
		if same(s.Name) {
			return 0, fault.Invalidf("unit %q, in row %d, was left out: %s", name, s.Row, text.Terminal(s.Reason))
		}
	}
	return 0, view.NoSuchUnit(t.Names, name)
}
