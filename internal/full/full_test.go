package full

import (
	"context"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func prepare(t failer, table testkit.Table, alpha float64) (*lr.Sample, lr.Critical) {
	t.Helper()
	s, err := lr.NewSample(table.Estimates, table.SEs)
	if err != nil {
		t.Fatalf("%v", err)
	}
	q, err := lr.NewCritical(alpha, s.Len())
	if err != nil {
		t.Fatalf("%v", err)
	}
	return s, q
}

// solve settles every end, and fails unless the bounds meet.
func solve(t failer, s *lr.Sample, q lr.Critical) merge.Bounds {
	t.Helper()
	search := New(s, q).NewSearch(merge.Bounds{}, merge.Bounds{})
	for end := range 2 * s.Len() {
		search.Settle(context.Background(), end)
	}
	inner, outer := search.Bounds()
	same(t, "inner and outer", inner, outer)
	return outer
}

func same(t failer, what string, got, want merge.Bounds) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s differ:\n%v\n%v", what, got, want)
	}
}

func TestEqualsBruteForce(t *testing.T) {
	testkit.Check(t, 3000, func(t *rapid.T) {
		s, q := prepare(t, testkit.Tables(1, 11).Draw(t, "table"), testkit.Alphas().Draw(t, "alpha"))
		same(t, "the solver and brute force", solve(t, s, q), bruteForce(s, q))
	})
}
