package distinct

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/method/pairwise"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// logUniform draws n se from 1 to ratio.
func logUniform(r *rand.Rand, n int, ratio float64) []float64 {
	ses := make([]float64, n)
	for k := range ses {
		ses[k] = math.Pow(ratio, r.Float64())
	}
	return ses
}

// awkwardSEs draws se that are spread out, in two groups or alike but for one, some of
// them 0, at any magnitude from the subnormal up.
func awkwardSEs(most int) *rapid.Generator[[]float64] {
	return rapid.Custom(func(t *rapid.T) []float64 {
		r := seeded(rapid.Uint64().Draw(t, "seed"))
		pick := func(from ...float64) float64 { return from[r.IntN(len(from))] }
		ratio := pick(1, 1.001, 1.05, 1.3, 2, 4, 10, 100, 1e4, 1e12, 0.99e100)
		ses := logUniform(r, int(math.Pow(float64(most)+1, r.Float64())), ratio)
		size, known, grouped := pick(1, 1, 0.37, 1e-200, 1e200, 5e-324, 1e-320), pick(0, 0, 0, 0.1, 0.9), pick(0, 0, 0, 0.02, 0.5, 0.98)
		for k := range ses {
			if grouped > 0 {
				if ses[k] = 1; r.Float64() < grouped {
					ses[k] = ratio
				}
			}
			if ses[k] *= size; r.Float64() < known {
				ses[k] = 0
			}
		}
		return ses
	})
}

var extremeAlphas = rapid.SampledFrom([]float64{0.05, 1e-100, 1e-30, 1e-8, 1e-3, 0.2, 0.5, 0.9, 1 - 1e-16})

// certificates are Choose's, and that of each shape whether it is chosen or not.
func certificates(ses []float64, alpha float64) []Certificate {
	chosen, _ := Choose(ses, alpha)
	if slices.Max(ses) == 0 {
		return []Certificate{chosen}
	}
	t := newTable(ses)
	if chosen.Shape == Normal {
		return []Certificate{chosen, newExponential(t, alpha*spent).certify(t)}
	}
	return []Certificate{chosen, newNormal(t, alpha*spent).certify(t)}
}

func verify(c Certificate, ses []float64, alpha float64) error {
	if err := c.Check(ses, alpha); err != nil {
		return err
	}
	bound, err := audit(c, ses)
	if err == nil && !(bound <= alpha && math.Abs(bound-c.Bound) <= 1e-5*c.Bound+1e-12*alpha) {
		return fmt.Errorf("the bound is %v, and the certificate says %v", bound, c.Bound)
	}
	return err
}

func TestBoundIsRecomputed(t *testing.T) {
	testkit.Check(t, 700, func(t *rapid.T) {
		ses, alpha := awkwardSEs(100).Draw(t, "ses"), extremeAlphas.Draw(t, "alpha")
		for _, c := range certificates(ses, alpha) {
			if err := verify(c, ses, alpha); err != nil {
				t.Fatalf("%s: %v", c.Shape, err)
			}
		}
	})
}

func TestBoundOfLargeTables(t *testing.T) {
	n := 10_000
	if testing.Short() {
		n = 1000
	}
	for _, tc := range []struct{ ratio, alpha float64 }{{1.02, 0.05}, {10, 0.05}, {3, 1e-100}, {1000, 0.999}, {1e100, 0.05}} {
		ses := logUniform(seeded(1), n, tc.ratio)
		ses[0] = 0
		c, _ := Choose(ses, tc.alpha)
		if err := verify(c, ses, tc.alpha); err != nil || c.Bound < 0.99*tc.alpha {
			t.Errorf("%+v: the bound is %v, with the error %v", tc, c.Bound, err)
		}
	}
}

// The audit must be able to fail.
func TestAuditFindsFaults(t *testing.T) {
	ses := logUniform(seeded(1), 30, 5)
	for _, c := range certificates(ses, 0.05) {
		for name, numbers := range map[string][]float64{"own": c.Own, "other": c.Other} {
			kept := numbers[7]
			if numbers[7] -= 0.01; verify(c, ses, 0.05) == nil {
				t.Errorf("%s: a smaller %s margin passes", c.Shape, name)
			}
			numbers[7] = kept
		}
	}
}

func TestChooseIgnoresOrder(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		ses, alpha := awkwardSEs(500).Draw(t, "ses"), extremeAlphas.Draw(t, "alpha")
		ses = append(ses, ses[0])
		c, ok := Choose(ses, alpha)
		want, sorted := c, slices.Sorted(slices.Values(ses))
		want.Own, want.Other, want.Cut = nil, nil, nil
		for _, se := range sorted {
			k := slices.Index(ses, se)
			want.Own, want.Other, want.Cut = append(want.Own, c.Own[k]), append(want.Other, c.Other[k]), append(want.Cut, c.Cut[k])
		}
		if got, gotOK := Choose(sorted, alpha); gotOK != ok || !reflect.DeepEqual(got, want) {
			t.Fatalf("sorted se give %+v, %v; want %+v, %v", got, gotOK, want, ok)
		}
	})
}

