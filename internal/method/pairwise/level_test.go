package pairwise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// covers reports whether every interval holds all the ranks that its unit's true mean shares.
func covers(s *lr.Sample, bounds merge.Bounds, means []float64) bool {
	for k := range s.Len() {
		var below, atMost int32
		for _, mean := range means {
			if mean < means[s.Row(k)] {
				below++
			}
			if mean <= means[s.Row(k)] {
				atMost++
			}
		}
		if bounds.Lower[k] > below+1 || bounds.Upper[k] < atMost {
			return false
		}
	}
	return true
}

// coverage is the share of tables covered, each with the next seed or all with the same.
func coverage(t *testing.T, means, ses []float64, o Options, tables int, seedStep uint64) float64 {
	var v Solver
	r, estimates, covered := rand.New(rand.NewPCG(7, 7)), make([]float64, len(means)), 0
	for range tables {
		for k := range estimates {
			estimates[k] = means[k] + ses[k]*r.NormFloat64()
		}
		s := sample(t, estimates, ses)
		if covers(s, solveWith(t, &v, s, o, 1).Bounds, means) {
			covered++
		}
		o.Seed += seedStep
	}
	return float64(covered) / float64(tables)
}

func scaled(count int) int {
	if testing.Short() {
		return count / 20
	}
	return count
}

func TestCoverageIsAtLeastNominal(t *testing.T) {
	unequal := testkit.Uniform(12, 1, 1).SEs
	groups := []float64{0, 0, 0, 0, 4, 4, 4, 4, 30, 30, 30, 30}
	for _, c := range []struct {
		name       string
		means, ses []float64
		tight      bool // all means tie, so the coverage is no more than nominal either
	}{
		{"all tied", make([]float64, 12), unequal, true},
		{"all tied, equal se", make([]float64, 12), ones(12), true},
		{"all tied, some known", make([]float64, 6), []float64{0, 0, 1, 2, 3, 1e-9}, true},
		{"tied groups", groups, unequal, false},
		{"tied groups, equal se", groups, ones(12), false},
		{"one noisy unit", []float64{0, 1, 1, 2, 2, 3}, []float64{0.1, 0.1, 0, 50, 0.1, 0.1}, false},
	} {
		for _, stepdown := range []bool{false, true} {
			o, tables := defaults(stepdown), scaled(2000)
			got := coverage(t, c.means, c.ses, o, tables, 0)
			allowed := 3 * math.Sqrt(0.05*0.95*(1/float64(tables)+1/float64(o.Draws)))
			if got < 0.95-allowed || c.tight && got > 0.95+allowed {
				t.Errorf("%s, step-down %v: coverage %v", c.name, stepdown, got)
			}
		}
	}
}

// With few draws, one rank too many would show as a loss of ten points.
func TestFewDrawsKeepTheLevel(t *testing.T) {
	tables := scaled(20_000)
	got := coverage(t, make([]float64, 4), []float64{1, 2, 3, 4}, Options{0.2, true, 1, 9}, tables, 1)
	if math.Abs(got-0.8) > 3*math.Sqrt(0.2*0.8/float64(tables)) {
		t.Errorf("coverage %v, want 0.8", got)
	}
}

// One unit lies far above 19 tied ones, so the second step is nearly the first. The
// integrated value and the simulated one must not each get a chance to reject.
func TestIntegratedFirstStepKeepsTheLevel(t *testing.T) {
	const n, alpha = 20, 0.2
	estimates := make([]float64, n)
	estimates[0] = 100
	s, seeds := sample(t, estimates, ones(n)), scaled(400)
	levels := make([]float64, seeds)
	for seed := range levels {
		c := solve(t, s, Options{alpha, true, uint64(seed), 9}).Value
		levels[seed] = rangeTail(n-1, c*math.Sqrt2)
	}
	if mean, sd := stat.MeanStdDev(levels, nil); mean > alpha+3*sd/math.Sqrt(float64(seeds)) {
		t.Errorf("the tied units are split with probability %v", mean)
	}
}

func TestSimulationErrorIsTheSpreadOverSeeds(t *testing.T) {
	if testing.Short() {
		t.Skip("needs hundreds of simulations")
	}
	table := testkit.Uniform(12, 60, 1)
	for _, ses := range [][]float64{table.SEs, ones(12)} {
		for _, stepdown := range []bool{false, true} {
			var values, reported []float64
			for seed := range uint64(200) {
				got := solve(t, sample(t, table.Estimates, ses), Options{0.05, stepdown, seed, 2000})
				values, reported = append(values, got.Value), append(reported, got.StdError)
			}
			if spread, mean := stat.StdDev(values, nil), stat.Mean(reported, nil); math.Abs(spread-mean) > 0.2*spread+1e-12 {
				t.Errorf("se %v, step-down %v: reported %v, but the spread is %v", ses, stepdown, mean, spread)
			}
		}
	}
}

func TestSimulationAgreesWithIntegration(t *testing.T) {
	ses := ones(50)
	want := solve(t, sample(t, ses, ses), defaults(false))
	nearly := slices.Clone(ses)
	nearly[0] += 1e-9
	if got := solve(t, sample(t, ses, nearly), defaults(false)); got.Draws == 0 || math.Abs(got.Value-want.Value) > 3*got.StdError {
		t.Errorf("simulated %v, integrated %v", got.Critical, want.Critical)
	}
}
