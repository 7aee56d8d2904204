package data

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/base/fault"
)

func TestCheck(t *testing.T) {
	three := []float64{1, 2, 3}
	for want, e := range map[string]Evidence{
		"does not know":            {Kind: 9},
		"need 3 se of differences": {Kind: Covariance},
		"need 0 se of differences": {DifferenceSEs: three},
		"need 3 degrees":           {Kind: Unpaired},
		"need 3 counts":            {Kind: Counts},
		"at least 1; got 0.5":      {DF: 0.5},
		"at least 1; got 0":        {Kind: Paired, DifferenceSEs: three},
		"not to unpaired scores":   {Kind: Unpaired, DFs: three, DF: 3},
		"se of a difference":       {Kind: Covariance, DifferenceSEs: []float64{1, math.NaN(), 1}},
		"each unit's degrees":      {Kind: Unpaired, DFs: []float64{1, 0, 1}},
		"row 2: a count":           {Kind: Counts, Counts: []int64{1, -1, 1}},
		"in a sample of 2":         {Kind: Counts, Counts: []int64{1, 1, 1}, Observations: 2},
	} {
		if err := e.Check(3); !fault.IsInvalid(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", e, err, want)
		}
	}
	if err := (Evidence{}).Check(3); err != nil {
		t.Error(err)
	}
}

func TestSubset(t *testing.T) {
	e := Evidence{Kind: Matches, DifferenceSEs: []float64{10, 20, 21, 30, 31, 32}, Counts: []int64{0, 1, 2, 3}}
	want := Evidence{Kind: Matches, DifferenceSEs: []float64{30, 32, 20}, Counts: []int64{3, 0, 2}}
	if got := e.Subset([]int{3, 0, 2}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		e    Evidence
		want string
	}{
		{Evidence{DF: 3}, ""},
		{Evidence{Kind: Paired, DF: 29, Skew: 0.5}, ""},
		{Evidence{Kind: Paired, DF: 9999, Skew: 2}, ""},
		{Evidence{Kind: Paired, DF: 7}, "only 8 items"},
		{Evidence{Kind: Paired, DF: 7, Clusters: 8}, "only 8 clusters"},
		{Evidence{Kind: Paired, DF: 99, Skew: 1.2}, "skewed"},
		{Evidence{Kind: Paired, DF: 9, Clusters: 40, Imbalance: 3}, "only 10 effective clusters"},
		{Evidence{Kind: Unpaired, DFs: []float64{50, 4}}, "only 5 of the 30 scores"},
		{Evidence{Kind: Matches, Counts: []int64{50, 4}}, "only 4 of the 30 matches"},
	} {
		got := strings.Join(c.e.Warnings(Stepdown), " ")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: got %q, want %q", c.e, got, c.want)
		}
	}
}
