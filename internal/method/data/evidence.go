package data

import (
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/base/fault"
)

// MaxCount keeps every count, and their sum, exact in a float64.
const MaxCount = 1 << 53

// Evidence is what the tests of pairs need beside the estimates and se. The zero
// value is independent estimates with known se. Slices follow the table's rows.
type Evidence struct {
	Kind Kind

	// DifferenceSEs is the se of each pair's difference, at PairIndex, for the kinds
	// that HoldsPairs. It stands for the covariance V, of which ranks need no more:
	// V_ii + V_jj - 2 V_ij would lose every digit for two near copies.
	DifferenceSEs []float64
	// DF is the degrees of freedom of every se, or 0 if they are known or DFs is set.
	DF float64
	// DFs is each unit's degrees of freedom, for Unpaired and for Matches in clusters.
	DFs []float64
	// Counts is each unit's count for Counts, and its number of matches for Matches.
	Counts []int64

	Observations int64   // the items of Paired; all scores, matches or answers otherwise
	Clusters     int64   // 0 if the observations are not clustered
	Imbalance    float64 // the variance of the clusters' sizes over their squared mean
	Skew         float64 // of scores: the root mean square skewness of what is tested
	Elo          bool    // strengths are on the Elo scale
}

// Pairs is the number of pairs of n units.
func Pairs(n int) int { return n * (n - 1) / 2 }

// PairIndex places two different rows in the order (1,0), (2,0), (2,1), (3,0) and so on.
func PairIndex(i, j int) int { return Pairs(max(i, j)) + min(i, j) }

// Plain reports whether the estimates are independent, with known se.
func (e Evidence) Plain() bool { return e.Kind == Independent && e.DF == 0 }

// Pooled reports whether the se were given with degrees of freedom, as from a fitted model.
func (e Evidence) Pooled() bool { return e.DF > 0 && (e.Kind == Independent || e.Kind == Covariance) }

// Check returns a fault.ErrInvalid unless the evidence can belong to n units.
func (e Evidence) Check(n int) error {
	if !e.Kind.known() {
		return fault.Invalidf("the table holds data of %v, which this release does not know", e.Kind)
	}
	if err := e.Kind.CheckUnits(n); err != nil {
		return err
	}
	noun := e.Kind.Describe().Noun
	for _, part := range []struct {
		name       string
		have, want int
		needed     bool
	}{
		{"se of differences", len(e.DifferenceSEs), Pairs(n), e.Kind.HoldsPairs()},
		{"degrees of freedom", len(e.DFs), n, e.Kind == Unpaired || e.Kind == Matches && e.Clusters > 0},
		{"counts", len(e.Counts), n, e.Kind == Counts || e.Kind == Matches},
	} {
		if !part.needed {
			part.want = 0
		}
		if part.have != part.want {
			return fault.Invalidf("%d units with %s need %d %s; got %d", n, noun, part.want, part.name, part.have)
		}
	}
	switch {
	case unsound(e.DF) || e.DF < 1 && (e.DF > 0 || e.Kind == Paired):
		return fault.Invalidf("df must be a finite number of at least 1; got %v", e.DF)
	case e.DF > 0 && e.Kind != Paired && !e.Pooled():
		return fault.Invalidf("df applies only to estimates with se or a covariance, not to %s", noun)
	case slices.ContainsFunc(e.DifferenceSEs, unsound):
		return fault.Invalidf("the se of a difference must be finite and not negative")
	case slices.ContainsFunc(e.DFs, func(df float64) bool { return unsound(df) || df < 1 && (df > 0 || e.Kind == Unpaired) }):
		return fault.Invalidf("each unit's degrees of freedom must be a finite number of at least 1")
	case e.Observations < 0 || e.Clusters < 0 || unsound(e.Imbalance) || unsound(e.Skew):
		return fault.Invalidf("the summary of the %s must be finite and not negative", noun)
	}
	return e.checkCounts()
}

func (e Evidence) checkCounts() error {
	var sum int64
	for row, count := range e.Counts {
		if count < 0 || count > MaxCount-sum {
			return fault.Invalidf("row %d: a count must not be negative, nor the total above 2^53; got %d", row+1, count)
		}
		sum += count
	}
	if e.Kind == Counts && e.Observations < max(sum, 1) {
		return fault.Invalidf("the counts add up to %d, in a sample of %d", sum, e.Observations)
	}
	return nil
}

// unsound reports whether x is negative or not finite.
func unsound(x float64) bool { return !(x >= 0 && x <= math.MaxFloat64) }

// Subset is the evidence of the given different rows, in that order.
func (e Evidence) Subset(rows []int) Evidence {
	e.DFs, e.Counts = Pick(e.DFs, rows), Pick(e.Counts, rows)
	if all := e.DifferenceSEs; len(all) > 0 {
		e.DifferenceSEs = make([]float64, 0, Pairs(len(rows)))
		for k, i := range rows {
			for _, j := range rows[:k] {
				e.DifferenceSEs = append(e.DifferenceSEs, all[PairIndex(i, j)])
			}
		}
	}
	return e
}

// Pick returns the given rows of a column, or nil for an empty column.
func Pick[T any](column []T, rows []int) []T {
	if len(column) == 0 {
		return nil
	}
	picked := make([]T, len(rows))
	for k, row := range rows {
		picked[k] = column[row]
	}
	return picked
}
