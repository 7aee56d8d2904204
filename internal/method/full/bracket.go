package full

import (
	"math"
	"slices"
)

// firstStride is the least factor by which a reward moves while all its fits fall on
// one side. It is squared at each move.
const firstStride = 1.1

// bracket holds a node's fits on either side of having no excess. The reward at which
// the one gives way to the other yields the node's best bound. Rank 0 means no fit yet.
type bracket struct {
	under, over fit
	stride      float64
}

func (b *bracket) reset() { b.under.rank, b.over.rank, b.stride = 0, 0, firstStride }

// add takes a fit, and reports whether a closed bracket failed to narrow.
func (b *bracket) add(f *fit) (stalled bool) {
	if b.under.rank > 0 && b.over.rank > 0 && (f.rank <= b.under.rank || f.rank >= b.over.rank) {
		return true
	}
	kept := &b.over
	if f.excess <= f.margin {
		kept = &b.under
	}
	members := append(kept.members[:0], f.members...)
	*kept = *f
	kept.members = members
	return false
}

// at returns the fit under if it reaches the rank, or else the mixture of the two fits
// that does. No reward can rule out the rank unless that has an excess.
func (b *bracket) at(rank int) (f fit, ok bool) {
	under, over := &b.under, &b.over
	if under.rank >= rank {
		return *under, true
	}
	if under.rank == 0 || over.rank == 0 {
		return fit{}, false
	}
	share := float64(rank-under.rank) / float64(over.rank-under.rank)
	mix := func(a, b float64) float64 { return (1-share)*a + share*b }
	return fit{
		excess:    mix(under.excess, over.excess),
		slack:     mix(under.slack, over.slack),
		shortfall: mix(under.shortfall, over.shortfall),
		margin:    mix(under.margin, over.margin),
	}, true
}

// longestStep is the most that one fit's word raises a reward by.
const longestStep = 4

// step is the factor on the reward that would leave the fit no excess. Among evenly
// spread units, the pulls cost in proportion to the reward to the power 3/2.
func (f *fit) step(reward float64) float64 {
	ratio := max(1-f.excess/max(f.pulls, reward), 0)
	return min(math.Cbrt(ratio*ratio), longestStep)
}

// nextReward aims at a fit with no excess.
func (b *bracket) nextReward(reward, price float64) float64 {
	under, over, stride := &b.under, &b.over, b.stride
	b.stride *= stride
	switch {
	case under.rank > 0 && over.rank > 0:
		return max((over.excess-under.excess)/float64(over.rank-under.rank), 0)
	case under.rank > 0 && reward == 0:
		return price
	case under.rank > 0:
		return reward * max(under.step(reward), stride)
	case over.excess >= over.pulls:
		return 0
	}
	return reward * min(over.step(reward), 1/stride)
}

// disputed is the middle one of the units, from first on, that only the fit over pulls.
func (b *bracket) disputed(first int) int {
	var units []int32
	// Members ascend, but for the first, which both fits have.
	for _, k := range b.over.members[1:] {
		if _, both := slices.BinarySearch(b.under.members[1:], k); !both && int(k) >= first {
			units = append(units, k)
		}
	}
	return int(units[len(units)/2])
}
