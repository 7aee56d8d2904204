package batch

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func TestSharesPartitionTheJob(t *testing.T) {
	testkit.Check(t, 500, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		anySize := func() uint64 { return max(random.Uint64()>>random.IntN(64), 1) }
		s := job.Shape{Size: []uint64{anySize(), 1 + random.Uint64N(40), math.MaxUint64}[random.IntN(3)], Grain: 1}
		if random.IntN(2) == 0 {
			s.Grain = anySize()
		}
		if random.IntN(2) == 0 {
			s.Uncounted = min(s.Size, random.Uint64N(300))
		}
		count, idle := 1+random.IntN(20), false
		var all job.Ranges
		for index := range count {
			share := Task{index, count}.share(s)
			idle = idle || len(share) == 0
			for _, r := range share {
				if all.Overlaps(r) {
					t.Fatalf("%+v: index %d of %d repeats work in %v", s, index, count, r)
				}
				all.Add(r)
			}
		}
		if !slices.Equal(all, job.Ranges{s.Whole()}) {
			t.Fatalf("%+v: %d shares cover %v", s, count, all)
		}
		if idle != (count > UsefulTasks(s)) {
			t.Fatalf("%+v: idle tasks among %d: %t; useful: %d", s, count, idle, UsefulTasks(s))
		}
	})
}

func TestSharesEvenOutUnevenCost(t *testing.T) {
	const count = 16
	s := job.Shape{Size: 1<<16 + 160, Grain: 1, Uncounted: 160}
	for name, cost := range map[string]func(index uint64) float64{
		"rising":           func(index uint64) float64 { return float64(index) },
		"by the bits":      func(index uint64) float64 { return float64(bits.OnesCount64(index >> 6 % count)) },
		"all in the check": func(index uint64) float64 { return float64(index >> 16) },
	} {
		var total, dearest float64
		for task := range count {
			sum := 0.0
			for _, r := range (Task{task, count}).share(s) {
				for index := r.Start; index < r.End; index++ {
					sum += cost(index)
				}
			}
			total, dearest = total+sum, max(dearest, sum)
		}
		if ratio := dearest * count / total; ratio > 1.25 {
			t.Errorf("%s: the dearest share costs %.2f times the mean", name, ratio)
		}
	}
}

func TestIndexList(t *testing.T) {
	if got := indexList([]int{0, 2, 3, 4, 7, 9, 10}); got != "0,2-4,7,9-10" {
		t.Error(got)
	}
}
