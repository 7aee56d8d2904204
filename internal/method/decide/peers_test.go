package decide

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/merge"
)

// askR runs a script of testdata, and returns the numbers of each line by its first word.
func askR(t *testing.T, script string) map[string][]float64 {
	if testing.Short() {
		t.Skip("R takes seconds")
	}
	if _, err := exec.LookPath("Rscript"); err != nil {
		testkit.Missing(t, "Rscript")
	}
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), "Rscript", filepath.Join("testdata", script), testkit.DataDir(t))
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &complaints)
	}
	answers := map[string][]float64{}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		answers[words[0]] = numbers(words[1:])
	}
	return answers
}

func numbers(words []string) (all []float64) {
	for _, word := range words {
		all = append(all, must(strconv.ParseFloat(word, 64)))
	}
	return all
}

func rowsOf(t *testing.T, folder, name string) [][]string {
	return testkit.Rows(t, filepath.Join(testkit.DataDir(t), folder, name+".csv"))
}

func column(rows [][]string, k int) (all []float64) {
	for _, row := range rows {
		all = append(all, numbers(row[k:k+1])...)
	}
	return all
}

// index finds a label, and adds it if it is new.
func index(labels *[]string, label string) int32 {
	if !slices.Contains(*labels, label) {
		*labels = append(*labels, label)
	}
	return int32(slices.Index(*labels, label))
}

func pairedFile(t *testing.T, name string) Table {
	var d reduce.ScoreData
	for _, row := range rowsOf(t, "scores", name) {
		d.Scores = append(d.Scores, reduce.Score{Unit: index(&d.Units, row[0]), Item: index(&d.Items, row[1]), Value: numbers(row[2:])[0]})
	}
	return tableOf(must(reduce.Scores(d)))
}

func countsFile(t *testing.T, name string) Table {
	return tableOf(must(reduce.Counts(column(rowsOf(t, "counts", name), 1))))
}

// ends is the lower ends of the rows, then the upper ones.
func ends(b merge.Bounds, rows []int) (all []float64) {
	if len(rows) > 0 {
		b = merge.Bounds{Lower: data.Pick(b.Lower, rows), Upper: data.Pick(b.Upper, rows)}
	}
	for _, end := range slices.Concat(b.Lower, b.Upper) {
		all = append(all, float64(end))
	}
	return all
}

func TestAgreesWithBaseR(t *testing.T) {
	r := askR(t, "base.R")
	agree := func(name string, got []float64, tolerance float64) {
		if !slices.EqualFunc(got, r[name], func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }) {
			t.Errorf("%s:\ngot  %.9g\nwant %.9g", name, got[:min(len(got), 30)], r[name][:min(len(r[name]), 30)])
		}
	}
	var penguins reduce.ScoreData
	for _, row := range rowsOf(t, "scores", "penguins") {
		if row[3] != "NA" {
			penguins.Scores = append(penguins.Scores, reduce.Score{Unit: index(&penguins.Units, row[0]), Value: numbers(row[3:4])[0]})
		}
	}
	for name, table := range map[string]Table{
		"classifiers": pairedFile(t, "classifiers"), "code-models": pairedFile(t, "code-models"), "wheat-sites": pairedFile(t, "wheat-sites"),
		"penguins": tableOf(must(reduce.Scores(penguins))), "weather": countsFile(t, "weather"),
	} {
		c, bounds := solved(t, table, standard(data.Holm))
		var p []float64
		for i := range bounds.Len() {
			for j := range i {
				p = append(p, c.Pair(i, j).P)
			}
		}
		agree(name+".p", p, 1e-8)
		agree(name+".ends", ends(bounds, nil), 0)
	}

	outcomes := map[string]reduce.Outcome{"away": reduce.SecondWins, "right": reduce.SecondWins, "tie": reduce.Tie}
	for name, at := range map[string]struct{ first, cluster int }{"league": {1, 0}, "model-votes": {6, 4}} {
		var d reduce.MatchData
		for _, row := range rowsOf(t, "matches", name) {
			d.Matches = append(d.Matches, reduce.Match{
				First: index(&d.Units, row[at.first]), Second: index(&d.Units, row[at.first+1]),
				Cluster: index(&d.Clusters, row[at.cluster]), Outcome: outcomes[row[5]],
			})
		}
		agree(name+".clustered", must(reduce.Matches(d)).Evidence.DifferenceSEs, 1e-7)
		d.Clusters = nil
		fit := must(reduce.Matches(d))
		agree(name+".strengths", fit.Estimates, 1e-7)
		agree(name+".se", fit.Evidence.DifferenceSEs, 1e-7)
	}

	var tails, signs []float64
	for _, df := range []float64{1, 2.5, 30, 1e4, 9e6, 1e9} {
		tails = append(tails, tail(0.5, df), tail(3, df), tail(7, df), tail(20, df))
	}
	for _, b := range []float64{0, 10, 1e4, 1e7, 4e8, 1e12} {
		signs = append(signs, signTail(b+math.Ceil(6*math.Sqrt(b+1)), b))
	}
	agree("t", tails, 1e-6)
	agree("sign", signs, 1e-5)
}

