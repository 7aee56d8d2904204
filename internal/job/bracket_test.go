package job_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// The expected files are the output of ICRanks 3.1, which leaves ties in input order.
func TestUnadjustedBracketEqualsICRanks(t *testing.T) {
	for _, kind := range []string{"icranks-upper", "icranks-lower"} {
		for _, dataset := range testkit.Datasets(t, kind) {
			if strings.HasSuffix(dataset, "-1dec") {
				continue
			}
			r := resultFor(t, testkit.Dataset(t, dataset), func(s *job.Spec) { s.Method, s.Unadjusted, s.CoverageDraws = job.Bracket, true, 0 })
			got := r.Intervals
			if kind == "icranks-lower" {
				got = r.Inner
			}
			if want := testkit.Expected(t, dataset, kind); !reflect.DeepEqual(got, want) {
				t.Errorf("%s.%s: got %v\nwant %v", dataset, kind, got, want)
			}
		}
	}
}

func TestBracketSurroundsTheOrderedFiles(t *testing.T) {
	for _, dataset := range testkit.Datasets(t, "ordered") {
		r := resultFor(t, testkit.Dataset(t, dataset), func(s *job.Spec) { s.Method, s.CoverageDraws = job.Bracket, 0 })
		want := testkit.Expected(t, dataset, "ordered")
		if !r.Intervals.Contains(want) || !want.Contains(r.Inner) || r.Exact != r.Inner.Contains(r.Intervals) {
			t.Errorf("%s: got %+v around %v", dataset, r, want)
		}
	}
}

func TestTopAndTiesInBothDirections(t *testing.T) {
	table := testkit.Table{Names: []string{"a", "b", "c", "d"}, Estimates: []float64{50, 0, 50, 100}, SEs: []float64{1, 1, 1, 1}}
	for descending, want := range map[bool][]job.Membership{
		false: {job.Possibly, job.Surely, job.Possibly, job.SurelyNot},
		true:  {job.Possibly, job.SurelyNot, job.Possibly, job.Surely},
	} {
		for _, method := range job.MethodsWith(job.GivesIntervals) {
			r := resultFor(t, table, func(s *job.Spec) { s.Method, s.Top, s.Descending = method, 2, descending })
			for row := range want {
				if r.InTop(row) != want[row] || r.Rank[0] != 2 || r.Rank[2] != 2 {
					t.Errorf("%s, descending %v: row %d is %s, with ranks %v", method, descending, row, r.InTop(row), r.Rank)
				}
			}
		}
	}
}
