package rank_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rankspan/rankspan/pkg/rank"
)

func TestEveryMethodSeparatesFarUnitsAndJoinsNearOnes(t *testing.T) {
	estimates, ses := []float64{50, 0.1, 0, 100}, []float64{1, 1, 2, 0}
	want := []rank.Interval{{3, 3}, {1, 2}, {1, 2}, {4, 4}}
	for _, c := range []struct {
		method            rank.Method
		guaranteed, inner bool
	}{
		{"", false, false}, {rank.Ordered, false, false}, {rank.Bracket, false, true},
		{rank.Full, true, true}, {rank.Tukey, true, false}, {rank.Stepdown, true, false},
		{rank.Distinct, true, false}, {rank.Holm, true, false},
	} {
		r, err := rank.Intervals(t.Context(), estimates, ses, rank.Options{Method: c.method})
		if err != nil {
			t.Fatalf("%s: %v", c.method, err)
		}
		if !slices.Equal(r.Intervals, want) || !slices.Equal(r.Ranks, []int{3, 2, 1, 4}) ||
			!r.Exact || r.Guaranteed != c.guaranteed || slices.Equal(r.Inner, want) != c.inner {
			t.Errorf("%s: got %+v", c.method, r)
		}
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	two := []float64{1, 2}
	for _, c := range []struct {
		estimates, ses []float64
		opts           rank.Options
		want           string
	}{
		{nil, nil, rank.Options{}, "no rows"},
		{two, []float64{1}, rank.Options{}, "2 estimates but 1"},
		{two, []float64{1, -1}, rank.Options{}, "row 2, column se"},
		{[]float64{math.NaN(), 1}, two, rank.Options{}, "row 1, column estimate"},
		{two, two, rank.Options{Alpha: 1}, "alpha"},
		{two, two, rank.Options{Method: "simulate"}, "unknown method"},
		{two, two, rank.Options{Budget: time.Second}, "only to method full"},
		{two, two, rank.Options{Threads: -1}, "threads"},
	} {
		_, err := rank.Intervals(t.Context(), c.estimates, c.ses, c.opts)
		if !errors.Is(err, rank.ErrInvalid) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an invalid-argument error with %q", err, c.want)
		}
	}
}

func TestCancelledCallHasNoResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := rank.Intervals(ctx, []float64{1, 2}, []float64{1, 1}, rank.Options{})
	if r != nil || !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, %v", r, err)
	}
}
