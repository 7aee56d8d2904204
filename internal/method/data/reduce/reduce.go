// Package reduce turns raw data into estimates, se and evidence.
//
// Observations name their units, items and clusters by index. Every sum is taken
// in an order that labels and values fix, so no result depends on the indexes or
// on the order of the observations. All errors are fault.ErrInvalid.
package reduce

import (
	"cmp"
	"slices"

	"github.com/rankspan/rankspan/internal/method/data"
)

// Table is the units that can be ranked, and an account of what was left out.
type Table struct {
	Units     []int // each row's index among the given names, ascending
	Estimates []float64
	SEs       []float64
	Evidence  data.Evidence

	Skipped     []Skipped // by ascending unit
	LostItems   []int     // that some unit lacks, ascending
	LostMatches int       // of a skipped unit, or of a unit against itself
	Repeats     int       // scores averaged into another of the same unit and item
}

// Skipped is a unit that cannot be ranked.
type Skipped struct {
	Unit   int
	Reason string
}

// inGivenOrder sorts the rows by unit.
func (t Table) inGivenOrder() Table {
	rows := order(t.Units)
	t.Units, t.Estimates, t.SEs = data.Pick(t.Units, rows), data.Pick(t.Estimates, rows), data.Pick(t.SEs, rows)
	t.Evidence = t.Evidence.Subset(rows)
	slices.SortFunc(t.Skipped, func(a, b Skipped) int { return a.Unit - b.Unit })
	return t
}

// upTo is 0 to n-1.
func upTo(n int) []int {
	indexes := make([]int, n)
	for k := range indexes {
		indexes[k] = k
	}
	return indexes
}

// order lists the indexes of the values from least to greatest.
func order[T cmp.Ordered](values []T) []int {
	indexes := upTo(len(values))
	slices.SortFunc(indexes, func(a, b int) int { return cmp.Or(cmp.Compare(values[a], values[b]), a-b) })
	return indexes
}

// places gives each label its place in alphabetical order.
func places(labels []string) []int32 {
	place := make([]int32, len(labels))
	for k, index := range order(labels) {
		place[index] = int32(k)
	}
	return place
}

// within reports whether an observation's index fits the labels. Without labels it is not used.
func within(index int32, labels []string) bool {
	return len(labels) == 0 || index >= 0 && int(index) < len(labels)
}

// imbalance is the variance of the sizes over their squared mean: exactly 0 if they are equal.
func imbalance(sizes []int) float64 {
	var total, squares float64
	for _, size := range sizes {
		total += float64(size)
	}
	mean := total / float64(len(sizes))
	for _, size := range sizes {
		gap := float64(size) - mean
		squares += float64(gap * gap)
	}
	return squares / (total * mean)
}

// clusteredDF is one fewer than the effective number of clusters, (Σ size)² / Σ size².
// It is at least 1, unless there is only one cluster.
func clusteredDF(sizes []int) float64 {
	return max(float64(len(sizes))/(1+imbalance(sizes))-1, min(float64(len(sizes)-1), 1))
}
