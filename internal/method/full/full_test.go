package full

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/method/ordered"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

func prepare(t rapid.TB, table testkit.Table, alpha float64) (*lr.Sample, lr.Critical) {
	t.Helper()
	s, err := lr.NewSample(table.Estimates, table.SEs)
	if err != nil {
		t.Fatal(err)
	}
	q, err := lr.NewCritical(alpha, s.Len())
	if err != nil {
		t.Fatal(err)
	}
	return s, q
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newSolver(s *lr.Sample, q lr.Critical) *Solver { return must(New(context.Background(), s, q)) }

// reprice gives a solver a poorer majorant.
func reprice(s *Solver, factor float64) *Solver {
	ctx := context.Background()
	return must(s, s.adopt(ctx, must(s.majorantOf(ctx, factor*s.price))))
}

func draw(t *rapid.T, tables *rapid.Generator[testkit.Table]) (*lr.Sample, lr.Critical) {
	return prepare(t, tables.Draw(t, "table"), testkit.Alphas().Draw(t, "alpha"))
}

func seeded(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))
}

func settleAll(ctx context.Context, s *Solver) (inner, outer merge.Bounds) {
	search := s.NewSearch(merge.Bounds{}, merge.Bounds{})
	for end := 0; end < 2*s.n && search.Settle(ctx, end); {
		end++
	}
	return search.Bounds()
}

// solve settles every end, and fails unless the bounds meet.
func solve(t rapid.TB, s *Solver) merge.Bounds {
	t.Helper()
	inner, outer := settleAll(context.Background(), s)
	same(t, "inner and outer", inner, outer)
	return outer
}

func same(t rapid.TB, what string, got, want merge.Bounds) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s differ:\n%v\n%v", what, got, want)
	}
}

// wildTables have se that differ by up to 1e90, known values, and gaps on the scale of
// any of the se, so that clusters nest within clusters.
func wildTables(minN, maxN int) *rapid.Generator[testkit.Table] {
	return rapid.Custom(func(t *rapid.T) (table testkit.Table) {
		random := seeded(t)
		digits, scales := []float64{3, 6, 12, 30, 90}[random.IntN(5)], make([]float64, 2+random.IntN(3))
		for k := range scales {
			scales[k] = math.Pow(10, digits*(random.Float64()-0.5))
		}
		scale := func() float64 { return scales[random.IntN(len(scales))] }
		for k := range minN + random.IntN(maxN-minN+1) {
			se := scale() * (1 + float64(random.IntN(3))/2)
			estimate := 3 * random.NormFloat64() * []float64{se, se, scale(), 0}[random.IntN(4)]
			if k > 0 {
				estimate += table.Estimates[random.IntN(k)]
			}
			if random.IntN(8) == 0 {
				se = 0
			}
			table.Estimates, table.SEs = append(table.Estimates, estimate), append(table.SEs, se)
		}
		return table
	})
}

func anyTables(minN, maxN int) *rapid.Generator[testkit.Table] {
	return rapid.OneOf(testkit.Tables(minN, maxN), wildTables(minN, maxN))
}

func equalsBruteForce(tables *rapid.Generator[testkit.Table]) func(*rapid.T) {
	return func(t *rapid.T) {
		s, q := draw(t, tables)
		solver, want := newSolver(s, q), bruteForce(s, q)
		same(t, "the solver and brute force", solve(t, solver), want)
		if survey := must(Survey(context.Background(), s, q)); !survey.Contains(want) {
			t.Fatalf("the survey %v cuts into %v", survey, want)
		}
	}
}

func TestEqualsBruteForce(t *testing.T) {
	testkit.Check(t, 4000, equalsBruteForce(testkit.Tables(1, 9)))
	if !testing.Short() {
		testkit.Check(t, 800, equalsBruteForce(testkit.Tables(10, 11)))
	}
}

func TestEqualsBruteForceOnWildScales(t *testing.T) {
	testkit.Check(t, 4000, equalsBruteForce(wildTables(2, 9)))
}

