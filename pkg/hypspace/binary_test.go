package hypspace

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func TestBinaryEqualsCodeByCodeOnAnyRange(t *testing.T) {
	testkit.Check(t, 1500, func(t *rapid.T) {
		s, q := drawSample(t, 1, 13)
		random := drawRandom(t)
		b := must(newBinary(context.Background(), s, q, 1<<random.IntN(s.Len()+1)-1, 1+s.Len()%3))
		shard := randomShard(random, Codes(s.Len()))
		requireCodeByCode(t, b, newPlainSpace(s, q), shard)
	})
}

func TestBinaryEqualsCodeByCodeWithAllSixtyFourBits(t *testing.T) {
	testkit.Check(t, 100, func(t *rapid.T) {
		s, q := drawSample(t, 60, MaxCodeUnits)
		random := drawRandom(t)
		// Codes with many cuts are the likeliest to be unrejected.
		end := Codes(s.Len()) - random.Uint64N(Codes(s.Len()))&random.Uint64()&random.Uint64()
		shard := Shard{Start: end - min(end, random.Uint64N(2000)), End: end}
		requireCodeByCode(t, must(newBinary(context.Background(), s, q, 100, 2)), newPlainSpace(s, q), shard)
	})
}

func requireCodeByCode(t *rapid.T, b *Binary, plain plainSpace, shard Shard) {
	got, count, err := b.Scan(context.Background(), shard)
	want, wantCount := plain.scan(shard, func(index uint64) uint64 { return index })
	if err != nil || got.End != shard.End || count != wantCount {
		t.Fatalf("%+v: end %d, count %+v, error %v; want count %+v", shard, got.End, count, err, wantCount)
	}
	requireBounds(t, got.Bounds, want)
}

func TestAYieldCountsExactlyTheFinishedCodes(t *testing.T) {
	s, q := prepare(testkit.Uniform(30, 14, 1), 0.05)
	b := must(newBinary(context.Background(), s, q, 64, 1))
	for start := uint64(0); start < Codes(30); {
		found, count, _ := b.Scan(t.Context(), Shard{Start: start, End: Codes(30), Yield: func() bool { return true }})
		again, want, _ := b.Scan(t.Context(), Shard{Start: start, End: found.End})
		if count != want || count.Decided != found.End-start {
			t.Fatalf("[%d, %d) counts %+v when it yields and %+v alone", start, found.End, count, want)
		}
		requireBounds(t, found.Bounds, again.Bounds)
		start = found.End
	}
}
