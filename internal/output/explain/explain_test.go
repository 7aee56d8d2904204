package explain_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/explain"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func specFor(m job.Method, alpha float64, descending bool) job.Spec {
	spec := job.DefaultSpec()
	spec.Method, spec.Alpha, spec.Descending, spec.CoverageDraws = m, alpha, descending, 0
	return spec
}

// requireExplained checks the explanations of every step-th row against submit's intervals.
func requireExplained(t rapid.TB, spec job.Spec, units testkit.Table, step int) {
	table := job.Table{Names: units.Names, Estimates: units.Estimates, SEs: units.SEs}
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		t.Fatal(err)
	}
	r, err := embedded.Run(context.Background(), plan, embedded.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	for row := 0; row < table.Len(); row += step {
		e, err := explain.Unit(context.Background(), spec, table, table.Names[row], 1)
		if err != nil {
			t.Fatal(err)
		}
		lower, _ := checkByHand(t, e, e.Lower)
		_, upper := checkByHand(t, e, e.Upper)
		got, want := [4]int{lower, upper, e.Lower.Rank, e.Upper.Rank}, [2]int{int(r.Intervals.Lower[row]), int(r.Intervals.Upper[row])}
		if got != [4]int{want[0], want[1], want[0], want[1]} {
			t.Fatalf("row %d: the blocks and ranks give %v, and submit %v", row, got, want)
		}
	}
}

// checkByHand recomputes all that an end says, and returns the unit's ranks under it.
func checkByHand(t rapid.TB, e *explain.Explanation, end explain.End) (first, last int) {
	y, se, sign := e.Table.Estimates, e.Table.SEs, 1.0
	if e.Spec.Descending {
		sign = -1
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-7*(1+math.Abs(b)) }
	seen, ranked, total := make([]bool, len(y)), 0, 0.0
	lastMean, lastEstimate := math.Inf(-1), math.Inf(-1)
	for _, b := range end.Blocks {
		var sum, weight, lr float64
		for _, row := range b.Rows {
			if seen[row] || e.Spec.Method == job.Ordered && sign*y[row] < lastEstimate {
				t.Fatalf("row %d is out of place in %+v", row, end)
			}
			seen[row], lastEstimate = true, sign*y[row]
			w := 1 / max(se[row]*se[row], 1e-40)
			sum, weight = sum+w*y[row], weight+w
			if y[row] != b.Mean {
				z := (y[row] - b.Mean) / se[row]
				lr += z * z
			}
		}
		if !near(b.Mean, sum/weight) || !near(b.LR, lr) || sign*b.Mean < lastMean-1e-9 || b.First != ranked+1 || b.Last != ranked+len(b.Rows) {
			t.Fatalf("block %+v after %d units and the mean %v: want the mean %v and LR %v", b, ranked, lastMean, sum/weight, lr)
		}
		if slices.Contains(b.Rows, e.Row) {
			first, last = b.First, b.Last
		}
		ranked, total, lastMean = b.Last, total+lr, sign*b.Mean
	}
	df := len(y) - len(end.Blocks)
	level := e.Spec.Alpha
	if df > 0 {
		level = distuv.ChiSquared{K: float64(df)}.Survival(end.Critical)
	}
	if ranked != len(y) || end.DF != df || !near(end.LR, total) || !near(level/e.Spec.Alpha, 1) || total > end.Critical {
		t.Fatalf("%d of %d units, LR %v (said %v), df %d (said %d), critical value %v at level %v", ranked, len(y), total, end.LR, df, end.DF, end.Critical, level)
	}
	return first, last
}

func TestExplanationsAreTrueAndMatchSubmit(t *testing.T) {
	for _, m := range []job.Method{job.Ordered, job.Full} {
		t.Run(string(m), func(t *testing.T) {
			testkit.Check(t, 300, func(t *rapid.T) {
				spec := specFor(m, testkit.Alphas().Draw(t, "alpha"), rapid.Bool().Draw(t, "descending"))
				requireExplained(t, spec, testkit.Tables(1, 30).Draw(t, "table"), 1)
			})
		})
	}
}

// With even steps many hypotheses tie, and the unrejected ones lie between those that any line finds.
func TestEvenSteps(t *testing.T) {
	for _, step := range []float64{1.5, 1.625, 1.75, 2, 2.25, 0.5625, 0.6875} {
		var table testkit.Table
		for k := range 90 {
			table.Names = append(table.Names, strconv.Itoa(k))
			table.Estimates, table.SEs = append(table.Estimates, step*float64(k)), append(table.SEs, 1)
		}
		requireExplained(t, specFor(job.Ordered, 0.05, false), table, 7)
		requireExplained(t, specFor(job.Full, 0.05, false), table, 7)
	}
}

func TestOrderedOnALargeTable(t *testing.T) {
	n := 30_000
	if testing.Short() {
		n = 3000
	}
	requireExplained(t, specFor(job.Ordered, 0.05, false), testkit.Uniform(n, float64(n)/20, 1), n/3)
}

func TestNamesStayText(t *testing.T) {
	const hostile = "a\x1b[2J\n\u009b\u202e\"b"
	table := job.Table{Names: []string{hostile, "c"}, Estimates: []float64{0, 1}, SEs: []float64{1, 1}}
	e, err := explain.Unit(context.Background(), specFor(job.Full, 0.05, false), table, hostile, 1)
	if err != nil {
		t.Fatal(err)
	}
	var plain, document bytes.Buffer
	var read struct{ Unit struct{ Name string } }
	if err := errors.Join(e.WriteTable(&plain), e.WriteJSON(&document), json.Unmarshal(document.Bytes(), &read)); err != nil {
		t.Fatal(err)
	}
	_, unknown := explain.Unit(context.Background(), e.Spec, table, "a\x1b", 1)
	if all := plain.String() + document.String() + unknown.Error(); strings.ContainsAny(all, "\x1b\u009b\u202e") || read.Unit.Name != hostile {
		t.Fatalf("the name reads back as %q from %q", read.Unit.Name, all)
	}
}

func TestAUnitThatWasLeftOut(t *testing.T) {
	table := job.Table{
		Names: []string{"a"}, Estimates: []float64{0}, SEs: []float64{1},
		Skipped: []job.Skipped{{Row: 3, Name: "b", Reason: "no estimate"}},
	}
	_, err := explain.Unit(context.Background(), specFor(job.Full, 0.05, false), table, "b", 1)
	if !fault.IsInvalid(err) || err.Error() != `unit "b", in row 3, was left out: no estimate` {
		t.Fatal(err)
	}
}

func TestCancellingGivesNoExplanation(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	units := testkit.Uniform(50, 50, 1)
	for _, m := range []job.Method{job.Ordered, job.Full} {
		_, err := explain.Unit(ctx, specFor(m, 0.05, false), job.Table{Names: units.Names, Estimates: units.Estimates, SEs: units.SEs}, "u1", 1)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", m, err)
		}
	}
}