// The package is not one of Debian's, so this test skips without it even in CI.
// Counts must agree exactly. A simulated end must lie between ours at two critical
// values, four standard errors of the difference below and above our own.
func TestAgreesWithCsranks(t *testing.T) {
	r := askR(t, "csranks.R")
	if len(r) == 0 {
		t.Skip("needs the R package csranks")
	}
	var matrix [][]float64
	for _, row := range rowsOf(t, "covariance", "oats-covariance") {
		matrix = append(matrix, numbers(row[1:]))
	}
	pisa := testkit.Dataset(t, "pisa2018-math")
	for name, table := range map[string]Table{
		"dishes": countsFile(t, "dishes"), "weather": countsFile(t, "weather"),
		"oats": tableOf(must(reduce.Covariance(nil, column(rowsOf(t, "covariance", "oats"), 1), nil, matrix))),
		"pisa": {Estimates: pisa.Estimates[:16], SEs: pisa.SEs[:16]},
	} {
		total, differ := 0, 0
		for k := range 12 {
			o := standard(data.Stepdown)
			if table.Evidence.Kind == data.Counts {
				o.Procedure = data.Holm
			}
			if o.Marginal, o.Claims = k&1 > 0, Claims(k/4); k&2 > 0 {
				o.Only = []int{1, 2, 6}
			}
			c, bounds := solved(t, table, o)
			moved := func(errors float64) []float64 {
				var thresholds []Threshold
				for _, cut := range c.cuts {
					cut.Critical += errors * cut.StdError * math.Sqrt(1+10_000/2000)
					thresholds = append(thresholds, cut.Threshold)
				}
				return ends(must(must(NewComparisons(table, o.Question, thresholds)).Intervals(t.Context(), 1)), o.Only)
			}
			key := fmt.Sprintf("%s.%v.%v.%d", name, o.Marginal, o.Only != nil, o.Claims)
			narrow, wide := moved(-4), moved(4)
			for e, end := range ends(bounds, o.Only) {
				want := r[key][e]
				if total++; end != want {
					differ++
				}
				if want < min(narrow[e], wide[e]) || want > max(narrow[e], wide[e]) {
					t.Errorf("%s: end %d is %v, and theirs is %v", key, e, end, want)
				}
			}
		}
		t.Logf("%s: %d of %d ends differ", name, differ, total)
	}
}

func TestStepdownIsNarrowerOnClassifiers(t *testing.T) {
	width := func(p data.Procedure) (mean float64) {
		_, b := solved(t, pairedFile(t, "classifiers"), standard(p))
		for k := range b.Len() {
			mean += float64(b.Upper[k] - b.Lower[k])
		}
		return mean / float64(b.Len())
	}
	holm, stepdown := width(data.Holm), width(data.Stepdown)
	if t.Log(holm, stepdown); holm != 18.25 || stepdown > 0.95*holm {
		t.Errorf("mean widths: holm %v, stepdown %v", holm, stepdown)
	}
}
