// Package tier sums up who beats whom, as tiers or as letters.
//
// A unit beats another when a method has shown that it ranks before it. Tier 1 is
// the units that no other beats; take them away, and tier 2 is those that no other
// beats then, and so on. So no unit beats another of its tier, and each is beaten by
// some unit of the tier before. Two units share a letter exactly when neither beats
// the other.
//
// Units are numbered by place: in an order in which none beats an earlier one, such
// as that of their estimates.
package tier

import (
	"slices"
	"sort"
)

// Beats reports whether the unit at place i beats the one at place j. It is asked only for i < j.
type Beats func(i, j int) bool

// Peel returns the tier of each of n places, from 1. It may ask about every pair.
func Peel(n int, beats Beats) []int32 {
	of := make([]int32, n)
	var tiers [][]int
	for j := range n {
		// A unit's tier follows the last one that beats it.
		t := len(tiers)
		for t > 0 && !slices.ContainsFunc(tiers[t-1], func(i int) bool { return beats(i, j) }) {
			t--
		}
		if t == len(tiers) {
			tiers = append(tiers, nil)
		}
		tiers[t], of[j] = append(tiers[t], j), int32(t+1)
	}
	return of
}

// Reach describes a transitive relation in which, of all the units that might beat
// unit j, the one with the largest At(i, Keys[j]) does if any does. As the key grows,
// the reaches of two units cross at most once.
//
// Where i beats j by y_i - y_j > c sqrt(se_i² + se_j²), the key is the se and the reach
// is y_i - c sqrt(se_i² + key²).
type Reach struct {
	Keys []float64 // by place
	At   func(i int, key float64) float64
}

// PeelByReach is Peel in about n log² n steps.
func PeelByReach(beats Beats, reach Reach) []int32 {
	e := envelopes{at: reach.At, keys: slices.Compact(slices.Sorted(slices.Values(reach.Keys)))}
	of := make([]int32, len(reach.Keys))
	var tiers []*node
	for j, key := range reach.Keys {
		// By transitivity, the tiers that beat a unit come before all that do not.
		t := sort.Search(len(tiers), func(t int) bool {
			return !e.some(tiers[t], key, func(i int) bool { return beats(i, j) })
		})
		if t == len(tiers) {
			tiers = append(tiers, &node{place: j})
		} else {
			e.add(tiers[t], j)
		}
		of[j] = int32(t + 1)
	}
	return of
}
