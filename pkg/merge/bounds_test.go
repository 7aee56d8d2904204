package merge_test

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

const units = 6

// someBounds draws the bounds of a few unrejected blocks.
var someBounds = rapid.Custom(func(t *rapid.T) merge.Bounds {
	b := merge.Points(units)
	for range rapid.IntRange(0, 3).Draw(t, "blocks") {
		start := rapid.IntRange(0, units-1).Draw(t, "start")
		b.AddBlock(start, rapid.IntRange(start+1, units).Draw(t, "end"))
	}
	return b
})

func TestMergesIgnoreOrderAndRepeats(t *testing.T) {
	testkit.Check(t, 500, func(r *rapid.T) {
		parts := rapid.SliceOfN(someBounds, 1, 5).Draw(r, "parts")
		again := rapid.Permutation(append(parts, parts[0], merge.Bounds{})).Draw(r, "again")
		fold := func(parts []merge.Bounds) (wide, narrow merge.Bounds) {
			for _, part := range parts {
				wide.Widen(part)
				narrow.Narrow(part)
			}
			return wide, narrow
		}
		wide, narrow := fold(parts)
		if w, n := fold(again); !reflect.DeepEqual(w, wide) || !reflect.DeepEqual(n, narrow) {
			r.Fatalf("got %v and %v, then %v and %v", wide, narrow, w, n)
		}
		for _, part := range parts {
			if !wide.Contains(part) || !part.Contains(narrow) || !merge.All(units).Contains(wide) {
				r.Fatalf("%v is not between %v and %v", part, narrow, wide)
			}
		}
	})
}

func TestBlocksGiveTheirRanks(t *testing.T) {
	var b merge.Bounds
	first := merge.Points(4)
	first.AddBlock(0, 2)
	b.Widen(first)
	b.AddBlock(1, 3)
	if want := (merge.Bounds{Lower: []int32{1, 1, 2, 4}, Upper: []int32{2, 3, 3, 4}}); !reflect.DeepEqual(b, want) {
		t.Errorf("got %v, want %v", b, want)
	}
	if first.Contains(b) {
		t.Error("a merge shares memory with its argument")
	}
}

func TestValidate(t *testing.T) {
	if err := merge.All(2).Validate(2); err != nil {
		t.Error(err)
	}
	for _, b := range []merge.Bounds{
		{},
		{Lower: []int32{1, 1}, Upper: []int32{2}},
		{Lower: []int32{0, 1}, Upper: []int32{2, 2}},
		{Lower: []int32{1, 1}, Upper: []int32{2, 3}},
		{Lower: []int32{2, 1}, Upper: []int32{1, 2}},
	} {
		if b.Validate(2) == nil {
			t.Errorf("%v passed", b)
		}
	}
}
