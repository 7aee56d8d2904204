package view

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/base/fault"
)

// SameName compares names without the space around them.
func SameName(a, b string) bool { return strings.TrimSpace(a) == strings.TrimSpace(b) }

// NoSuchUnit is the error for a name that is not among names. It offers a few that contain it, whatever the case.
func NoSuchUnit(names []string, name string) error {
	const most = 3
	var near []string
	part := strings.ToLower(strings.TrimSpace(name))
	for _, other := range names {
		if len(near) < most && strings.Contains(strings.ToLower(other), part) && !slices.Contains(near, strconv.Quote(other)) {
			near = append(near, strconv.Quote(other))
		}
	}
	if len(near) == 0 {
		return fault.Invalidf("no unit is named %q", name)
	}
	return fault.Invalidf("no unit is named %q; did you mean %s?", name, strings.Join(near, " or "))
}
