package explain_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/explain"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// A tally gives the unit's interval, and each unit in it is where the printed figures put it.
func TestTalliesCanBeCheckedByHand(t *testing.T) {
	type other struct {
		Rank                             int32
		Difference, Statistic, P, Margin float64
	}
	testkit.Check(t, 400, func(t *rapid.T) {
		r := reporttest.Computed(t)
		row := rapid.IntRange(0, r.Table.Len()-1).Draw(t, "row")
		if _, err := explain.Find(r.Spec, r.Table, r.Table.Names[row]); err != nil || !explain.Counts(r.Spec.Method) {
			return
		}
		tally, err := explain.TallyOf(r, row)
		if err != nil {
			t.Fatal(err)
		}
		var document, plain bytes.Buffer
		var got struct {
			Lower, Upper  struct{ Rank int32 }
			Threshold     *struct{ Critical, P float64 }
			Ahead, Behind []other
			Open          []other `json:"not_told_apart"`
		}
		if err := errors.Join(tally.WriteTable(&plain), tally.WriteJSON(&document), json.Unmarshal(document.Bytes(), &got)); err != nil {
			t.Fatal(err)
		}
		others := slices.Concat(got.Ahead, got.Behind, got.Open)
		if got.Lower.Rank != r.Intervals.Lower[row] || got.Upper.Rank != r.Intervals.Upper[row] || len(others) != r.Table.Len()-1 {
			t.Fatalf("the interval is %d to %d, but the tally says\n%s", r.Intervals.Lower[row], r.Intervals.Upper[row], &plain)
		}
		for k, o := range others {
			apart, before := math.Abs(o.Difference) > o.Margin, o.Rank < r.Rank[row]
			if c := got.Threshold; c != nil && c.Critical > 0 {
				apart = math.Abs(o.Statistic) > c.Critical
			} else if c != nil {
				apart = o.P <= c.P*(1+1e-9) && o.Difference != 0
			}
			tested := r.Spec.Side == job.BothSides || before == (r.Spec.Side == job.LowerSide)
			if counted := k < len(others)-len(got.Open); counted != (apart && tested) || counted && before != (k < len(got.Ahead)) {
				t.Fatalf("%+v is misplaced in\n%s", o, &plain)
			}
		}
	})
}
