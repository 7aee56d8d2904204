package decide

import (
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/method/data"
)

// step is a claim's statistic in one draw, and in the data. A step-down at critical
// value c has left the claims observed at or below c, so a draw matters only through
// the steps that no other passes with a lower observed value. Those are its staircase.
type step struct {
	// Simulated is negated in the first step of each draw, which is its largest.
	Simulated float32
	Observed  float32 // 0 for a claim that is never decided
}

// staircases is those of many draws, one after another. A draw with nothing above the floor has none.
type staircases []step

// maxima is each draw's largest statistic among the claims observed at or below c, descending.
func (s staircases) maxima(c float32) []float32 {
	var all []float32
	found := false
	for _, step := range s {
		found = found && step.Simulated > 0
		if !found && step.Observed <= c {
			all, found = append(all, max(step.Simulated, -step.Simulated)), true
		}
	}
	slices.Sort(all)
	slices.Reverse(all)
	return all
}

// largest is the rank-th of the maxima, from 1, or the floor if there are fewer.
func largest(maxima []float32, rank int, floor float32) float32 {
	if rank > len(maxima) {
		return floor
	}
	return max(maxima[rank-1], floor)
}

// rank is the k for which the k-th largest simulated maximum is the critical value. The data's
// own is one of draws+1 exchangeable ones, so it beats that with a chance of at most alpha.
func (o Options) rank() int { return min(int(o.Alpha*float64(o.Draws+1)), o.Draws) }

// rank allows for a whole covariance that is estimated on df degrees of freedom. Its chance
// correlations make the statistics look more alike than they are, which multiplies the
// errors by about 1 + 1.3 ln²(n) / df in scripts/coverage. So alpha is divided by that.
func (p *Problem) rank() int {
	o, e := p.options, &p.Evidence
	df := e.DF
	if e.Kind == data.Matches && e.Clusters > 1 {
		df = float64(e.Clusters)/(1+e.Imbalance) - 1
	} else if e.Kind != data.Paired {
		return o.rank()
	}
	log := math.Log(float64(p.n))
	o.Alpha /= 1 + 1.3*log*log/max(df, 1)
	return max(o.rank(), 1)
}

// pilotDraws is how many of the first draws are searched beforehand, to raise the floor.
const pilotDraws = 256

func (o Options) pilot() int {
	if o.Draws < 4*pilotDraws {
		return 0
	}
	return pilotDraws
}

// lowestFloor is the critical value of a single claim, which no family's is below.
func (p *Problem) lowestFloor() float32 { return float32(quantile(p.options.Alpha, p.drawnDF())) }

// raisedFloor reads a floor from the pilot's claims that are never decided. It lies six
// standard deviations of rank below their quantile, so the last step all but never
// reaches it, and one that did would stop there, on the safe side.
func (o Options) raisedFloor(pilot staircases, floor float32) float32 {
	expected := float64(o.Alpha * pilotDraws)
	return largest(pilot.maxima(floor), int(expected+float64(6*math.Sqrt(expected)))+6, floor)
}

// descend steps down through the staircases of all draws. Tukey's hold only claims that count as never decided.
func (p *Problem) descend(s staircases, floor float32) Threshold {
	rank, draws := p.rank(), p.options.Draws
	critical := float32(math.Inf(1))
	var maxima []float32
	for {
		maxima = s.maxima(critical)
		next := largest(maxima, rank, floor)
		if next >= critical {
			break
		}
		critical = next
	}
	// The spacing of the maxima around the value turns its error in ranks into one in value.
	rankError := math.Sqrt(float64(rank) * (1 - float64(rank)/float64(draws+1)))
	reach := int(2*rankError) + 1
	first, last := max(rank-reach, 1), min(rank+reach, draws)
	spacing := float64(largest(maxima, first, floor)-largest(maxima, last, floor)) / float64(last-first)
	return p.fromDrawn(float64(critical), float64(spacing*rankError))
}

// fromDrawn is the threshold of a critical value on the scale of the draws.
func (t *tests) fromDrawn(critical, stdError float64) Threshold {
	if t.direct() {
		return Threshold{critical, stdError, levelOf(critical, t.drawnDF())}
	}
	threshold := t.at(levelOf(critical, 0))
	threshold.StdError = t.at(levelOf(critical+stdError, 0)).Critical - threshold.Critical
	return threshold
}
