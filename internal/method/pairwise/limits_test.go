package pairwise

import (
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func TestCheck(t *testing.T) {
	unequal, large := []float64{1, 2, 3}, testkit.Uniform(10_000, 1, 1).SEs
	for _, c := range []struct {
		ses  []float64
		o    Options
		want string // empty if allowed
	}{
		{unequal, Options{Alpha: 0.05, Draws: 19}, ""},
		{unequal, Options{Alpha: 0.05, Draws: 18}, "needs at least 19; got 18"},
		{unequal, Options{Alpha: 0.9, Draws: 1}, "needs at least 2;"},
		{unequal, Options{Alpha: 1e-6, Draws: 10_000}, "needs at least 999999;"},
		{unequal, Options{Alpha: 1e-100, Draws: 10_000}, "too small to simulate"},
		{unequal, Options{Alpha: 0.05, Draws: 20_000_000}, ""},
		{unequal, Options{Alpha: 0.05, Draws: 20_000_001}, "at alpha 0.05 is 20000000;"},
		{unequal, Options{Draws: 100}, "alpha must be between"},
		{large, Options{Alpha: 0.05, Draws: 10_000_001}, "10000 units at alpha 0.05 is 10000000;"},
		{ones(3), Options{Alpha: 1e-100, Draws: 1}, ""},
		{ones(3), Options{Alpha: 0.05, Draws: 1, Stepdown: true}, "needs at least 19;"},
		{[]float64{0, 0, 2}, Options{Alpha: 1e-100, Draws: 1, Stepdown: true}, ""},
	} {
		err := Check(sample(t, ones(len(c.ses)), c.ses), c.o)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%d units, %+v: got %v, want %q", len(c.ses), c.o, err, c.want)
		}
	}
}

func TestTheLeastDrawsAreJustEnough(t *testing.T) {
	for k := 3; k < 5000; k++ {
		for _, alpha := range []float64{1 / float64(k), float64(k) / 20_000} {
			if least := int(leastDraws(alpha)); testRank(alpha, least) != 1 || testRank(alpha, least-1) != 0 {
				t.Fatalf("alpha %v: %d draws are not the fewest", alpha, least)
			}
		}
	}
	for _, ses := range [][]float64{{1, 2, 3}, ones(3)} {
		for _, alpha := range []float64{0.05, 0.5, 1 - 0x1p-53} {
			for seed := range uint64(10) {
				o := Options{alpha, true, seed, int(leastDraws(alpha))}
				got := solve(t, sample(t, []float64{0, 1, 50}, ses), o)
				if err := got.Validate(3); err != nil || !(got.Value >= 0 && got.StdError >= 0 && got.StdError < 10) {
					t.Errorf("se %v, %+v: %v, %v", ses, o, got, err)
				}
			}
		}
	}
}
