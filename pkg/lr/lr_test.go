package lr_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
)

func near(got, want, relative float64) bool {
	return got == want || math.Abs(got-want) <= relative*math.Abs(want)
}

func TestBlocksEqualPairwiseForm(t *testing.T) {
	testkit.Check(t, 2000, func(r *rapid.T) {
		table := testkit.Tables(1, 15).Draw(r, "table")
		apart := rapid.SampledFrom([]float64{0, 0x1p36}).Draw(r, "apart")
		sharper := rapid.SampledFrom([]float64{1, 1e-6, 1e-30}).Draw(r, "sharper")
		for k := range table.SEs {
			table.Estimates[k] += 0x1p40 + apart*float64(k%2)
			if k%3 == 0 {
				table.SEs[k] *= sharper
			}
		}
		s, err := lr.NewSample(table.Estimates, table.SEs)
		if err != nil {
			r.Fatal(err)
		}
		blocks := lr.NewBlocks(s)
		for start := range s.Len() {
			for end := start + 1; end <= s.Len(); end++ {
				if got, want := blocks.LR(start, end), testkit.BlockLR(s, start, end); !near(got, want, 1e-13) {
					r.Fatalf("LR of [%d, %d) is %v, want %v", start, end, got, want)
				}
			}
		}
	})
}

func TestBlocksAtTheEdgesOfFloat64(t *testing.T) {
	for _, c := range []struct {
		estimates, ses []float64
		want           float64
	}{
		{[]float64{-1.5e308, 1.5e308}, []float64{1.5e308, 1.5e308}, 2},
		{[]float64{0, 0x1p-1073}, []float64{0x1p-1074, 0x1p-1074}, 2},
		{[]float64{0, 5e-324, 1}, []float64{0, 0, 1e300}, math.Inf(1)},
		{[]float64{7, 7, 9}, []float64{0, 0, 1}, 4},
	} {
		s, err := lr.NewSample(c.estimates, c.ses)
		if err != nil {
			t.Fatal(err)
		}
		if got := lr.NewBlocks(s).LR(0, s.Len()); !near(got, c.want, 1e-15) {
			t.Errorf("%v ± %v: LR %v, want %v", c.estimates, c.ses, got, c.want)
		}
	}
}

func TestNewSampleNamesTheFault(t *testing.T) {
	for _, c := range []struct {
		estimates, ses []float64
		want           string
	}{
		{nil, nil, "no rows"},
		{[]float64{1}, nil, "1 estimates but 0"},
		{[]float64{1, math.Inf(1)}, []float64{1, 1}, "row 2, column estimate: +Inf"},
		{[]float64{1, 2}, []float64{math.NaN(), 1}, "row 1, column se: NaN"},
		{[]float64{1, 2}, []float64{1, -1}, "row 2, column se: -1 is negative"},
		{[]float64{1, 2}, []float64{1, 1e-200}, "row 2, column se: 1e-200 is over"},
	} {
		if _, err := lr.NewSample(c.estimates, c.ses); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

func critical(t *testing.T, alpha float64, n int) lr.Critical {
	t.Helper()
	q, err := lr.NewCritical(alpha, n)
	if err != nil {
		t.Fatal(err)
	}
	return q
}

// Each quantile goes back through the distribution function. The miss in
// probability, over the density, is the error in q.
func TestCriticalInvertsTheDistribution(t *testing.T) {
	for _, alpha := range []float64{1e-100, 1e-30, 1e-12, 1e-6, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999999, 1 - 1e-8, 1 - 1e-12, 1 - 0x1p-53} {
		q := critical(t, alpha, 200_000)
		for d := 1; d < len(q); d += 1 + d/50 {
			a, x := float64(d)/2, q[d]/2
			logGamma, _ := math.Lgamma(a)
			density := math.Exp((a-1)*math.Log(x) - x - logGamma)
			miss := mathext.GammaIncRegComp(a, x) - alpha
			if alpha > 0.5 {
				miss = 1 - alpha - mathext.GammaIncReg(a, x)
			}
			if relative := math.Abs(miss) / density / x; !(relative < 1e-13) {
				t.Errorf("alpha %v: q(%d) = %v is off by a share of %.1e", alpha, d, q[d], relative)
				break
			}
		}
	}
}

// Near 0, the chance that |Z| is below z is z sqrt(2/pi), and chi-square with two degrees
// of freedom has the density 1/2.
func TestCriticalKeepsItsDigitsForAlphaNearOne(t *testing.T) {
	for _, p := range []float64{0x1p-45, 0x1p-53} {
		if q := critical(t, 1-p, 3); !near(q[1], math.Pi/2*p*p, 1e-13) || !near(q[2], 2*p, 1e-13) {
			t.Errorf("alpha 1 - %v: %v", p, q)
		}
	}
}

func TestConcaveUpToAboutPoint215(t *testing.T) {
	for alpha, want := range map[float64]bool{1e-100: true, 1e-6: true, 0.05: true, 0.1: true, 0.21: true, 0.22: false, 0.9: false} {
		if got := critical(t, alpha, 2_000_000).Concave(); got != want {
			t.Errorf("alpha %v: concave is %v", alpha, got)
		}
	}
}

func TestNewCriticalRefusesBadLevels(t *testing.T) {
	for _, alpha := range []float64{0, 1, -0.1, 1e-200, math.NaN()} {
		if _, err := lr.NewCritical(alpha, 3); err == nil {
			t.Errorf("alpha %v was accepted", alpha)
		}
	}
}