func TestEqualSEsCostBonferroni(t *testing.T) {
	for _, n := range []int{4, 10, 100, 10_000} {
		c, ok := Choose(slices.Repeat([]float64{3}, n), 0.05)
		z := math.Sqrt2 * math.Erfcinv(0.05/float64(n))
		if ratio := (c.Own[0] + c.Other[0]) / (3 * math.Sqrt2 * z); !ok || ratio < 1 || ratio > 1.01 {
			t.Errorf("%d units: chosen %v, at %v times the quantile for alpha / 2n", n, ok, ratio)
		}
	}
}

// A few units far from the rest in se must not cost the rest their margins.
func TestOutliersDoNotDecide(t *testing.T) {
	ses := logUniform(seeded(1), 200, 3)
	plain, _ := Choose(ses, 0.05)
	for _, outlier := range []float64{0, 1e-90, 1e-3, 1e3, 1e90} {
		c, ok := Choose(append(ses[:200:200], outlier, outlier), 0.05)
		if ratio := (c.Own[0] + c.Other[1]) / (plain.Own[0] + plain.Other[1]); !ok || ratio > 1.01 {
			t.Errorf("beside two se of %v: chosen %v, and a margin grows %v times", outlier, ok, ratio)
		}
	}
}

func TestFallsBack(t *testing.T) {
	for _, tc := range []struct {
		ses   []float64
		alpha float64
		ok    bool
	}{
		{[]float64{1}, 0.05, false},
		{[]float64{0, 0, 0}, 1e-100, false},
		{[]float64{1, 2}, 1e-100, false},
		{[]float64{0, 0, 0, 1}, 1e-100, false},
		{[]float64{1, 1, 1}, 0.05, false},
		{[]float64{1, 1, 1, 1}, 0.05, true},
		{[]float64{1, 10, 100, 1000}, 0.05, false},
		{[]float64{1, 10, 100, 1000}, 1e-4, false},
		{[]float64{1, 10, 100, 1000}, 9e-5, true},
		{slices.Repeat([]float64{1e308}, 10), 0.05, false},
	} {
		if _, ok := Choose(tc.ses, tc.alpha); ok != tc.ok {
			t.Errorf("Choose(%v, %v) says %v", tc.ses, tc.alpha, ok)
		}
	}
}

func TestFallsBackOnlyWhereStepdownRuns(t *testing.T) {
	testkit.Check(t, 300, func(rt *rapid.T) {
		ses := awkwardSEs(8).Draw(rt, "ses")
		alpha := rapid.SampledFrom([]float64{1e-100, 9.998e-5, 1.0 / 10_001, 1e-4, 0.05, 0.999}).Draw(rt, "alpha")
		err := pairwise.Check(sample(t, ses, ses), pairwise.Options{Alpha: alpha, Stepdown: true, Draws: stepdownDraws})
		if _, ok := Choose(ses, alpha); !ok && err != nil {
			rt.Fatal(err)
		}
	})
}

func TestTukeyTailMatchesSimulation(t *testing.T) {
	for _, n := range []int{3, 8, 40} {
		for _, ratio := range []float64{1, 3, 100, 1e50} {
			for _, known := range []int{0, 2} {
				ses := append(logUniform(seeded(2), n, ratio), make([]float64, known)...)
				options := pairwise.Options{Alpha: 0.05, Seed: 1, Draws: 40_000}
				_, c, err := new(pairwise.Solver).Solve(t.Context(), sample(t, ses, ses), options, 1)
				if err != nil {
					t.Fatal(err)
				}
				table := newTable(ses)
				if low, high := table.tukeyTail(1.01*c.Value), table.tukeyTail(0.985*c.Value); low > 0.05 || high < 0.05 {
					t.Errorf("%d units, %d known, ratio %v: the tail around Tukey's %v is %v to %v", n, known, ratio, c.Value, low, high)
				}
			}
		}
	}
}

func BenchmarkChoose(b *testing.B) {
	for _, n := range []int{50, 1_000_000} {
		for _, ratio := range []float64{1.01, 10, 1e100} {
			b.Run(fmt.Sprintf("units=%d/ratio=%v", n, ratio), func(b *testing.B) {
				ses := logUniform(seeded(1), n, ratio)
				for b.Loop() {
					Choose(ses, 0.05)
				}
			})
		}
	}
}
