package hypspace

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func TestBinaryWorkIsNearAFullCount(t *testing.T) {
	for _, span := range []float64{0, 8, 14, 20, 40} {
		s, q := prepare(testkit.Uniform(28, span, 1), 0.05)
		b := must(newBinary(t.Context(), s, q, 1024, 1024, 1))
		if _, _, err := b.Scan(t.Context(), Shard{End: Codes(28)}); err != nil {
			t.Fatal(err)
		}
		if got, want := b.Work(), float64(b.takeBatch().searches); math.Abs(got-want) > want/4 {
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
