package hypspace

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/method/ordered"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// unbracketed leaves every block to the search, and gives it few lines.
func unbracketed(s *lr.Sample, q lr.Critical, tangents int) *Blocks {
	return must(newBlocks(context.Background(), s, q, merge.Points(s.Len()), merge.All(s.Len()), tangents))
}

// partOf is the part of the block's sub-partitions that a code lies in.
func partOf(code uint64, n, start, end int) (part uint) {
	for k := range nearBits {
		if after := start - 2 - k; after >= 0 {
			part |= uint(code>>after&1) << k
		}
		if after := end + k; after < n-1 {
			part |= uint(code>>after&1) << (nearBits + k)
		}
	}
	return part
}

func TestSearchFindsAHypothesisIffItsPartsHoldOne(t *testing.T) {
	testkit.Check(t, 1500, func(t *rapid.T) {
		s, q := drawSample(t, 2, 13)
		n, random, plain := s.Len(), drawRandom(t), newPlainSpace(s, q)
		start := random.IntN(n - 1)
		end := start + 2 + random.IntN(min(n-start-1, 4))
		var holds [parts]bool
		for code := range Codes(n) {
			if slices.Contains(plain.unrejectedBlocks(code), [2]int{start, end}) {
				holds[partOf(code, n, start, end)] = true
			}
		}
		b := unbracketed(s, q, 1+random.IntN(4))
		first, want := uint64(n*start+n-end)*256, merge.Points(n)
		if slices.Contains(holds[:], true) {
			want.AddBlock(start, end)
		}
		requireBounds(t, must(b.Scan(context.Background(), Shard{Start: first, End: first + 256})).Bounds, want)

		c := b.candidate(start, end)
		free := random.IntN(partBits + 1)
		for part := uint(0); part < parts; part += 1 << free {
			found := slices.ContainsFunc(c.doubtfulLevels(), func(levels levelRange) bool {
				return c.search(context.Background(), levels, part, free)
			})
			if want := slices.Contains(holds[part:part+1<<free], true); found != want {
				t.Fatalf("block [%d, %d), 2^%d parts from %08b: found %t, want %t", start, end, free, part, found, want)
			}
		}
	})
}

func TestBlocksNeedNoBracket(t *testing.T) {
	testkit.Check(t, 600, func(t *rapid.T) {
		s, q := drawSample(t, 1, 90)
		random := drawRandom(t)
		b := unbracketed(s, q, 1+random.IntN(3))
		var got merge.Bounds
		for start, size := uint64(0), BlockChecks(s.Len()); start < size; {
			shard := Shard{Start: start, End: min(start+1+random.Uint64N(uint64(s.Len())*parts), size), Known: got}
			got.Widen(must(b.Scan(context.Background(), shard)).Bounds)
			start = shard.End
		}
		requireBounds(t, got, must(ordered.Cubic(context.Background(), s, q)))
	})
}