// The se are scaled so that the LRs stay near q(1), however small or large that is.
func TestEqualsBruteForceAtExtremeAlphas(t *testing.T) {
	testkit.Check(t, 1500, func(t *rapid.T) {
		alpha := rapid.SampledFrom([]float64{1e-100, 1e-20, 0.2151, 0.216, 0.999, 1 - 1e-9, 1 - 0x1p-53}).Draw(t, "alpha")
		table := testkit.Tables(2, 8).Draw(t, "table")
		_, q := prepare(t, table, alpha)
		scale := math.Sqrt(rapid.SampledFrom(q[1:]).Draw(t, "critical")) * (0.3 + seeded(t).Float64())
		for k := range table.SEs {
			table.SEs[k] /= scale
		}
		s, q := prepare(t, table, alpha)
		same(t, "the solver and brute force", solve(t, newSolver(s, q)), bruteForce(s, q))
	})
}

func TestEqualsDynamicProgrammingForEqualSE(t *testing.T) {
	testkit.Check(t, 150, func(t *rapid.T) {
		table := testkit.Tables(12, 36).Draw(t, "table")
		table.SEs = slices.Repeat([]float64{1}, len(table.SEs))
		s, q := prepare(t, table, testkit.Alphas().Draw(t, "alpha"))
		got, want := solve(t, newSolver(s, q)).Upper, equalSE(slices.Sorted(slices.Values(table.Estimates)), q)
		if !slices.Equal(got, want) {
			t.Fatalf("upper ends %v, want %v", got, want)
		}
	})
}

func TestContainsTheOrderedAnswer(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		s, q := draw(t, testkit.Tables(1, 80))
		if got, runs := solve(t, newSolver(s, q)), must(ordered.Solve(context.Background(), s, q, 1)); !got.Contains(runs) {
			t.Fatalf("full %v, ordered %v", got, runs)
		}
	})
}

// A poor majorant sends the search down other paths, and through q itself at almost every end.
func TestThePriceChangesNoAnswer(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		s, q := draw(t, anyTables(12, 70))
		solver, other := newSolver(s, q), newSolver(s, q)
		reprice(other, rapid.SampledFrom([]float64{0.5, 0.9, 1.2, 2}).Draw(t, "factor"))
		same(t, "the answers at two prices", solve(t, other), solve(t, solver))
	})
}

func TestSweepEqualsTryingEveryOptOut(t *testing.T) {
	testkit.Check(t, 500, func(t *rapid.T) {
		s, q := draw(t, anyTables(2, 40))
		solver, random, n := newSolver(s, q), seeded(t), s.Len()
		f := newFlank(n, solver.price)
		f.reset(solver.lines[Upper], random.IntN(n))
		f.from, f.end = max(n-1-random.IntN(12), 0), n
		var sure, free []int
		for k := range n {
			switch f.optOut[k] = stays; {
			case k == f.absent:
			case k >= f.from && len(free) < 6 && s.SE(k) > 0 && random.IntN(3) > 0:
				f.optOut[k], free = solver.price*float64(1+random.IntN(8))/8, append(free, k)
			case k >= f.from && random.IntN(2) == 0:
				f.optOut[k] = 0
			default:
				sure = append(sure, k)
			}
		}
		want := math.Inf(1)
		for staying := range 1 << len(free) {
			units, earned := slices.Clone(sure), 0.0
			for bit, k := range free {
				if staying>>bit&1 == 1 {
					units, earned = append(units, k), earned+f.optOut[k]
				}
			}
			slices.Sort(units)
			want = min(want, bestClustering(s, units, solver.price)-earned)
		}
		f.extend(context.Background(), n)
		if got, _ := f.best(context.Background()); math.Abs(got.cost-want) > rounding(n, solver.intercept) {
			t.Fatalf("the sweep's cost is %v, want %v", got.cost, want)
		}
	})
}

