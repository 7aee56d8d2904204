package full

import (
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

// BenchmarkEnds settles ends in their stored order, which samples the whole table, and
// projects one thread's time for all of them. The target for dense-100000 is 1,200 s.
func BenchmarkEnds(b *testing.B) {
	for _, c := range []struct {
		name  string
		table testkit.Table
	}{
		{"dense-10000", testkit.Uniform(10_000, 1000, 1)},
		{"dense-100000", testkit.Uniform(100_000, 1000, 1)},
		{"sparse-100000", testkit.Uniform(100_000, 300_000, 1)},
		{"even-100000", evenlySpaced(100_000, tiedGap)},
	} {
		b.Run(c.name, func(b *testing.B) {
			solver := newSolver(prepare(b, c.table, 0.05))
			var search *Search
			for end := 0; b.Loop(); end = (end + 1) % (2 * solver.n) {
				if end == 0 {
					search = solver.NewSearch(merge.Bounds{}, merge.Bounds{})
				}
				search.Settle(b.Context(), end)
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)*float64(2*solver.n), "s/job")
		})
	}
}
