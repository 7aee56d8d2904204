package view

import (
	"slices"
	"testing"
)

func TestPrecisions(t *testing.T) {
	for _, c := range []struct {
		estimate, se float64
		want         []string
	}{
		{13.15, 0.4, []string{"13.15", "0.4"}},
		{1234.56, 150, []string{"1234.56", "150"}},
		{1.0 / 3, 0.01234567, []string{"0.3333", "0.0123"}},
		{1<<40 + 0.5, 1e-3, []string{"1099511627776.5", "0.001"}},
		{0.123456, 0, []string{"0.123456", "0"}},
		{1.5e-60, 1.23456e-61, []string{"1.5e-60", "1.23e-61"}},
		{1e300, 1, []string{"1e+300", "1"}},
	} {
		estimate, se := precisions([]float64{c.estimate}, []float64{c.se})
		if got := []string{string(estimate.append(nil, c.estimate)), string(se.append(nil, c.se))}; !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestRoundingNeverClaimsCertainty(t *testing.T) {
	got := []string{share(99999, 100000), Level(0.05), Level(0.9), Level(1e-9), Level(1e-20)}
	if want := []string{"99.9%", "95%", "10%", "99.9999999%", "1 - 1e-20"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
