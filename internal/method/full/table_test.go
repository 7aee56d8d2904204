package full

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

// longTables are long enough for a detour to rejoin its table, and for a witness to leave blocks unlisted.
func longTables(maxN int) *rapid.Generator[testkit.Table] {
	return rapid.OneOf(anyTables(2, maxN), rapid.Custom(func(t *rapid.T) testkit.Table {
		random := seeded(t)
		n := maxN/2 + random.IntN(maxN/2)
		return testkit.Uniform(n, float64(n)*math.Pow(10, 1.5*random.Float64()-1), random.Uint64())
	}))
}

func TestADetourEqualsClusteringTheOtherUnits(t *testing.T) {
	rejoined := 0
	testkit.Check(t, 300, func(t *rapid.T) {
		s, q := draw(t, longTables(80))
		solver, random := newSolver(s, q), seeded(t)
		d, margin := detour{price: solver.price}, rounding(s.Len(), solver.intercept)
		d.reset(solver.lines[Upper], random.IntN(s.Len()))
		var others []int
		for end := range s.Len() + 1 {
			d.extend(context.Background(), min(end+random.IntN(5), s.Len()))
			got, want := d.prefix(end), bestClustering(s, others, solver.price)
			if checked := d.lr(end) + solver.price*float64(got.blocks); math.Abs(got.cost-want) > margin || math.Abs(checked-want) > margin {
				t.Fatalf("the first %d units but %d cost %v, and %v when checked; want %v", end, d.absent, got.cost, checked, want)
			}
			if end != d.absent {
				others = append(others, end)
			}
		}
		if d.rejoined {
			rejoined++
		}
	})
	if rejoined == 0 {
		t.Fatal("no detour rejoined its table")
	}
}

func TestUnlistedBlocksChangeNoWitness(t *testing.T) {
	testkit.Check(t, 100, func(t *rapid.T) {
		s, q := draw(t, longTables(200))
		search := newSolver(s, q).NewSearch(merge.Bounds{}, merge.Bounds{})
		whole := arrangement{placed: make([]bool, s.Len())}
		search.onWitness = func() {
			h := &search.witness
			search.arrange(&search.fit, &whole, s.Len())
			if len(whole.units) != s.Len() || h.size() != whole.size() || math.Abs(h.lr()-whole.lr()) > tolerance*whole.lr()/8 {
				t.Fatalf("%d blocks with LR %v, but listed whole %d with LR %v", h.size(), h.lr(), whole.size(), whole.lr())
			}
			if !slices.Equal(h.units, whole.units[h.below:s.Len()-h.above]) || h.rank(search.unit) != whole.rank(search.unit) {
				t.Fatalf("%v from rank %d, but listed whole %v", h.units, h.below, whole.units)
			}
		}
		for end := range 2 * s.Len() {
			search.Settle(context.Background(), end)
		}
	})
}

func TestAScreenClaimsNoMoreThanASweep(t *testing.T) {
	testkit.Check(t, 1000, func(t *rapid.T) {
		s, q := draw(t, longTables(100))
		ctx, random := context.Background(), seeded(t)
		r := &newSolver(s, q).NewSearch(merge.Bounds{}, merge.Bounds{}).relaxation
		if r.reset(Upper, random.IntN(s.Len())); s.Estimate(r.unit) == s.Estimate(s.Len()-1) {
			return
		}
		cells := r.line.around(r.unit, r.spare+r.price)
		c := cells[random.IntN(len(cells))]
		for halvings := random.IntN(8); halvings > 0 && c.width > 0; halvings-- {
			lower, upper := r.line.halve(c)
			c = []cell{lower, upper}[random.IntN(2)]
		}
		if !r.enter(c) || !r.reach(ctx) {
			return
		}
		var swept fit
		reward := min(20*random.Float64()*r.price, r.budget())
		screened := r.screen(reward)
		r.solve(ctx, &swept, reward, nil, false)
		if gap := swept.excess - screened.excess - reward*float64(swept.rank-screened.rank); gap < -screened.margin {
			t.Fatalf("the screen %+v claims %v more than the sweep %+v", screened, -gap, swept)
		}
	})
}
