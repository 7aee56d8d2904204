package hypspace

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// drawGroup merges a few lists. Narrow spans give ties, and uneven values crowd some buckets.
func drawGroup(t *rapid.T, random *rand.Rand, span fixed) sortedLRs {
	const lists, longest = 3, 700
	var all []fixed
	lrs := make([]fixed, 0, lists*longest+window)
	for range 1 + random.IntN(lists) {
		more, shift := make([]fixed, random.IntN(longest)>>random.IntN(3)>>(8*random.IntN(2))), random.Int64N(span)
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
	return newSortedLRs(lrs, slices.Repeat([]uint32{7}, indexRoom(len(lrs))))
}

func TestTheIndexEqualsABinarySearch(t *testing.T) {
	testkit.Check(t, 500, func(t *rapid.T) {
		random := drawRandom(t)
		span := fixed(1) << random.IntN(criticalBits)
		group := drawGroup(t, random, span)
		for _, near := range append(slices.Clone(group.lrs), 0, random.Int64N(2*span)) {
			for limit := near - 1; limit <= near+1; limit++ {
				if want, _ := slices.BinarySearch(group.lrs, limit+1); group.atMost(limit) != want {
					t.Fatalf("%d of %v are at most %d, want %d", group.atMost(limit), group.lrs, limit, want)
				}
			}
		}
	})
}

func TestPairingEqualsCountingOneByOne(t *testing.T) {
	testkit.Check(t, 1000, func(t *rapid.T) {
		random := drawRandom(t)
		span := fixed(1) << random.IntN(criticalBits-1)
		a, b := drawGroup(t, random, span), drawGroup(t, random, span)
		p, want := pairing{a: &a, b: &b, limit: random.Int64N(3*span) - 1}, uint64(0)
		for _, x := range a.lrs {
			for _, y := range b.lrs {
				if x+y <= p.limit {
					want++
				}
			}
		}
		for from, slab := 0, 1+random.IntN(2000); from < len(b.lrs); from += slab {
			p.count(from, min(from+slab, len(b.lrs)))
		}
		if p.pairs != want {
			t.Fatalf("%d pairs of %v and %v within %d, want %d", p.pairs, a.lrs, b.lrs, p.limit, want)
		}
	})
}
