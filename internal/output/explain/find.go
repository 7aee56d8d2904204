package explain

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
)

// find returns the row of the only unit with this name.
func find(t job.Table, name string) (int, error) {
	if row := slices.Index(t.Names, name); row >= 0 {
		if slices.Contains(t.Names[row+1:], name) {
			return 0, fault.Invalidf("more than one unit is named %q: rename the one to explain, or choose another column with --name", name)
		}
		return row, nil
	}
	for _, s := range t.Skipped {
		if s.Name == name {
			return 0, fault.Invalidf("unit %q, in row %d, was left out: %s", name, s.Row, text.Terminal(s.Reason))
		}
	}
	if near := resembling(t.Names, name); len(near) > 0 {
		return 0, fault.Invalidf("no unit is named %q; did you mean %s?", name, strings.Join(near, " or "))
	}
	return 0, fault.Invalidf("no unit is named %q", name)
}

// resembling quotes a few names that contain the given one, whatever the case.
func resembling(names []string, name string) []string {
	const most = 3
	var near []string
	part := strings.ToLower(strings.TrimSpace(name))
	for _, other := range names {
		if len(near) < most && strings.Contains(strings.ToLower(other), part) {
			near = append(near, strconv.Quote(other))
		}
	}
	return near
}
