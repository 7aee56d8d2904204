package hypspace

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// searchedGroups walks every family that Work samples from.
func searchedGroups(b *Binary, f family) (steps int) {
	if !b.holdsUnrejected(f) || f.lr <= b.all[f.free][f.d] {
		return 0
	}
	if f.free >= len(b.low) {
		for start := range f.free {
			steps += searchedGroups(b, b.narrow(f, start))
		}
	}
	return steps + f.free
}

func TestBinaryWorkIsNearAFullCount(t *testing.T) {
	for _, span := range []float64{0, 8, 14, 20} {
		s, q := prepare(testkit.Uniform(26, span, 1), 0.05)
		b := must(newBinary(t.Context(), s, q, 256, 1))
		if got, want := b.Work(), float64(searchedGroups(b, family{free: b.n})); math.Abs(got-want) > want/10 {
			t.Errorf("span %v: %v steps, want about %v", span, got, want)
		}
	}
}

func TestBlocksWorkCountsWhatTheBracketLeaves(t *testing.T) {
	s, q := prepare(testkit.Uniform(120, 60, 1), 0.05)
	bracketed, searched := must(must(NewBlocks(t.Context(), s, q)).Work(t.Context())), must(unbracketed(s, q, 1).Work(t.Context()))
	if searched < 120*120 || bracketed > searched/10 {
		t.Errorf("%v steps from the bracket, and %v without it", bracketed, searched)
	}
}

func TestTablesAreAbandonedWhereverTheContextEnds(t *testing.T) {
	s, q := prepare(testkit.Uniform(24, 12, 1), 0.05)
	problem := newProblem(s, q)
	for polls := range 20 {
		if _, err := NewBinary(&endingContext{t.Context(), polls}, s, q, 2); !errors.Is(err, context.Canceled) {
			t.Errorf("the low table, after %d polls: %v", polls, err)
		}
		if _, err := newLines(&endingContext{t.Context(), polls}, &problem, problem.q[1:2]); !errors.Is(err, context.Canceled) {
			t.Errorf("the lines, after %d polls: %v", polls, err)
		}
	}
}
