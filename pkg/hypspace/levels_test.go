package hypspace

import (
	"context"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

// levelCode unranks an index of Levels greedily, largest cut first.
func levelCode(n int, index uint64) (code uint64) {
	choose := func(from, k int) uint64 {
		if k > from {
			return 0
		}
		return uint64(combin.Binomial(from, k))
	}
	cuts := 0
	for ; index >= choose(n-1, cuts); cuts++ {
		index -= choose(n-1, cuts)
	}
	for place := n - 2; cuts > 0; place-- {
		if below := choose(place, cuts); below <= index {
			code, index, cuts = code|1<<place, index-below, cuts-1
		}
	}
	return code
}

func TestLevelsFollowTheCombinatorialNumberSystem(t *testing.T) {
	testkit.Check(t, 1500, func(t *rapid.T) {
		s, q := drawSample(t, 1, 11)
		l := must(NewLevels(s, q))
		l.floor = 0 // the first stopping rule leans on other shards
		shard := randomShard(drawRandom(t), Codes(s.Len()))
		want, _ := newPlainSpace(s, q).scan(shard, func(index uint64) uint64 { return levelCode(s.Len(), index) })
		requireBounds(t, must(l.Scan(context.Background(), shard)).Bounds, want)
	})
}

func TestLevelsStoppingRules(t *testing.T) {
	// Any three neighbours may be equal, or any two pairs, but no four.
	table := testkit.Table{Estimates: []float64{0, 1.5, 3, 4.5, 6, 7.5}, SEs: slices.Repeat([]float64{1}, 6)}
	s, q := prepare(table, 0.05)
	l := must(NewLevels(s, q))
	const afterLevelTwo = 1 + 5 + 10 + 10
	later := Shard{Start: afterLevelTwo, End: Codes(6)}
	if l.floor != 2 {
		t.Fatalf("the first level that is unrejected as a whole has %d equalities, want 2", l.floor)
	}
	requireBounds(t, must(l.Scan(t.Context(), later)).Bounds, merge.Points(6))

	// A cancelled scan stops at the first level that takes any work.
	l.floor = 0
	later.Known = must(l.Scan(t.Context(), Shard{End: afterLevelTwo})).Bounds
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if got := must(l.Scan(cancelled, later)); got.End != later.End {
		t.Errorf("with the bounds known, the later levels still took work: stopped at %d", got.End)
	}
	later.Known = merge.Bounds{}
	if got := must(l.Scan(cancelled, later)); got.End != later.Start {
		t.Errorf("with no bounds known, a cancelled scan reached %d", got.End)
	}
}
