package chart

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
)

func mustSize(t *testing.T, s string) Size {
	t.Helper()
	size, err := ParseSize(s)
	if err != nil {
		t.Fatal(err)
	}
	return size
}

func arranged(t *testing.T, d *view.Document, o Options) *layout {
	t.Helper()
	l, err := arrange(d, o)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// legible returns a sheet's texts, and checks that none leaves the sheet or runs into another.
func legible(t rapid.TB, l *layout, k int) (all []string) {
	t.Helper()
	var canvas recorder.Canvas
	l.draw(&canvas, l.sheets[k], k+1)
	var boxes []vg.Rectangle
	for _, action := range canvas.Actions {
		s, ok := action.(*recorder.FillString)
		if !ok || s.String == "" {
			continue
		}
		with := pen{l.lettering, s.Size, inkColor, s.Font.Weight}
		box := vg.Rectangle{Min: s.Point, Max: s.Point.Add(vg.Point{X: with.measure(s.String), Y: 0.9 * s.Size})}
		if box.Min.X < 0 || box.Min.Y < 0 || box.Max.X > l.width || box.Max.Y > l.sheets[k].height {
			t.Errorf("%q leaves the sheet", s.String)
		}
		for j, other := range boxes {
			if box.Min.X < other.Max.X && other.Min.X < box.Max.X && box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y {
				t.Errorf("%q runs into %q", s.String, all[j])
			}
		}
		all, boxes = append(all, s.String), append(boxes, box)
	}
	return all
}

func TestTextFitsAtEverySize(t *testing.T) {
	options := view.Options{
		Title: strings.Repeat("A long title ", 9), UnitsAre: "hospitals", Top: 3, Tiers: true,
		Highlight: []string{"unit 1", "unit 2", "unit 3", "unit 13"},
	}
	for _, n := range []int{13, 65, 160, 1128, 10_000} {
		r := reporttest.Bracketed(n, job.Full)
		r.Table.Names[5] = strings.Repeat("Memorial ", 20)
		options.Letters = n < 1000
		d := reporttest.Shown(r, options)
		for _, size := range []Size{{}, mustSize(t, "85x150mm"), mustSize(t, "7x5"), mustSize(t, "3000x2000")} {
			for _, format := range []Format{SVG, PDF} {
				t.Run(fmt.Sprint(n, size, format), func(t *testing.T) {
					l := arranged(t, d, Options{Format: format, Size: size})
					if texts := legible(t, l, 0); len(l.sheets) == 1 && !slices.Contains(texts, "unit 2") {
						t.Error("a highlighted unit has no name")
					}
					if shape := l.sheets[0].height / l.width; size.width > 0 && math.Abs(float64(shape-size.height/size.width)) > 1e-9 {
						t.Errorf("the sheet has the shape %v", shape)
					}
				})
			}
		}
	}
}

func TestAnyResultIsLegibleAndHasItsWarnings(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := reporttest.Computed(t)
		d := reporttest.Shown(r, view.Options{Tiers: !r.Spec.Marginal, Letters: !r.Spec.Marginal})
		l, err := arrange(d, Options{Format: SVG})
		if err != nil {
			t.Fatal(err)
		}
		got, warnings := strings.Join(legible(t, l, 0), " "), d.Notes().Warnings()
		for _, r := range d.Rankings {
			warnings = append(warnings, r.OwnNotes().Warnings()...)
		}
		for _, note := range append(warnings, view.Note{Text: d.Claim()}) {
			if !strings.Contains(got, note.ForReader()) {
				t.Errorf("no %q in %s", note.ForReader(), got)
			}
		}
	})
}

func TestPagesNameEveryUnitOnceUnderAnAxis(t *testing.T) {
	low := reporttest.Ladder(160)
	low.Coverage = &job.Coverage{Draws: 200, Covered: 3}
	for _, c := range []struct {
		r            *job.Result
		size         Size
		pages, names int
	}{
		{reporttest.Ladder(65), Size{}, 1, 65},
		{low, Size{}, 3, 160},
		{reporttest.Ladder(300), Size{}, 6, 300},
		{reporttest.Ladder(maxListed + 1), Size{}, 1, 0},
		{reporttest.Ladder(65), mustSize(t, "7x5in"), 5, 65},
		{reporttest.Grouped(reporttest.Ladder(20), reporttest.Ladder(20), reporttest.Ladder(90)), Size{}, 3, 130},
	} {
		d := reporttest.Shown(c.r)
		l := arranged(t, d, Options{Format: PDF, Size: c.size})
		var want, got []string
		for _, r := range d.Rankings {
			for _, row := range r.ByRank() {
				want = append(want, r.Names[row])
			}
		}
		for k := range l.sheets {
			texts := legible(t, l, k)
			all := strings.Join(texts, " ")
			if !strings.Contains(all, "rank 1 is the smallest") || !strings.Contains(all, d.Heading()) || strings.Contains(all, "Warning") != (c.r == low) {
				t.Errorf("page %d does not stand alone: %s", k+1, all)
			}
			got = append(got, slices.DeleteFunc(texts, func(s string) bool { return !strings.HasPrefix(s, "unit ") })...)
		}
		if len(l.sheets) != c.pages || !slices.Equal(got, want[:c.names]) {
			t.Errorf("%d units: %d pages, want %d, with the names %q", len(want), len(l.sheets), c.pages, got)
		}
	}
}

func TestSaysWhatHasNoRoom(t *testing.T) {
	many := reporttest.Shown(reporttest.Grouped(slices.Repeat([]*job.Result{reporttest.Ladder(50)}, 30)...))
	l := arranged(t, many, Options{Format: SVG})
	shown := len(l.sheets[0].panels)
	if want := fmt.Sprintf("Only the first %d of 30 groups are drawn.", shown); l.omissions() != (Omissions{Groups: 30 - shown}) || !slices.Contains(legible(t, l, 0), want) {
		t.Errorf("%d groups are drawn, and %+v left out", shown, l.omissions())
	}
	if left := arranged(t, many, Options{Format: PDF}).omissions(); left != (Omissions{}) {
		t.Errorf("a PDF leaves out %+v", left)
	}
	small := Options{Format: PNG, Size: mustSize(t, "600x400")}
	if left := arranged(t, reporttest.Shown(reporttest.Ladder(65)), small).omissions(); left != (Omissions{Crowded: true}) {
		t.Errorf("a small chart leaves out %+v", left)
	}
	if _, err := arrange(many, small); !errors.Is(err, ErrTooSmall) {
		t.Errorf("30 groups in a small chart: %v", err)
	}
}

func TestParseSize(t *testing.T) {
	for s, want := range map[string]Size{
		"1200x800": {900, 600, true}, "1200 X 800 px": {900, 600, true}, "7x5": {504, 360, false}, "7inx5.5in": {504, 396, false}, "300×200pt": {300, 200, false},
	} {
		if got := mustSize(t, s); got != want {
			t.Errorf("%s is %v, want %v", s, got, want)
		}
	}
	for _, s := range []string{"", "800", "0x0", "-7x5", "7cmx5in", "7inx5", "100x100", "20000x800", "7x5ft", "NaNx5", strings.Repeat("9", 400) + "x500"} {
		if _, err := ParseSize(s); err == nil {
			t.Errorf("%q was accepted", s)
		}
	}
}