func TestWitnessesPassAnIndependentCheck(t *testing.T) {
	testkit.Check(t, 150, func(t *rapid.T) {
		s, q := draw(t, anyTables(1, 40))
		solver := newSolver(s, q)
		bounds := solve(t, solver)
		for position := range s.Len() {
			for side, want := range [][]int32{Upper: bounds.Upper, Lower: bounds.Lower} {
				blocks, err := solver.Witness(context.Background(), Side(side), position)
				if err != nil {
					t.Fatal(err)
				}
				if got := ranksUnder(t, s, q, blocks, position)[side]; got != int(want[position]) {
					t.Fatalf("%v gives position %d the end %d, want %d", blocks, position, got, want[position])
				}
			}
		}
	})
}

// ranksUnder checks that the blocks are an unrejected hypothesis, and returns a unit's ends.
func ranksUnder(t *rapid.T, s *lr.Sample, q lr.Critical, blocks [][]int, position int) (ends [2]int) {
	if all := slices.Sorted(slices.Values(slices.Concat(blocks...))); len(all) != s.Len() || len(slices.Compact(all)) != s.Len() {
		t.Fatalf("%v is no partition", blocks)
	}
	var last group
	total, ranked := 0.0, 0
	for k, block := range blocks {
		g := group{s.Estimate(block[0]), 0, s.SE(block[0]) * s.SE(block[0]), 1}
		for _, unit := range block[1:] {
			grown, more := g.with(s.Estimate(unit), s.SE(unit))
			g, total = grown, total+more
		}
		if k > 0 && g.origin-last.origin < last.mean-g.mean-1e-9*math.Sqrt(g.variance+last.variance) {
			t.Fatalf("the mean of block %d of %v is out of order", k, blocks)
		}
		if slices.Contains(block, position) {
			ends[Lower], ends[Upper] = ranked+1, ranked+len(block)
		}
		last, ranked = g, ranked+len(block)
	}
	if limit := q[s.Len()-len(blocks)]; !(total <= limit) {
		t.Fatalf("%v has LR %v, over %v", blocks, total, limit)
	}
	return ends
}

func TestShiftsAndScalesChangeNothing(t *testing.T) {
	testkit.Check(t, 100, func(t *rapid.T) {
		table, alpha := testkit.Tables(2, 50).Draw(t, "table"), testkit.Alphas().Draw(t, "alpha")
		want := solve(t, newSolver(prepare(t, table, alpha)))
		for _, change := range []struct{ shift, scale float64 }{{0x1p40, 1}, {-0x1p40, 0x1p-200}, {0, 0x1p-1000}, {0, 0x1p1000}} {
			var moved testkit.Table
			for k, estimate := range table.Estimates {
				moved.Estimates = append(moved.Estimates, (estimate+change.shift)*change.scale)
				moved.SEs = append(moved.SEs, table.SEs[k]*change.scale)
			}
			same(t, "the answers before and after", solve(t, newSolver(prepare(t, moved, alpha))), want)
		}
	})
}

func TestEstimatesAtTheEndsOfFloat64(t *testing.T) {
	const huge = math.MaxFloat64
	for _, c := range []struct {
		estimates, ses []float64
		lower, upper   []int32
	}{
		{[]float64{-huge, huge}, []float64{huge, huge}, []int32{1, 1}, []int32{2, 2}},
		{[]float64{-huge, huge}, []float64{huge / 2, huge / 2}, []int32{1, 2}, []int32{1, 2}},
		{[]float64{-huge, 0, 1e-300, huge}, []float64{1e-300, 1e-300, 1e-300, 0}, []int32{1, 2, 2, 4}, []int32{1, 3, 3, 4}},
		{[]float64{0, 5e-324, 1}, []float64{0, 0, 1}, []int32{1, 2, 1}, []int32{2, 3, 3}},
	} {
		s, q := prepare(t, testkit.Table{Estimates: c.estimates, SEs: c.ses}, 0.05)
		same(t, "the answer and the hand's", solve(t, newSolver(s, q)), merge.Bounds{Lower: c.lower, Upper: c.upper})
	}
}

