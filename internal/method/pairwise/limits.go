package pairwise

import (
	"fmt"
	"math"

	"github.com/rankspan/rankspan/pkg/lr"
)

// Limits on a simulation.
const (
	maxDraws   = 100_000_000
	maxTail    = 1_000_000       // alpha × draws, which sets the memory
	maxNormals = 100_000_000_000 // units × draws, which sets the time
)

// Check says why the options cannot serve this sample, if they cannot. It takes
// linear time.
func Check(s *lr.Sample, o Options) error {
	if !(o.Alpha > 0 && o.Alpha < 1) {
		return fmt.Errorf("alpha must be between 0 and 1, exclusive; got %v", o.Alpha)
	}
	if !censusOf(s).simulated(o.Stepdown) {
		return nil
	}
	least := leastDraws(o.Alpha)
	most := math.Floor(min(maxDraws, maxTail/o.Alpha, maxNormals/float64(s.Len())))
	switch draws := float64(o.Draws); {
	case least > most:
		return fmt.Errorf("alpha %v is too small to simulate: its critical value needs at least %.3g draws, "+
			"and the limit for %d units is %.0f", o.Alpha, least, s.Len(), most)
	case draws < least:
		return fmt.Errorf("too few draws: the critical value at alpha %v needs at least %.0f; got %d", o.Alpha, least, o.Draws)
	case draws > most:
		return fmt.Errorf("too many draws: the limit for %d units at alpha %v is %.0f; got %d", s.Len(), o.Alpha, most, o.Draws)
	}
	return nil
}

// testRank is the k for which the k-th largest simulated maximum is the critical
// value. The data's own maximum is one of draws+1 exchangeable ones, so it beats
// that value with probability k/(draws+1), which is at most alpha.
func testRank(alpha float64, draws int) int {
	return min(int(alpha*float64(draws+1)), draws)
}

// leastDraws is the fewest draws with a testRank of 1. It is never below two,
// which the simulation error needs.
func leastDraws(alpha float64) float64 {
	total := math.Floor(1 / alpha)
	if alpha*total < 1 {
		total++
	}
	return max(total-1, 2)
}

// census is what decides how a sample's critical value is found.
type census struct {
	slots int  // see table
	equal bool // all se are the same
}

func censusOf(s *lr.Sample) census {
	known, equal := 0, true
	for k := range s.Len() {
		if s.SE(k) == 0 {
			known++
		}
		equal = equal && s.SE(k) == s.SE(0)
	}
	return census{s.Len() - known + min(known, 1), equal}
}

// integrated reports whether Tukey's maximum is a normal range over √2. With two
// slots it is |Z| whatever the se.
func (c census) integrated() bool { return c.equal || c.slots <= 2 }

// simulated reports whether the method needs draws. With two slots a second step
// has nothing left that it could reject.
func (c census) simulated(stepdown bool) bool {
	return !c.integrated() || stepdown && c.slots > 2
}
