package pairwise

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
)

// benchSamples runs a benchmark on each kind of se.
func benchSamples(b *testing.B, n int, run func(b *testing.B, s *lr.Sample)) {
	table := testkit.Uniform(n, 40, 1)
	spread := make([]float64, n)
	for k := range spread {
		spread[k] = math.Pow(1e99, float64(k)/float64(n)-0.9)
	}
	for _, c := range []struct {
		name string
		ses  []float64
	}{{"unequal", table.SEs}, {"equal", ones(n)}, {"spread", spread}} {
		b.Run(fmt.Sprintf("n=%d/%s", n, c.name), func(b *testing.B) {
			b.ReportAllocs()
			run(b, sample(b, table.Estimates, c.ses))
		})
	}
}

func benchFromScratch(b *testing.B, stepdown bool, sizes ...int) {
	for _, n := range sizes {
		benchSamples(b, n, func(b *testing.B, s *lr.Sample) {
			for b.Loop() {
				solveWith(b, new(Solver), s, defaults(stepdown), runtime.GOMAXPROCS(0))
			}
		})
	}
}

// The target on two cores is 2 s.
func BenchmarkTukey(b *testing.B) { benchFromScratch(b, false, 10_000) }

// The targets on two cores are 0.2 s and 10 s.
func BenchmarkStepdown(b *testing.B) { benchFromScratch(b, true, 100, 2000) }

// BenchmarkStudy is the cost of one more table with the same se.
func BenchmarkStudy(b *testing.B) {
	for _, stepdown := range []bool{false, true} {
		b.Run(fmt.Sprintf("stepdown=%v", stepdown), func(b *testing.B) {
			benchSamples(b, 100, func(b *testing.B, s *lr.Sample) {
				var v Solver
				solveWith(b, &v, s, defaults(stepdown), 1)
				for b.Loop() {
					solveWith(b, &v, s, defaults(stepdown), 1)
				}
			})
		})
	}
}
