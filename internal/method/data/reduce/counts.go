package reduce

import (
	"math"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
)

// Counts makes shares of one multinomial sample, with se sqrt(p (1 - p) / total).
func Counts(counts []float64) (Table, error) {
	n := len(counts)
	if err := data.Counts.CheckUnits(n); err != nil {
		return Table{}, err
	}
	e := data.Evidence{Kind: data.Counts, Counts: make([]int64, n)}
	for unit, count := range counts {
		if !(count >= 0) || count != math.Floor(count) {
			return Table{}, fault.Invalidf("a count must be a whole number and not negative; got %v", count)
		}
		if count > float64(data.MaxCount-e.Observations) {
			return Table{}, fault.Invalidf("the counts add up to more than 2^53")
		}
		e.Counts[unit] = int64(count)
		e.Observations += int64(count)
	}
	if e.Observations == 0 {
		return Table{}, fault.Invalidf("every count is 0, so there are no shares to rank")
	}
	t := Table{Units: upTo(n), Estimates: make([]float64, n), SEs: make([]float64, n), Evidence: e}
	total := float64(e.Observations)
	for unit, count := range e.Counts {
		share := float64(count) / total
		t.Estimates[unit], t.SEs[unit] = share, math.Sqrt(share*(1-share)/total)
	}
	return t, nil
}