// The hypothesis b < a = c = d alone gives a rank 4. Its critical value is moved across its LR.
func TestRoundingErrsTowardTheWiderInterval(t *testing.T) {
	s, q := prepare(t, testkit.Table{Estimates: []float64{0, 0.125, 3, 3}, SEs: []float64{1, 1, 1, 1}}, 0.05)
	const witnessLR = 6
	for step := range 400 {
		over := tolerance * float64(step) / 100
		q[2] = witnessLR / (1 + over)
		inner, outer := settleAll(context.Background(), newSolver(s, q))
		switch {
		case !outer.Contains(inner):
			t.Fatalf("%g over q: %v is not within %v", over, inner, outer)
		case over < 0.99*tolerance && inner.Upper[0] != 4:
			t.Fatalf("%g over q: no witness", over)
		case over > 2*tolerance && outer.Upper[0] != 3:
			t.Fatalf("%g over q: no proof", over)
		}
	}
}

// A poor majorant makes the searches build and share checkpoints.
func TestSearchesShareASolver(t *testing.T) {
	table := testkit.Uniform(60, 100, 1)
	want, shared := solve(t, newSolver(prepare(t, table, 0.05))), newSolver(prepare(t, table, 0.05))
	reprice(shared, 2)
	var inners, outers [3]merge.Bounds
	var all sync.WaitGroup
	for k := range inners {
		all.Go(func() { inners[k], outers[k] = settleAll(context.Background(), shared) })
	}
	all.Wait()
	for _, got := range slices.Concat(inners[:], outers[:]) {
		same(t, "the answers alone and in company", got, want)
	}
	if (<-shared.lines[Upper].checkpoints).built == nil {
		t.Fatal("the table needed no checkpoints")
	}
}

// countdown is a context that ends once Err has been called often enough.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestBoundsHoldWhereverTheSearchStops(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		s, q := draw(t, testkit.Tables(2, 40))
		want, random := solve(t, newSolver(s, q)), seeded(t)
		for range 10 {
			ctx, cancel := context.WithCancel(context.Background())
			solver := newSolver(s, q)
			// A poor majorant makes some stops fall within a sweep by blocks.
			reprice(solver, float64(1+random.IntN(2)))
			inner, outer := settleAll(&countdown{ctx, cancel, random.IntN(1 << random.IntN(12))}, solver)
			cancel()
			if !outer.Contains(want) || !want.Contains(inner) {
				t.Fatalf("%v and %v do not enclose %v", inner, outer, want)
			}
		}
	})
}

func TestPreparingAndSurveyingStopWithTheirContext(t *testing.T) {
	s, q := prepare(t, testkit.Uniform(1000, 500, 1), 0.05)
	for polls := range 30 {
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := New(&countdown{ctx, cancel, polls}, s, q); !errors.Is(err, context.Canceled) {
			t.Errorf("preparing, after %d polls: %v", polls, err)
		}
	}
	for polls := 0; polls < 600; polls += 50 {
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := Survey(&countdown{ctx, cancel, polls}, s, q); !errors.Is(err, context.Canceled) {
			t.Errorf("the survey, after %d polls: %v", polls, err)
		}
	}
}

func TestTheNumberingOfEndsIsFixed(t *testing.T) {
	if got, want := scattered(10), []int32{0, 8, 4, 2, 6, 1, 9, 5, 3, 7}; !slices.Equal(got, want) {
		t.Fatalf("the units are taken in the order %v, want %v", got, want)
	}
}

// Pairs and single units cost the same here, so a stack has a layer for every other unit.
func TestTiedCostsKeepFewBytesForEachLayer(t *testing.T) {
	const n, gap = 2000, tiedGap
	l := newSolver(prepare(t, evenlySpaced(n, gap), 0.05)).lines[Upper]
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	c := newCheckpoints(t.Context(), l, gap*gap/2, 0.01, uncapped.line)
	c.stacks = nil // they grow only as n
	runtime.GC()
	runtime.ReadMemStats(&after)
	marks := 0
	for _, r := range c.rows {
		marks += len(r.packed)
	}
	if held := int(after.HeapAlloc) - int(before.HeapAlloc); marks < n*n/5 || held > 5*marks {
		t.Fatalf("%d marks hold %d bytes", marks, held)
	}
}
