package job

import (
	"math"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

// The twin of a Ranges is a word with one bit an index.
func TestRangesEqualBits(t *testing.T) {
	asBits := func(rs ...Range) (bits uint64) {
		for _, r := range rs {
			bits |= 1<<r.End - 1<<r.Start
		}
		return bits
	}
	testkit.Check(t, 1000, func(r *rapid.T) {
		var set Ranges
		var want uint64
		for range 12 {
			start := rapid.Uint64Range(0, 40).Draw(r, "start")
			next := Range{start, start + rapid.Uint64Range(0, 12).Draw(r, "length")}
			if set.Overlaps(next) != (want&asBits(next) != 0) || asBits(set.Gaps(next)...) != asBits(next)&^want {
				r.Fatalf("%v against %v: overlap %v, gaps %v", next, set, set.Overlaps(next), set.Gaps(next))
			}
			set.Add(next)
			want |= asBits(next)
			if rapid.Bool().Draw(r, "take") {
				want ^= asBits(set.Take(3))
			}
			for k := range set {
				if set[k].Len() == 0 || k > 0 && set[k-1].End >= set[k].Start {
					r.Fatalf("%v is not in normal form", set)
				}
			}
			if asBits(set...) != want {
				r.Fatalf("got %v, want %b", set, want)
			}
		}
	})
}

func TestFoldCountsARangeOnce(t *testing.T) {
	var f Fold
	for _, c := range []struct {
		done    Range
		counted bool
	}{{Range{0, 4}, true}, {Range{0, 4}, false}, {Range{3, 6}, false}, {Range{6, 6}, false}, {Range{4, 6}, true}} {
		if got := f.Add(Report{c.done, Partial{Counts: []uint64{c.done.Len()}}}); got != c.counted {
			t.Errorf("%v: counted %v", c.done, got)
		}
	}
	if f.Count(0) != 6 || !reflect.DeepEqual(f.Done, Ranges{{0, 6}}) {
		t.Errorf("got %+v", f)
	}
}

func TestShapeRefusesMalformedReports(t *testing.T) {
	shape := Shape{Units: 3, Size: 10, Counters: 1}
	if err := shape.Check(Report{Range{2, 10}, Partial{Inner: merge.Points(3), Outer: merge.All(3), Counts: []uint64{1}}}); err != nil {
		t.Error(err)
	}
	for _, r := range []Report{
		{Done: Range{5, 4}},
		{Done: Range{5, 11}},
		{Partial: Partial{Inner: merge.Points(4)}},
		{Partial: Partial{Outer: merge.Bounds{Upper: []int32{1, 2, 3}}}},
		{Partial: Partial{Inner: merge.All(3), Outer: merge.Points(3)}},
		{Partial: Partial{Counts: []uint64{1, 2}}},
		{Partial: Partial{Records: Records{{Critical: &CriticalValue{Value: math.NaN()}}}}},
		{Partial: Partial{Records: Records{{Index: math.MaxUint64}}}},
		{Partial: Partial{Records: Records{{Index: 1}, {Index: 1}}}},
		{Partial: Partial{Records: Records{{Data: make([]byte, MaxRecordBytes+1)}}}},
	} {
		if shape.Check(r) == nil {
			t.Errorf("%+v passed", r)
		}
	}
}

func TestProgressLeavesOutUncountedIndexes(t *testing.T) {
	shape := Shape{Size: 10, Uncounted: 2, Measure: Hypotheses}
	if got := shape.Progress(&Fold{Done: Ranges{{0, 3}, {7, 10}}}); got != (Progress{4, 8, Hypotheses}) {
		t.Errorf("got %+v", got)
	}
}

func TestProgressCountsEndsThatWereSearched(t *testing.T) {
	shape := Shape{Units: 3, Size: 6, Measure: Ends}
	open := Partial{Inner: merge.Points(3), Outer: merge.All(3)}
	for searched, want := range map[uint64]uint64{1: 2, 4: 4} {
		if got := shape.Progress(&Fold{Ranges{{0, searched}}, open}); got.Done != want {
			t.Errorf("with %d searched, got %+v", searched, got)
		}
	}
}

func TestPaceAimsAtTheTarget(t *testing.T) {
	shape := Shape{Size: 1 << 63, Grain: 8}
	var pace Pace
	for _, c := range []struct {
		took time.Duration
		next uint64
	}{{0, 8 * maxGrowth}, {time.Second / 2, 16 * maxGrowth}, {4 * time.Second, 4 * maxGrowth}, {time.Hour, 8}} {
		pace.Observe(pace.Next(shape, shape.Size, 2), c.took, time.Second)
		if got := pace.Next(shape, shape.Size, 2); got != c.next {
			t.Errorf("after %v: got %d, want %d", c.took, got, c.next)
		}
	}
}
