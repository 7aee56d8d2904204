package hypspace

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/ordered"
	"github.com/rankspan/rankspan/internal/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func prepare(table testkit.Table, alpha float64) (*lr.Sample, lr.Critical) {
	return must(lr.NewSample(table.Estimates, table.SEs)), must(lr.NewCritical(alpha, len(table.SEs)))
}

func drawSample(t *rapid.T, minN, maxN int) (*lr.Sample, lr.Critical) {
	return prepare(testkit.Tables(minN, maxN).Draw(t, "table"), testkit.Alphas().Draw(t, "alpha"))
}

// drawRandom gives evenly spread numbers, where rapid favours small ones.
func drawRandom(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
}

func randomShard(random *rand.Rand, size uint64) Shard {
	a, b := random.Uint64N(size+1), random.Uint64N(size+1)
	return Shard{Start: min(a, b), End: max(a, b)}
}

func requireBounds(t rapid.TB, got, want merge.Bounds) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("bounds %v, want %v", got, want)
	}
}

// plainSpace tests single codes, with LRs of its own.
type plainSpace struct {
	q   lr.Critical
	lrs [][]float64
}

func newPlainSpace(s *lr.Sample, q lr.Critical) plainSpace {
	p := plainSpace{q, make([][]float64, s.Len())}
	for start := range p.lrs {
		p.lrs[start] = make([]float64, s.Len()+1)
		for end := start + 1; end <= s.Len(); end++ {
			p.lrs[start][end] = testkit.BlockLR(s, start, end)
		}
	}
	return p
}

// unrejectedBlocks returns the blocks of a code, or none if it is rejected.
func (p plainSpace) unrejectedBlocks(code uint64) (blocks [][2]int) {
	n, total := len(p.q), 0.0
	for rest, start := code|1<<(n-1), 0; rest != 0; rest &= rest - 1 {
		end := bits.TrailingZeros64(rest) + 1
		blocks = append(blocks, [2]int{start, end})
		total += p.lrs[start][end]
		start = end
	}
	if total > p.q[n-len(blocks)] {
		return nil
	}
	return blocks
}

// scan tests the codes of a shard one by one.
func (p plainSpace) scan(s Shard, code func(index uint64) uint64) (merge.Bounds, Count) {
	bounds, count := merge.Points(len(p.q)), Count{}
	for index := s.Start; index < s.End; index++ {
		blocks := p.unrejectedBlocks(code(index))
		for _, block := range blocks {
			bounds.AddBlock(block[0], block[1])
		}
		count.Decided++
		count.Unrejected += uint64(min(len(blocks), 1))
	}
	return bounds, count
}

