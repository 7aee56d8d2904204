package decide

import (
	"math"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
)

// Limits beyond those of each kind.
const (
	maxTested = 400_000_000 // units asked about × units, where every such pair is tested

	maxDraws       = 1_000_000
	maxTail        = 100_000 // alpha × draws, which sets the size of the records
	maxNormals     = 1e11    // units × draws, which sets the time for independent units
	maxDenseWork   = 1e12    // units² × draws, which sets it for dependent ones
	maxHeldNormals = 1e8     // units × draws of a marginal question, held at 5 bytes each
)

func (p *Problem) check() error {
	o, n := p.options, float64(p.n)
	switch {
	case o.Procedure != data.Holm && o.Procedure != data.Tukey && o.Procedure != data.Stepdown:
		return fault.Invalidf("unknown procedure %q: choose holm, tukey or stepdown", o.Procedure)
	case !(o.Alpha >= 1e-100 && o.Alpha < 1):
		return fault.Invalidf("alpha must be at least 1e-100 and below 1; got %v", o.Alpha)
	}
	asked := float64(len(p.asked.members))
	if quick := p.Evidence.Kind == data.Counts || !o.Marginal && p.banded(&p.asked); !quick && asked*n > maxTested {
		return fault.Invalidf("too many units to ask about apart from the rest: the limit among %d units is %.0f, and there are %.0f. "+
			"Name fewer with --only, or ask for the joint intervals of all", p.n, math.Floor(maxTested/n), asked)
	}
	if !p.Simulated() {
		return nil
	}
	most := min(maxDraws, maxTail/o.Alpha, maxNormals/n)
	if p.Evidence.Kind.HoldsPairs() {
		most = min(most, maxDenseWork/(n*n))
	}
	if o.Marginal {
		most = min(most, maxHeldNormals/n)
	}
	switch most = math.Floor(most); {
	case o.Alpha*(most+1) < 1:
		return fault.Invalidf("alpha %v is too small to simulate in the %.0f draws that %d units allow. Method holm needs no draws", o.Alpha, most, p.n)
	case o.Draws < 2 || o.rank() < 1:
		return fault.Invalidf("too few draws: the critical value at alpha %v needs at least %.0f; got %d", o.Alpha, max(math.Ceil(1/o.Alpha)-1, 2), o.Draws)
	case float64(o.Draws) > most:
		return fault.Invalidf("too many draws: the limit for this question about %d units is %.0f; got %d. Lower --draws, or use method holm, which needs none",
			p.n, most, o.Draws)
	}
	return nil
}
