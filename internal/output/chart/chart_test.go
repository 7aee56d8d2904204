package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"codeberg.org/go-fonts/liberation/liberationmonoregular"
	"gonum.org/v1/plot/vg"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
)

func drawn(t *testing.T, d *view.Document, o Options) ([]byte, Omissions) {
	t.Helper()
	var out bytes.Buffer
	left, err := Write(&out, d, o)
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), left
}

// texts is the text of a chart in SVG, which may hold nothing but that and shapes.
func texts(t *testing.T, d *view.Document) (all []string) {
	t.Helper()
	svg, _ := drawn(t, d, Options{Format: SVG})
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text"}, token.Name.Local) {
				t.Fatalf("element %s", token.Name.Local)
			}
		case xml.CharData:
			if s := strings.TrimSpace(string(token)); s != "" {
				all = append(all, s)
			}
		}
	}
}

func TestSVGKeepsNamesAsTextInRankOrder(t *testing.T) {
	r := reporttest.Awkward()
	r.Table.Names[9] = strings.Repeat("long ", 100) + "end"
	rest := texts(t, reporttest.Shown(r, view.Options{Title: "\"><b>\uffff&"}))
	for _, want := range []string{`"><b>&`, "long end", "القاهرة", "Москва", "東京大学", `"Zürich", A&E`, "a[31m b", "=1+1", "</text></svg><!--<script>", "<img", "</script>"} {
		k := slices.IndexFunc(rest, func(s string) bool { return strings.Contains(s, want) && len(s) < 200 })
		if k < 0 {
			t.Fatalf("no %q in %q", want, rest)
		}
		rest = rest[k+1:]
	}
}

func TestSaysWhatTheResultHolds(t *testing.T) {
	low, exact, logged, sided := reporttest.Ladder(9), reporttest.Bracketed(9, job.Full), reporttest.Ladder(9), reporttest.Ladder(9)
	low.Coverage = &job.Coverage{Draws: 200, Covered: 3}
	exact.Inner, exact.Exact = exact.Intervals, true
	logged.Table.Source = &job.Source{File: "odds.csv", Scale: "natural logarithm"}
	sided.Spec.Side = job.LowerSide
	for name, c := range map[string]struct {
		d             *view.Document
		wants, denies []string
	}{
		"low coverage": {reporttest.Shown(low), []string{"no guaranteed confidence level", "Warning: joint coverage was 1.5%"}, []string{"95% confidence"}},
		"own title":    {reporttest.Shown(low, view.Options{Title: "Mine"}), []string{"Mine Possible ranks of 9 units", "Warning: joint coverage"}, nil},
		"exact":        {reporttest.Shown(exact), []string{"Simultaneous 95%", "possible ranks", "rankspan v1.2.3"}, []string{"inner", "outer", "Warning"}},
		"not exact":    {reporttest.Shown(reporttest.Bracketed(9, job.Full)), []string{"outer interval", "inner interval", "Warning: inner and outer"}, nil},
		"scale":        {reporttest.Shown(logged), []string{"log estimate ± 2 se", "natural logarithm", "odds.csv"}, nil},
		"side":         {reporttest.Shown(sided), []string{"unit 1 ≥ 7"}, []string{"7–9"}},
		"tiers": {reporttest.Shown(reporttest.Ladder(9), view.Options{Tiers: true, Letters: true}),
			[]string{"unit 9 1–3 1 a unit 8", "sharing a tier does not show", "sharing a letter does not show"}, nil},
		"band": {reporttest.Shown(reporttest.Ladder(5000), view.Options{Highlight: []string{"unit 2000"}}), []string{"unit 2000 2,999–3,003"}, []string{"unit 2001"}},
		"groups": {reporttest.Shown(reporttest.Grouped(reporttest.Ladder(9), low)),
			[]string{"within each year", "year 2001", "year 2002 Warning: joint coverage"}, []string{"year 2001 Warning"}},
	} {
		got := strings.Join(texts(t, c.d), " ")
		for _, phrase := range slices.Concat(c.wants, c.denies) {
			if want := slices.Contains(c.wants, phrase); strings.Contains(got, phrase) != want {
				t.Errorf("%s: having %q should be %t in\n%s", name, phrase, want, got)
			}
		}
	}
}

func TestSameBytesEveryTime(t *testing.T) {
	for _, r := range []*job.Result{reporttest.Awkward(), reporttest.Ladder(1), reporttest.Ladder(MaxNamed + 1)} {
		for _, format := range []Format{SVG, PDF} {
			first, _ := drawn(t, reporttest.Shown(r), Options{Format: format})
			second, _ := drawn(t, reporttest.Shown(r), Options{Format: format})
			if !bytes.Equal(first, second) || format == PDF && bytes.Count(first, []byte("(D:19700101")) != 2 {
				t.Errorf("%s of %d units depends on more than the result", format, r.Table.Len())
			}
			if _, err := Write(&reporttest.Full{Room: len(first) - 1}, reporttest.Shown(r), Options{Format: format}); err == nil {
				t.Errorf("%s: a failed write was no error", format)
			}
		}
	}
}

