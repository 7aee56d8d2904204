package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

var writers = map[string]func(io.Writer, *view.Document) error{
	"csv":      func(w io.Writer, d *view.Document) error { return CSV(w, d, false) },
	"json":     JSON,
	"table":    func(w io.Writer, d *view.Document) error { return Table(w, d, Window{}) },
	"markdown": Markdown,
	"latex":    LaTeX,
	"xlsx":     XLSX,
}

func render(t rapid.TB, format string, r *job.Result, options ...view.Options) string {
	return written(t, format, reporttest.Shown(r, options...))
}

func written(t rapid.TB, format string, d *view.Document) string {
	var out strings.Builder
	if err := writers[format](&out, d); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func anyResult(t *rapid.T) *job.Result {
	n := rapid.IntRange(1, 12).Draw(t, "n")
	r := reporttest.Bracketed(n, job.Bracket)
	names := rapid.OneOf(rapid.String(), rapid.SampledFrom(reporttest.Awkward().Table.Names), rapid.StringMatching(`[ a,;"\t\n=\\東]{0,40}`))
	r.Spec.Top = rapid.IntRange(0, n).Draw(t, "top")
	r.Table.Names = rapid.SliceOfN(names, n, n).Draw(t, "names")
	r.Table.Estimates = rapid.SliceOfN(rapid.Float64(), n, n).Draw(t, "estimates")
	r.Table.SEs = rapid.SliceOfN(rapid.Float64Min(0), n, n).Draw(t, "se")
	return r
}

func TestCSVReadsBack(t *testing.T) {
	testkit.Check(t, 300, func(t *rapid.T) {
		r := anyResult(t)
		rows, err := csv.NewReader(strings.NewReader(render(t, "csv", r))).ReadAll()
		if err != nil || len(rows) != r.Table.Len()+1 {
			t.Fatalf("%d rows: %v", len(rows), err)
		}
		for row, fields := range rows[1:] {
			// The reader drops the carriage return of a line ending.
			if want := strings.ReplaceAll(text.Cell(r.Table.Names[row]), "\r\n", "\n"); fields[0] != want {
				t.Fatalf("name %q, want %q", fields[0], want)
			}
			for k, want := range []float64{
				r.Table.Estimates[row], r.Table.SEs[row], float64(r.Rank[row]), float64(r.Intervals.Lower[row]),
				float64(r.Intervals.Upper[row]), float64(r.Inner.Lower[row]), float64(r.Inner.Upper[row]),
			} {
				if got, err := strconv.ParseFloat(fields[k+1], 64); err != nil || got != want {
					t.Fatalf("%s is %s, want %v", rows[0][k+1], fields[k+1], want)
				}
			}
		}
	})
}

func TestJSONReadsBack(t *testing.T) {
	type unit struct {
		Name               string
		Estimate, SE       float64
		Rank, Lower, Upper int32
		InnerLower         int32 `json:"inner_lower"`
		InnerUpper         int32 `json:"inner_upper"`
	}
	testkit.Check(t, 300, func(t *rapid.T) {
		r := anyResult(t)
		r.Table.Skipped = []job.Skipped{{Row: 2, Name: r.Table.Names[0], Reason: "a"}, {Row: 3, Reason: r.Table.Names[0]}}
		var got struct {
			Units   []unit
			Skipped []job.Skipped
		}
		out := render(t, "json", r)
		if err := json.Unmarshal([]byte(out), &got); err != nil || len(got.Units) != r.Table.Len() || !slices.Equal(got.Skipped, r.Table.Skipped) {
			t.Fatalf("read %+v: %v", got, err)
		}
		for row, u := range got.Units {
			want := unit{r.Table.Names[row], r.Table.Estimates[row], r.Table.SEs[row], r.Rank[row],
				r.Intervals.Lower[row], r.Intervals.Upper[row], r.Inner.Lower[row], r.Inner.Upper[row]}
			if u != want {
				t.Fatalf("unit %+v, want %+v", u, want)
			}
		}
		if line := strings.ReplaceAll(out, "\n", ""); line != text.Terminal(line) || strings.Contains(line, "<") {
			t.Fatalf("%q is not safe on a terminal and in a page", out)
		}
	})
}

func TestJSONSummary(t *testing.T) {
	r := reporttest.Bracketed(6, job.Bracket)
	r.Spec.Top, r.Spec.Descending, r.Spec.Seed = 3, true, math.MaxUint64
	r.Inner.Lower[0] = r.Intervals.Lower[0]
	r.Hypotheses = &job.HypothesisCount{Total: 1 << 63, Unrejected: 1<<53 + 1}
	r.Coverage = &job.Coverage{Draws: 200, Covered: 120}
	r.Critical = &job.CriticalValue{Value: math.Inf(1), StdError: 0.01, Draws: 10}
	var got bytes.Buffer
	if err := json.Compact(&got, []byte(render(t, "json", r))); err != nil {
		t.Fatal(err)
	}
	const want = `{"schema_version":1,"method":"bracket","algorithm":"auto","alpha":0.05,"descending":true,"n":6,"exact":false,"guaranteed":false,` +
		`"adjusted":true,"met":{"units":1,"share":0.16666666666666666},"hypotheses":{"total":"9223372036854775808","unrejected":"9007199254740993"},` +
		`"seed":"18446744073709551615","coverage":{"draws":200,"covered":120,"rate":0.6,"clearly_below":true},` +
		`"critical_value":{"value":null,"std_error":0.01,"draws":10},"top":{"k":3,"surely":1,"possibly":4,"surely_not":1},"scope":"joint",`
	if !strings.HasPrefix(got.String(), want) {
		t.Errorf("got  %s\nwant %s", &got, want)
	}
}

func TestAFailedWriteIsAnError(t *testing.T) {
	r := reporttest.Ladder(3000)
	for format, write := range writers {
		size := len(render(t, format, r))
		for _, room := range []int{0, size / 2, size - 5, size - 1} {
			if write(&reporttest.Full{Room: room}, reporttest.Shown(r)) == nil {
				t.Errorf("%s: no error with room for %d of %d bytes", format, room, size)
			}
		}
	}
}

func BenchmarkMillionUnits(b *testing.B) {
	r := reporttest.Ladder(1_000_000)
	for row := range r.Table.Len() {
		r.Table.Estimates[row] *= math.Pi // so that they need all their digits
		r.Table.SEs[row] = math.Sqrt(float64(row + 2))
	}
	for _, format := range []string{"csv", "json", "table"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				if err := writers[format](io.Discard, reporttest.Shown(r)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
