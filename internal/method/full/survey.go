package full

import (
	"context"
	"slices"
	"sort"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// surveySteps is how many cells the survey spends on the stretch that pulls can span.
const surveySteps = 48

// Survey returns outer bounds for all ends at once, for a small part of the cost of
// settling them.
//
// Moving a unit to a block of its own costs the price. So in an unrejected hypothesis,
// what the members of one block pay beyond the price adds up to at most the spare.
// It fails if ctx ends.
func Survey(ctx context.Context, sample *lr.Sample, q lr.Critical) (merge.Bounds, error) {
	s, err := priced(ctx, sample, q)
	if err != nil {
		return merge.Bounds{}, err
	}
	lower, upper := s.survey(ctx, Lower), s.survey(ctx, Upper)
	if err := ctx.Err(); err != nil {
		return merge.Bounds{}, err
	}
	return merge.Bounds{Lower: mirrored(lower), Upper: upper}, nil
}

func (s *Solver) survey(ctx context.Context, side Side) []int32 {
	up, down := s.lines[side], s.lines[1-side]
	spare := s.spare + rounding(s.n, s.intercept)
	allowed, costs := make([]int32, s.n), make([]float64, s.n)
	allowed[s.n-1] = int32(s.n)
	var totals []float64 // of the cheapest 1, 2, ... pulls
	for low, high := 0, 0; low < s.n-1 && ctx.Err() == nil; low = high {
		high = min(low+1+len(totals)/surveySteps, s.n-1)

		end := s.n - 1 - high
		from := down.joinCosts(costs, end, end, down.gap[end], 0, spare+s.price)
		totals = append(totals[:0], costs[from:end]...)
		slices.Sort(totals)
		sum := 0.0
		for k, cost := range totals {
			sum += max(cost-s.price, 0)
			totals[k] = sum
		}

		from = up.joinCosts(costs, low+1, low+1, 0, 0, spare+s.price)
		clear(costs[low+1 : high+1])
		for k := from; k <= high; k++ {
			if left := spare - max(costs[k]-s.price, 0); left >= 0 {
				pulls := sort.Search(len(totals), func(m int) bool { return totals[m] > left })
				allowed[k] = max(allowed[k], int32(high+1+pulls))
			}
		}
	}
	return allowed
}
