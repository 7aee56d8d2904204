package hypspace

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func TestTallyEqualsCountingOneByOne(t *testing.T) {
	testkit.Check(t, 500, func(t *rapid.T) {
		random := drawRandom(t)
		// Narrow spans give ties, and uneven values crowd some buckets.
		span := fixed(1) << random.IntN(criticalBits)
		var lrs, all []fixed
		for range 1 + random.IntN(3) {
			more, shift := make([]fixed, random.IntN(60)), random.Int64N(span<<random.IntN(2))
			for k := range more {
				more[k] = random.Int64N(span) >> random.IntN(8)
				all = append(all, more[k]+shift)
			}
			slices.Sort(more)
			lrs = mergeShifted(lrs, more, shift)
		}
		if slices.Sort(all); !slices.Equal(lrs, all) {
			t.Fatalf("merged to %v, want %v", lrs, all)
		}

		group, got, want := newSortedLRs(lrs), tally{}, uint64(0)
		for _, near := range append(all, 0) {
			for limit := near - 1; limit <= near+1; limit++ {
				got.add(&group, limit)
				for _, lr := range all {
					if lr <= limit {
						want++
					}
				}
			}
		}
		if got.total() != want {
			t.Fatalf("tallied %d in %v, want %d", got.total(), all, want)
		}
	})
}
