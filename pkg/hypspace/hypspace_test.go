package hypspace

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/method/ordered"
	"github.com/rankspan/rankspan/internal/testing/testkit"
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
	want, codes := must(ordered.Cubic(context.Background(), s, q)), must(newBinary(context.Background(), s, q, 64, 512, 1))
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
		"falling critical values":         failure(NewLevels(s, lr.Critical{0, 3, 2, 4, 5})),
		"critical values from 1":          failure(NewLevels(s, lr.Critical{1, 2, 3, 4, 5})),
		"an infinite critical value":      failure(NewLevels(s, lr.Critical{0, 2, 3, 4, math.Inf(1)})),
		"binary, too many units":          failure(NewBinary(context.Background(), long, longQ, 1)),
		"levels, too many units":          failure(NewLevels(long, longQ)),
		"blocks, too many units":          failure(NewBlocks(context.Background(), huge, hugeQ)),
		"binary, too few critical values": failure(NewBinary(context.Background(), s, q[:4], 1)),
		"levels, too few critical values": failure(NewLevels(s, q[:4])),
		"blocks, too few critical values": failure(NewBlocks(context.Background(), s, q[:4])),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func failure[T any](_ T, err error) error { return err }
