package reporttest

import (
	"context"
	"fmt"
	"math"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
)

// Computed draws a small request, of any method, kind of data and question, and runs it.
func Computed(t *rapid.T) *job.Result {
	spec := job.DefaultSpec()
	spec.Method = rapid.SampledFrom(job.MethodsWith(job.GivesIntervals)).Draw(t, "method")
	spec.Alpha, spec.Descending = rapid.SampledFrom([]float64{0.05, 0.3, 0.9}).Draw(t, "alpha"), rapid.Bool().Draw(t, "descending")
	spec.Seed, spec.Draws, spec.CoverageDraws = rapid.Uint64().Draw(t, "seed"), 200, 0
	kind := data.Independent
	if spec.Method.Has(job.TakesDependence) {
		kind = rapid.SampledFrom(data.Kinds()).Draw(t, "kind")
	}
	table := anyTable(t, kind)
	if spec.Method.Has(job.TakesCheck) {
		spec.CoverageDraws = rapid.IntRange(0, 3).Draw(t, "check")
	}
	if spec.Method.Has(job.TakesQuestions) {
		spec.Marginal = rapid.IntRange(0, 3).Draw(t, "marginal") == 3
		spec.Side = rapid.SampledFrom([]job.Side{job.BothSides, job.BothSides, job.LowerSide, job.UpperSide}).Draw(t, "side")
		if rapid.IntRange(0, 2).Draw(t, "some") == 2 {
			spec.Only = rapid.SliceOfN(rapid.SampledFrom(table.Names), 1, 4).Draw(t, "only")
		}
	}
	return Run(t, spec, table)
}

// Run computes a request that must be valid.
func Run(t rapid.TB, spec job.Spec, table job.Table) *job.Result {
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		t.Fatal(err)
	}
	r, err := embedded.Run(context.Background(), plan, embedded.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func anyTable(t *rapid.T, kind data.Kind) (table job.Table) {
	const sample = 1000
	e := &table.Evidence
	e.Kind = kind
	for row := range rapid.IntRange(2, 14).Draw(t, "n") {
		count := rapid.Int64Range(0, 60).Draw(t, "count")
		estimate, se := float64(count)/4, rapid.SampledFrom([]float64{0.5, 0.6, 1, 3}).Draw(t, "se")
		switch kind {
		case data.Counts:
			estimate, se = float64(count)/sample, math.Sqrt(float64(count))/sample
			e.Counts = append(e.Counts, count)
		case data.Matches:
			e.Counts = append(e.Counts, count+20)
		case data.Unpaired:
			e.DFs = append(e.DFs, se*10)
		}
		// The errors share a part, which leaves their differences.
		for other := 0; kind.HoldsPairs() && other < row; other++ {
			e.DifferenceSEs = append(e.DifferenceSEs, math.Hypot(se-0.3, table.SEs[other]-0.3))
		}
		table.Names, table.Estimates, table.SEs = append(table.Names, fmt.Sprint("unit ", row)), append(table.Estimates, estimate), append(table.SEs, se)
	}
	switch kind {
	case data.Independent, data.Covariance:
		e.DF = rapid.SampledFrom([]float64{0, 12}).Draw(t, "df")
	case data.Paired:
		e.DF, e.Observations = 11, 12
	default:
		e.Observations = sample
	}
	return table
}
