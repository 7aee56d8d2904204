package full

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

// tiedGap makes pairs and single units cost the same.
const tiedGap = 1.46

func evenlySpaced(n int, gap float64) testkit.Table {
	table := testkit.Table{SEs: slices.Repeat([]float64{1}, n)}
	for k := range n {
		table.Estimates = append(table.Estimates, gap*float64(k))
	}
	return table
}

// A poor majorant sends the search to the stacks, where it meets the cap at any point.
func TestACapKeepsTheAnswerBetweenTheBounds(t *testing.T) {
	open := 0
	testkit.Check(t, 300, func(t *rapid.T) {
		s, q := draw(t, anyTables(5, 50))
		want, solver, random := solve(t, newSolver(s, q)), reprice(newSolver(s, q), 1.5), seeded(t)
		solver.marks = allowance{random.IntN(1 << random.IntN(10)), random.IntN(1 << random.IntN(10))}
		inner, outer := settleAll(context.Background(), solver)
		if !outer.Contains(want) || !want.Contains(inner) {
			t.Fatalf("%v and %v do not enclose %v", inner, outer, want)
		}
		if !inner.Contains(outer) {
			open++
		}
	})
	if open == 0 {
		t.Fatal("no cap left an end open")
	}
}

func TestATiedTableHasOneAnswerForAnySplit(t *testing.T) {
	testkit.Check(t, 200, func(t *rapid.T) {
		s, q := draw(t, anyTables(2, 50))
		exact, solver := solve(t, newSolver(s, q)), newSolver(s, q)
		solver.tied = true
		wantInner, wantOuter := settleAll(context.Background(), solver)
		var inner, outer merge.Bounds
		for end := range 2 * s.Len() {
			alone := solver.NewSearch(merge.Bounds{}, merge.Bounds{})
			alone.Settle(context.Background(), end)
			reached, allowed := alone.Bounds()
			inner.Widen(reached)
			outer.Narrow(allowed)
		}
		same(t, "the inner bounds", inner, wantInner)
		same(t, "the outer bounds", outer, wantOuter)
		if !outer.Contains(exact) || !exact.Contains(inner) {
			t.Fatalf("%v and %v do not enclose %v", inner, outer, exact)
		}
	})
}

func TestOnlyTablesThatWouldOutgrowTheCapAreTied(t *testing.T) {
	const n = 2 * uncappedUnits
	for name, c := range map[string]struct {
		table testkit.Table
		tied  bool
	}{
		"evenly spaced":       {evenlySpaced(n, tiedGap), true},
		"small enough":        {evenlySpaced(uncappedUnits, tiedGap), false},
		"too close to tie":    {evenlySpaced(n, 1), false},
		"unevenly, as far on": {testkit.Uniform(n, n*tiedGap, 1), false},
	} {
		solver := newSolver(prepare(t, c.table, 0.05))
		if _, err := solver.Witness(t.Context(), Upper, 0); solver.tied != c.tied || errors.Is(err, ErrOpen) != c.tied {
			t.Errorf("%s: tied %v, and the witness's error is %v", name, solver.tied, err)
		}
	}
}

func TestCheckpointsKeepToTheirCap(t *testing.T) {
	const n, price = 400, tiedGap * tiedGap / 2
	l := newSolver(prepare(t, evenlySpaced(n, tiedGap), 0.05)).lines[Upper]
	if newCheckpoints(t.Context(), l, price, 0.01, n*n/8) != nil || newCheckpoints(t.Context(), l, price, 0.01, n*n/2) == nil {
		t.Fatal("about n²/4 marks must fit in n²/2, and not in n²/8")
	}
}