func TestBothIntervalsShow(t *testing.T) {
	if testing.Short() {
		t.Skip("draws large images")
	}
	for _, n := range []int{10, 100_000} {
		for _, r := range []*job.Result{reporttest.Ladder(n), reporttest.Bracketed(n, job.Full)} {
			file, _ := drawn(t, reporttest.Shown(r), Options{Format: PNG, Size: mustSize(t, "1001x703")})
			img, err := png.Decode(bytes.NewReader(file))
			if err != nil || img.Bounds().Dx() != 1001 || img.Bounds().Dy() != 703 {
				t.Fatal(img.Bounds(), err)
			}
			pixels := map[color.Color]int{}
			for y := range img.Bounds().Dy() {
				for x := range img.Bounds().Dx() {
					pixels[color.RGBAModel.Convert(img.At(x, y))]++
				}
			}
			if outer, inner := pixels[usualShades.strong], pixels[usualShades.pale]; outer < 1000 || (inner > 1000) == r.Exact {
				t.Errorf("%s, %d units: %d inner and %d outer pixels", r.Spec.Method, n, inner, outer)
			}
		}
	}
}

func TestStripsCoverEveryInterval(t *testing.T) {
	r := reporttest.Ladder(100_003)
	r.Intervals.Lower[777], r.Intervals.Upper[99_000] = 1, 100_003
	p := arranged(t, reporttest.Shown(r), Options{Format: SVG}).sheets[0].panels[0]
	strips, next := p.strips(p.tracks[0].outer), 0
	for _, s := range strips {
		for ; next < s.end; next++ {
			if row := p.rows[next]; next < s.first || s.low > float64(r.Intervals.Lower[row]) || s.high < float64(r.Intervals.Upper[row]) {
				t.Fatalf("strip %+v misses the unit in place %d", s, next)
			}
		}
	}
	if next != len(p.rows) || len(strips) > maxStrips {
		t.Errorf("%d strips hold %d units", len(strips), next)
	}
}

func TestAxisOfAnyEstimates(t *testing.T) {
	const huge = math.MaxFloat64
	for _, c := range []struct {
		low, high, se float64
		want          string
	}{
		{-1, 1, 0.1, "−1.0 −0.5 0.0 0.5 1.0"}, {1000, 5000, 100, "1,000 2,000 3,000 4,000 5,000"}, {1e-20, 5e-20, 1e-21, "1e−20 2e−20 3e−20 4e−20 5e−20"},
		{0, 0, 0, ""}, {0, 1e6, 1, ""}, {1e300, 1e300, 1, ""}, {-huge, huge, huge, ""}, {huge, huge, 0, ""}, {-huge, -huge, 1, ""}, {0, 5e-324, 5e-324, ""}, {1e9, 1e9 + 1, 0.01, ""}, {1, 1 + 1e-9, 1e-12, ""},
	} {
		r := reporttest.Ladder(2)
		r.Table.Estimates, r.Table.SEs = []float64{c.high, c.low}, []float64{c.se, c.se}
		var labels []string
		for _, tick := range arranged(t, reporttest.Shown(r), Options{Format: PDF}).sheets[0].panels[0].tracks[1].ticks {
			labels = append(labels, tick.label)
		}
		svg, _ := drawn(t, reporttest.Shown(r), Options{Format: SVG})
		got := strings.Join(labels, " ")
		if c.want != "" && got != c.want || len(labels) == 0 || len(slices.Compact(labels)) < len(labels) || bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
			t.Errorf("%v: the ticks are %q, or a mark has no place", c, got)
		}
	}
}

func TestNamesThatTheFontLacks(t *testing.T) {
	mono, err := ParseFont(liberationmonoregular.TTF)
	if err != nil {
		t.Fatal(err)
	}
	only, with := rune(0), newLettering(PDF, mono).pen(10, inkColor)
	for r := rune(0x2000); r < 0x3000 && only == 0; r++ {
		if with.glyph(r).face == mono.face && len(with.outline(r, vg.Point{})) > 0 {
			only = r
		}
	}
	r := reporttest.Ladder(4)
	// The built-in font has Hebrew letters, but would draw the name backwards.
	r.Table.Names = []string{"Αθήνα Москва Łódź", "חיפה", "東京", "a" + string(only)}
	d := reporttest.Shown(r, view.Options{Title: fmt.Sprintf("title %c", only)})
	for extra, want := range map[*Font]Omissions{nil: {Names: 3, Words: true}, mono: {Names: 2}} {
		if _, got := drawn(t, d, Options{Format: PDF, Font: extra}); only == 0 || got != want {
			t.Errorf("left out %+v, want %+v; the extra character is %U", got, want, only)
		}
	}
	if got := arranged(t, d, Options{Format: PNG}).sheets[0].panels[0].columns[0].cells[2]; got != "#3 □□" {
		t.Errorf("label %q", got)
	}
}