func TestBinaryEqualsCodeByCodeOnAnyRange(t *testing.T) {
	testkit.Check(t, 1500, func(t *rapid.T) {
		s, q := drawSample(t, 1, 13)
		random := drawRandom(t)
		b := must(newBinary(s, q, 1<<random.IntN(s.Len()+1)-1))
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
		requireCodeByCode(t, must(newBinary(s, q, 100)), newPlainSpace(s, q), shard)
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

// levelCode unranks an index of Levels greedily, largest cut first.
func levelCode(n int, index uint64) (code uint64) {
	choose := func(from, k int) uint64 {
		if k > from {
			return 0
		}
		return uint64(combin.Binomial(from, k))
	}
	cuts := 0
	for ; index >= choose(n-1, cuts); cuts++ {
		index -= choose(n-1, cuts)
	}
	for place := n - 2; cuts > 0; place-- {
		if below := choose(place, cuts); below <= index {
			code, index, cuts = code|1<<place, index-below, cuts-1
		}
	}
	return code
}

func TestLevelsFollowTheCombinatorialNumberSystem(t *testing.T) {
	testkit.Check(t, 1500, func(t *rapid.T) {
		s, q := drawSample(t, 1, 11)
		l := must(NewLevels(s, q))
		l.floor = 0 // the first stopping rule leans on other shards
		shard := randomShard(drawRandom(t), Codes(s.Len()))
		want, _ := newPlainSpace(s, q).scan(shard, func(index uint64) uint64 { return levelCode(s.Len(), index) })
		requireBounds(t, must(l.Scan(context.Background(), shard)).Bounds, want)
	})
}

func TestLevelsStoppingRules(t *testing.T) {
	// Any three neighbours may be equal, or any two pairs, but no four.
	table := testkit.Table{Estimates: []float64{0, 1.5, 3, 4.5, 6, 7.5}, SEs: slices.Repeat([]float64{1}, 6)}
	s, q := prepare(table, 0.05)
	l := must(NewLevels(s, q))
	const afterLevelTwo = 1 + 5 + 10 + 10
	later := Shard{Start: afterLevelTwo, End: Codes(6)}
	if l.floor != 2 {
		t.Fatalf("the first level that is unrejected as a whole has %d equalities, want 2", l.floor)
	}
	requireBounds(t, must(l.Scan(t.Context(), later)).Bounds, merge.Points(6))

	// A cancelled scan stops at the first level that takes any work.
	l.floor = 0
	later.Known = must(l.Scan(t.Context(), Shard{End: afterLevelTwo})).Bounds
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if got := must(l.Scan(cancelled, later)); got.End != later.End {
		t.Errorf("with the bounds known, the later levels still took work: stopped at %d", got.End)
	}
	later.Known = merge.Bounds{}
	if got := must(l.Scan(cancelled, later)); got.End != later.Start {
		t.Errorf("with no bounds known, a cancelled scan reached %d", got.End)
	}
}

// unbracketed leaves every block to the search, and gives it few lines.
func unbracketed(s *lr.Sample, q lr.Critical, tangents int) *Blocks {
	return newBlocks(s, q, merge.Points(s.Len()), merge.All(s.Len()), tangents)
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
		c := unbracketed(s, q, 1+random.IntN(4)).candidate(start, end)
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

// scanner is a numbering of a sample's hypotheses, with the count left out.
type scanner struct {
	name string
	size uint64
	scan func(context.Context, Shard) (Result, error)
	want merge.Bounds
}

// scanners gives each numbering enough work that it polls several times.
func scanners() []scanner {
	s, q := prepare(testkit.Uniform(30, 14, 1), 0.05)
	long, longQ := prepare(testkit.Uniform(120, 60, 1), 0.05)
	want, codes := must(ordered.Cubic(context.Background(), s, q)), must(newBinary(s, q, 64))
	return []scanner{
		{"binary", Codes(30), func(ctx context.Context, shard Shard) (Result, error) {
			found, _, err := codes.Scan(ctx, shard)
			return found, err
		}, want},
		{"levels", Codes(30), must(NewLevels(s, q)).Scan, want},
		{"blocks", BlockChecks(120), unbracketed(long, longQ, 1).Scan, must(ordered.Cubic(context.Background(), long, longQ))},
	}
}

// endingContext ends once it has been asked so many times.
type endingContext struct {
	context.Context
	polls int
}

func (c *endingContext) Err() error {
	if c.polls--; c.polls < 0 {
		return context.Canceled
	}
	return nil
}

func TestInterruptedScansResumeWhereTheyStopped(t *testing.T) {
	for _, numbering := range scanners() {
		for _, cause := range []string{"yield", "context"} {
			t.Run(numbering.name+"/"+cause, func(t *testing.T) {
				var got merge.Bounds
				stops := -1
				for start := uint64(0); start < numbering.size; stops++ {
					ctx, shard := t.Context(), Shard{Start: start, End: numbering.size}
					if cause == "yield" {
						shard.Yield = func() bool { return true }
					} else {
						ctx = &endingContext{ctx, stops + 1}
					}
					found := must(numbering.scan(ctx, shard))
					if found.End < start || found.End == start && cause == "yield" {
						t.Fatalf("a scan from %d ended at %d", start, found.End)
					}
					got.Widen(found.Bounds)
					start = found.End
				}
				if stops == 0 {
					t.Error("it never stopped")
				}
				requireBounds(t, got, numbering.want)
			})
		}
	}
}

func TestAYieldCountsExactlyTheFinishedCodes(t *testing.T) {
	s, q := prepare(testkit.Uniform(30, 14, 1), 0.05)
	b := must(newBinary(s, q, 64))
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

func TestMalformedRequestsFail(t *testing.T) {
	for _, numbering := range scanners() {
		for _, shard := range []Shard{{Start: 2, End: 1}, {End: numbering.size + 1}, {End: 1, Known: merge.Points(4)}} {
			if _, err := numbering.scan(t.Context(), shard); err == nil {
				t.Errorf("%s scans %+v", numbering.name, shard)
			}
		}
	}
	s, q := prepare(testkit.Uniform(5, 5, 1), 0.05)
	long, longQ := prepare(testkit.Uniform(MaxCodeUnits+1, 5, 1), 0.05)
	huge, hugeQ := prepare(testkit.Uniform(MaxBlockUnits+1, 5, 1), 0.05)
	for name, err := range map[string]error{
		"binary, too many units":          failure(NewBinary(long, longQ)),
		"levels, too many units":          failure(NewLevels(long, longQ)),
		"blocks, too many units":          failure(NewBlocks(huge, hugeQ)),
		"binary, too few critical values": failure(NewBinary(s, q[:4])),
		"levels, too few critical values": failure(NewLevels(s, q[:4])),
		"blocks, too few critical values": failure(NewBlocks(s, q[:4])),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func failure[T any](_ T, err error) error { return err }
