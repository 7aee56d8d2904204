package ordered

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/method/chain"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func prepare(t failer, table testkit.Table, alpha float64) (*lr.Sample, lr.Critical) {
	t.Helper()
	s, err := lr.NewSample(table.Estimates, table.SEs)
	if err != nil {
		t.Fatalf("%v", err)
	}
	q, err := lr.NewCritical(alpha, s.Len())
	if err != nil {
		t.Fatalf("%v", err)
	}
	return s, q
}

func must(b merge.Bounds, err error) merge.Bounds {
	if err != nil {
		panic(err)
	}
	return b
}

func same(t failer, got, want merge.Bounds) {
	t.Helper()
	if !got.Contains(want) || !want.Contains(got) {
		t.Fatalf("got %v\nwant %v", got, want)
	}
}

func TestSolversEqualEnumeration(t *testing.T) {
	testkit.Check(t, 5000, func(r *rapid.T) {
		s, q := prepare(r, testkit.Tables(1, 12).Draw(r, "table"), testkit.Alphas().Draw(r, "alpha"))
		want, _ := testkit.Enumerate(s, q)
		same(r, must(Cubic(t.Context(), s, q)), want)
		same(r, must(Solve(t.Context(), s, q, 1)), want)
	})
}

func TestNearLinearEqualsCubic(t *testing.T) {
	alphas := rapid.SampledFrom([]float64{1e-6, 0.01, 0.05, 0.2})
	for _, size := range []struct{ cases, minN, maxN int }{{3000, 13, 80}, {200, 80, 400}} {
		testkit.Check(t, size.cases, func(r *rapid.T) {
			s, q := prepare(r, testkit.Tables(size.minN, size.maxN).Draw(r, "table"), alphas.Draw(r, "alpha"))
			same(r, must(nearLinear(t.Context(), s, q, 1)), must(Cubic(t.Context(), s, q)))
		})
	}
}

func TestNearLinearEqualsCubicAt2000(t *testing.T) {
	if testing.Short() {
		t.Skip("the cubic method takes too long")
	}
	tables := []testkit.Table{testkit.Uniform(2000, 20, 1), testkit.Uniform(2000, 500, 2), testkit.Uniform(2000, 6000, 3)}
	for seed := range 3 {
		tables = append(tables, testkit.Tables(2000, 2000).Example(seed))
	}
	for _, table := range tables {
		s, q := prepare(t, table, 0.05)
		same(t, must(nearLinear(t.Context(), s, q, 2)), must(Cubic(t.Context(), s, q)))
	}
}

// Evenly spaced estimates tie the costs of many hypotheses, so that the least LR
// is straight in d and the minimisers of lines jump over the unrejected ones.
func TestEvenSpacing(t *testing.T) {
	for n := 2; n <= 60; n++ {
		for step := 0.25; step < 4; step += 1.0 / 32 {
			table := testkit.Uniform(n, 1, 0)
			for k := range n {
				table.Estimates[k], table.SEs[k] = float64(k)*step, 1
			}
			s, q := prepare(t, table, 0.05)
			same(t, must(nearLinear(t.Context(), s, q, 1)), must(Cubic(t.Context(), s, q)))
		}
	}
}

func TestClusterEqualsQuadraticRecurrence(t *testing.T) {
	testkit.Check(t, 1000, func(r *rapid.T) {
		s, _ := prepare(r, testkit.Tables(1, 300).Draw(r, "table"), 0.05)
		price := rapid.SampledFrom([]float64{1, 4, 30, 1000}).Draw(r, "price")
		got, err := cluster(t.Context(), chain.New(s), price)
		if err != nil {
			r.Fatal(err)
		}
		blocks, want := lr.NewBlocks(s), make([]float64, s.Len()+1)
		for end := 1; end <= s.Len(); end++ {
			want[end] = math.Inf(1)
			for start := range end {
				want[end] = min(want[end], want[start]+blocks.LR(start, end)+price)
			}
			if math.Abs(got.cost[end]-want[end]) > 1e-11*want[end] {
				r.Fatalf("prefix %d costs %v, want %v", end, got.cost[end], want[end])
			}
		}
	})
}

func TestBracketSurroundsExactBounds(t *testing.T) {
	testkit.Check(t, 4000, func(r *rapid.T) {
		s, q := prepare(r, testkit.Tables(1, 60).Draw(r, "table"), testkit.Alphas().Draw(r, "alpha"))
		inner, outer, err := Bracket(t.Context(), s, q, false, 1)
		closeInner, closeOuter, closeErr := Bracket(t.Context(), s, q, true, 1)
		if err := errors.Join(err, closeErr); err != nil {
			r.Fatal(err)
		}
		nested := []merge.Bounds{inner, closeInner, must(Cubic(t.Context(), s, q)), closeOuter, outer}
		for k := 1; k < len(nested); k++ {
			if !nested[k].Contains(nested[k-1]) {
				r.Fatalf("bounds %d, %v, do not contain %v", k, nested[k], nested[k-1])
			}
		}
	})
}

// The twin enumerates the hypotheses against the two lines in place of q.
func TestUnadjustedBracketEqualsEnumerationAgainstLines(t *testing.T) {
	testkit.Check(t, 2000, func(r *rapid.T) {
		s, q := prepare(r, testkit.Tables(3, 11).Draw(r, "table"), 0.05)
		n := s.Len()
		chord, tangent := make([]float64, n), make([]float64, n)
		for d := range n {
			chord[d] = q[1] + float64(d-1)*(q[n-1]-q[1])/float64(n-2)
			tangent[d] = q[n-1] - float64(n-1-d)*(q[n-1]-q[n-2])
		}
		inner, outer, err := Bracket(t.Context(), s, q, false, 1)
		if err != nil {
			r.Fatal(err)
		}
		wantInner, _ := testkit.Enumerate(s, chord)
		wantOuter, _ := testkit.Enumerate(s, tangent)
		same(r, inner, wantInner)
		same(r, outer, wantOuter)
	})
}

func TestSolversStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, alpha := range []float64{0.05, 0.5} {
		s, q := prepare(t, testkit.Uniform(100, 50, 1), alpha)
		if _, err := Solve(ctx, s, q, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("alpha %v: got %v, want cancellation", alpha, err)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, n := range []int{200, 2000, 100_000, 1_000_000} {
		for _, span := range []float64{10, 1000, float64(n), 3 * float64(n)} {
			b.Run(fmt.Sprintf("n=%d/span=%.0f", n, span), func(b *testing.B) {
				s, q := prepare(b, testkit.Uniform(n, span, 1), 0.05)
				for b.Loop() {
					must(Solve(b.Context(), s, q, 2))
				}
			})
		}
	}
}
