package decide

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/pairwise"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// family is the claims of one side or both that touch some member.
type family struct {
	members []int  // ascending rows
	member  []bool // by row; nil for a single member
	claims  Claims
}

func newFamily(n int, q Question) (family, error) {
	if n == 0 {
		return family{}, fault.Invalidf("the table has no rows")
	}
	f := family{member: slices.Repeat([]bool{len(q.Only) == 0}, n), claims: q.Claims}
	for _, row := range q.Only {
		if row < 0 || row >= n {
			return family{}, fault.Invalidf("only names row %d, but the table has %d", row+1, n)
		}
		f.member[row] = true
	}
	for row, member := range f.member {
		if member {
			f.members = append(f.members, row)
		}
	}
	return f, nil
}

// of is the family of one member alone.
func (f *family) of(row int) family { return family{members: []int{row}, claims: f.claims} }

func (f *family) has(row int) bool {
	if f.member == nil {
		return row == f.members[0]
	}
	return f.member[row]
}

// holds reports whether the claim that i is above j is in the family.
func (f *family) holds(i, j int) bool {
	return f.claims != Below && f.has(i) || f.claims != Above && f.has(j)
}

// size is the number of claims among n units.
func (f *family) size(n int) float64 {
	k, others := float64(len(f.members)), float64(n-1)
	if f.claims == Both {
		return k * (others + others - (k - 1))
	}
	return k * others
}

// counter counts decisions. It is immutable.
type counter struct {
	*tests
	all []int // the rows, by ascending estimate
}

func newCounter(t *tests) *counter {
	rows := make([]int, t.n)
	for row := range rows {
		rows[row] = row
	}
	return &counter{t, t.ascending(rows)}
}

// ascending sorts the rows by estimate.
func (t *tests) ascending(rows []int) []int {
	slices.SortFunc(rows, func(i, j int) int { return cmp.Compare(t.Estimates[i], t.Estimates[j]) })
	return rows
}

// under is how many of the ascending rows are decided below unit i.
func (c *counter) under(i int, rows []int, cut *cut) int {
	rows = rows[:sort.Search(len(rows), func(k int) bool { return c.Estimates[rows[k]] >= c.Estimates[i] })]
	return c.count(len(rows), func(k int) bool { return c.decides(i, rows[k], cut) })
}

// over is how many of the ascending rows are decided above unit i.
func (c *counter) over(i int, rows []int, cut *cut) int {
	rows = rows[sort.Search(len(rows), func(k int) bool { return c.Estimates[rows[k]] > c.Estimates[i] }):]
	return c.count(len(rows), func(k int) bool { return c.decides(rows[len(rows)-1-k], i, cut) })
}

// count takes claims from the widest gap to the narrowest. For counts their p-values rise in that order.
func (c *counter) count(claims int, decided func(k int) bool) int {
	if c.Evidence.Kind == data.Counts {
		return sort.Search(claims, func(k int) bool { return !decided(k) })
	}
	count := 0
	for k := range claims {
		if decided(k) {
			count++
		}
	}
	return count
}

// banded reports whether package pairwise can count the family's decisions, in n^1.5 steps.
func (t *tests) banded(f *family) bool {
	return t.Evidence.Kind == data.Independent && len(f.members) == t.n
}

// bandedBounds is the intervals of a banded family, by row.
func (t *tests) bandedBounds(ctx context.Context, critical float64, threads int) (merge.Bounds, error) {
	sample, err := lr.NewSample(t.Estimates, t.SEs)
	if err != nil {
		return merge.Bounds{}, fault.Invalid(err)
	}
	sorted, err := pairwise.At(ctx, sample, critical, threads)
	bounds := merge.All(t.n)
	for k := range sorted.Len() {
		bounds.Lower[sample.Row(k)], bounds.Upper[sample.Row(k)] = sorted.Lower[k], sorted.Upper[k]
	}
	return bounds, err
}

// decided is how many of the family's claims pass the threshold.
func (c *counter) decided(ctx context.Context, f *family, threshold Threshold, threads int) (float64, error) {
	var count int64
	if c.banded(f) {
		bounds, err := c.bandedBounds(ctx, threshold.Critical, threads)
		for _, lower := range bounds.Lower {
			count += int64(lower - 1)
		}
		return float64(count), err
	}
	cut, members, whole := newCut(threshold), c.ascending(slices.Clone(f.members)), len(f.members) == c.n
	for _, i := range members {
		if ctx.Err() != nil {
			return 0, ctx.Err()
		}
		if f.claims != Below || whole {
			count += int64(c.under(i, c.all, &cut))
		}
		if f.claims != Above && !whole {
			count += int64(c.over(i, c.all, &cut))
		}
		if f.claims == Both && !whole { // a claim between two members was counted for both
			count -= int64(c.under(i, members, &cut))
		}
	}
	return float64(count), nil
}
