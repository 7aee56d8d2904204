package hypspace

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func TestBinaryEqualsCodeByCodeOnAnyRange(t *testing.T) {
	testkit.Check(t, 1500, func(t *rapid.T) {
		s, q := drawSample(t, 1, 13)
		random := drawRandom(t)
		b := must(newBinary(context.Background(), s, q, 1<<random.IntN(s.Len()+1)-1, 1<<random.IntN(8), 1+s.Len()%3))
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
		requireCodeByCode(t, must(newBinary(context.Background(), s, q, 100, 16, 2)), newPlainSpace(s, q), shard)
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
	b := must(newBinary(context.Background(), s, q, 64, 512, 1))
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

func TestACancelledBatchCountsNothing(t *testing.T) {
	s, q := prepare(testkit.Uniform(26, 14, 1), 0.05)
	b := must(newBinary(context.Background(), s, q, 256, 4096, 1))
	for polls := range 120 {
		found, count, _ := b.Scan(&endingContext{t.Context(), polls}, Shard{Start: 5, End: Codes(26)})
		again, want, _ := b.Scan(t.Context(), Shard{Start: 5, End: found.End})
		if count != want || count.Decided != found.End-5 || !found.Bounds.Contains(again.Bounds) {
			t.Fatalf("after %d polls, [5, %d) counts %+v, and %+v alone", polls, found.End, count, want)
		}
	}
}

// Large groups take the paths that small ones do not: several slabs, segments and stretches.
func TestTheSizeOfTheTablesChangesNoCount(t *testing.T) {
	even := testkit.Table{SEs: slices.Repeat([]float64{1}, 36)}
	for k := range even.SEs {
		even.Estimates = append(even.Estimates, 0.7*float64(k))
	}
	for _, table := range []testkit.Table{testkit.Uniform(36, 14, 1), even} {
		s, q := prepare(table, 0.05)
		shard := Shard{Start: 12345, End: Codes(36) - 6789}
		_, want, _ := must(newBinary(t.Context(), s, q, 1<<19, 1<<20, 2)).Scan(t.Context(), shard)
		_, got, _ := must(newBinary(t.Context(), s, q, 1<<14, 3000, 9)).Scan(t.Context(), shard)
		if got != want || want.Unrejected == 0 || want.Unrejected == want.Decided {
			t.Errorf("%+v with small tables, and %+v with large ones", got, want)
		}
	}
}

// BenchmarkBinary scans seeded shards of hard tables, and projects the time of the whole job.
func BenchmarkBinary(b *testing.B) {
	for _, n := range []int{56, 60} {
		b.Run(fmt.Sprintf("hard-%d", n), func(b *testing.B) {
			const size = 1 << 44
			random := rand.New(rand.NewPCG(1, 2))
			var table testkit.Table
			for range n {
				table.Estimates = append(table.Estimates, 20*random.Float64())
				table.SEs = append(table.SEs, 0.5*math.Pow(3, random.Float64()))
			}
			s, q := prepare(table, 0.05)
			codes := must(NewBinary(b.Context(), s, q, 2))
			for b.Loop() {
				start := random.Uint64N(Codes(n) - size)
				if _, _, err := codes.Scan(b.Context(), Shard{Start: start, End: start + size}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)*float64(Codes(n)/size), "s/job")
			b.ReportMetric(codes.Work()*10e-9, "s/forecast")
		})
	}
}
