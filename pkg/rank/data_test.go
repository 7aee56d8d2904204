package rank_test

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/pkg/rank"
)

// scores gives a, b and c gaps of 0.01 and 1, on items whose difficulty varies far more.
func scores(paired bool) (all rank.Scores) {
	for item := range 40 {
		for k, unit := range []string{"a", "b", "c"} {
			s := rank.Score{Unit: unit, Value: float64(10*item) + []float64{0, 0.01, 1}[k] + math.Sin(float64(item*(k+1)))/4}
			if paired {
				s.Item = strconv.Itoa(item)
			}
			all = append(all, s)
		}
	}
	return all
}

func TestEachKindOfData(t *testing.T) {
	wins := func(first, second string, times int) rank.Matches {
		return slices.Repeat(rank.Matches{{First: first, Second: second, FirstScore: 1}}, times)
	}
	matches := slices.Concat(wins("a", "b", 30), wins("b", "a", 30), wins("c", "a", 55), wins("a", "c", 5), wins("c", "b", 55), wins("b", "c", 5), wins("c", "winless", 1))
	abc, values, ones := []string{"a", "b", "c"}, []float64{0, 0.01, 1}, []float64{1, 1, 1}
	apart, together := []rank.Interval{{1, 2}, {1, 2}, {3, 3}}, []rank.Interval{{1, 3}, {1, 3}, {1, 3}}
	for name, c := range map[string]struct {
		data       rank.Data
		want       []rank.Interval
		guaranteed bool
		warning    string
	}{
		"independent": {rank.Estimates{Names: abc, Values: values, SEs: ones}, together, true, ""},
		"correlated":  {rank.Estimates{Names: abc, Values: values, Covariance: [][]float64{{1, 0.99, 0.99}, {0.99, 1, 0.99}, {0.99, 0.99, 1}}}, apart, true, ""},
		"known se":    {rank.Estimates{Names: abc, Values: []float64{0, 0, 5}, SEs: ones}, apart, true, ""},
		"few df":      {rank.Estimates{Names: abc, Values: []float64{0, 0, 5}, SEs: ones, DF: 2}, together, true, ""},
		"paired":      {append(scores(true), rank.Score{Unit: "a", Item: "extra"}), apart, true, "extra"},
		"unpaired":    {scores(false), together, false, ""},
		"matches":     {matches, apart, false, "winless"},
		"counts":      {rank.Counts{Names: abc, Values: []int{20, 22, 90}}, apart, true, ""},
	} {
		r, err := rank.Of(t.Context(), c.data, rank.Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if !slices.Equal(r.Intervals, c.want) || !slices.Equal(r.Names, abc) || r.Guaranteed != c.guaranteed ||
			len(r.Assumptions) == 0 || !strings.Contains(strings.Join(r.Warnings, " "), c.warning) {
			t.Errorf("%s: got %+v", name, r)
		}
	}
}

func TestQuestions(t *testing.T) {
	d := rank.Estimates{Values: []float64{0, 100, 101, 200}, SEs: []float64{1, 1, 1, 1}}
	r, err := rank.Of(t.Context(), d, rank.Options{Side: rank.LowerSide}, "3")
	if err != nil || !slices.Equal(r.Names, []string{"3"}) || !slices.Equal(r.Intervals, []rank.Interval{{2, 4}}) || r.Estimates[0] != 101 || r.Ranks[0] != 3 {
		t.Errorf("got %+v, %v", r, err)
	}
	if r, err := rank.Of(t.Context(), d, rank.Options{Marginal: true}); err != nil || r.Guaranteed {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestBadDataIsNamed(t *testing.T) {
	two := []float64{1, 2}
	for want, d := range map[string]rank.Data{
		"no data":                     nil,
		"1 names for 2":               rank.Estimates{Names: []string{"a"}, Values: two, SEs: two},
		"2 estimates but 1":           rank.Estimates{Values: two, SEs: two[:1], Covariance: [][]float64{{1, 0}, {0, 1}}},
		"symmetric":                   rank.Estimates{Values: two, Covariance: [][]float64{{1, 0.5}, {0, 1}}},
		"some rows have an item":      append(scores(true), rank.Score{Unit: "a"}),
		"not a number":                rank.Matches{{First: "a", Second: "b", FirstScore: math.NaN()}},
		"not negative":                rank.Counts{Values: []int{1, -1}},
		"needs independent estimates": scores(true),
	} {
		if _, err := rank.Of(t.Context(), d, rank.Options{Method: rank.Distinct}); !errors.Is(err, rank.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an invalid-argument error with %q", err, want)
		}
	}
}
