package job_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Under any question, split and direction, the intervals are the counts of the decisions.
func TestDecisionsGiveTheIntervals(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		units, rng := testkit.Tables(1, 12).Draw(t, "table"), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		n := len(units.Names)
		table := job.Table{Names: units.Names, Estimates: units.Estimates, SEs: units.SEs, Evidence: data.Evidence{DF: float64(7 * rng.IntN(2))}}
		spec := pairwiseSpec(job.MethodsWith(job.Decides)[rng.IntN(3)])
		spec.Draws, spec.Marginal, spec.Descending = 99, rng.IntN(2) == 0, rng.IntN(2) == 0
		spec.Side = []job.Side{job.BothSides, job.LowerSide, job.UpperSide}[rng.IntN(3)]
		if rng.IntN(2) == 0 {
			spec.Only = data.Pick(units.Names, rng.Perm(n)[:1+rng.IntN(n)])
		}
		plan, err := job.NewPlan(spec, table)
		if err != nil {
			t.Fatal(err)
		}
		whole, err := embedded.Run(t.Context(), plan, embedded.Options{Threads: 2})
		if err != nil {
			t.Fatal(err)
		}
		if split, err := plan.Result(t.Context(), foldAtRandom(t, plan, rng), 1); err != nil || !reflect.DeepEqual(split, whole) {
			t.Fatalf("split: %+v, %v\nwhole: %+v", split, err, whole)
		}
		want, c := merge.All(n), whole.Comparisons()
		for i := range n {
			for j := range n {
				after, before := c.Of(i, j)
				if spec.Descending {
					after, before = before, after
				}
				if after {
					want.Lower[i]++
				}
				if before {
					want.Upper[i]--
				}
			}
		}
		if !reflect.DeepEqual(whole.Intervals, want) {
			t.Fatalf("%+v: got %v, want %v", spec, whole.Intervals, want)
		}
		if spec.Side == job.LowerSide && slices.Min(want.Upper) < int32(n) || spec.Side == job.UpperSide && slices.Max(want.Lower) > 1 {
			t.Fatalf("%+v bounds the other end: %v", spec, want)
		}
	})
}

// One shard of many draws has more data than a record may hold.
func TestDrawsFillSeveralRecords(t *testing.T) {
	spec := pairwiseSpec(job.Stepdown)
	spec.Draws, spec.Alpha = 250_000, 0.4
	table := job.Table{Names: make([]string, 3), Estimates: []float64{0, 1, 2}, SEs: []float64{1, 1, 1}, Evidence: data.Evidence{DF: 9}}
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		t.Fatal(err)
	}
	report, err := job.NewRunner(plan).Run(t.Context(), job.Shard{Range: plan.Shape.Whole()})
	if err != nil || len(report.Records) < 2 {
		t.Fatalf("%d records, %v", len(report.Records), err)
	}
	var fold job.Fold
	fold.Add(report)
	if r, err := plan.Result(t.Context(), &fold, 1); err != nil || r.Critical.Draws != spec.Draws || r.Critical.StdError > 0.005 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestHolmCanBeStudied(t *testing.T) {
	flat := testkit.Table{Names: make([]string, 6), Estimates: make([]float64, 6), SEs: []float64{1, 1, 2, 2, 3, 3}}
	if got := resultFor(t, flat, studyOf(2000, job.Holm)).Study[0].Rate(); got < 0.95 || got > 0.98 {
		t.Errorf("coverage %v", got)
	}
}
