// Package hypothesis tests one hypothesis about the order of some units, such
// as a < b = c, by the likelihood ratio.
package hypothesis

import (
	"errors"
	"fmt"
)

// MaxUnits is the most units that one hypothesis may name.
const MaxUnits = 20_000

// Hypothesis says that the units within each block have equal means, and that
// the blocks' means ascend. Units are rows of a table, from 0. It leaves the
// other rows free.
type Hypothesis struct {
	Blocks [][]int
}

// Units is the number of units named.
func (h *Hypothesis) Units() int {
	units := 0
	for _, block := range h.Blocks {
		units += len(block)
	}
	return units
}

// Validate returns an error unless h relates two or more different rows of a
// table with these names.
func (h *Hypothesis) Validate(names []string) error {
	if units := h.Units(); units < 2 || units > MaxUnits {
		return fmt.Errorf("a hypothesis relates 2 to %d units, as in a<b=c; this one names %d", MaxUnits, units)
	}
	seen := make([]bool, len(names))
	for _, block := range h.Blocks {
		if len(block) == 0 {
			return errors.New("the hypothesis has an empty block")
		}
		for _, row := range block {
			if row < 0 || row >= len(names) {
				return fmt.Errorf("the hypothesis names row %d of a table with %d", row+1, len(names))
			}
			if seen[row] {
				return fmt.Errorf("the hypothesis names %q twice", names[row])
			}
			seen[row] = true
		}
	}
	return nil
}
