package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"codeberg.org/go-fonts/liberation/liberationmonoregular"
	"gonum.org/v1/plot/vg"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/reporttest"
)

func drawn(t *testing.T, r *job.Result, format Format, extra *Font) (file []byte, unnamed int) {
	t.Helper()
	var out bytes.Buffer
	unnamed, err := Write(&out, reporttest.Shown(r), format, extra)
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), unnamed
}

// texts parses an SVG file, which may hold nothing but shapes and text.
func texts(t *testing.T, svg []byte) (all []string) {
	t.Helper()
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
			all = append(all, string(token))
		}
	}
}

func TestSVGKeepsNamesAsTextInRankOrder(t *testing.T) {
	r := reporttest.Awkward()
	r.Table.Names[9] = strings.Repeat("long ", 100) + "end"
	svg, unnamed := drawn(t, r, SVG, nil)
	rest := texts(t, svg)
	for _, want := range []string{"long end", "القاهرة", "Москва", "東京大学", `"Zürich", A&E`, "a[31m b", "=1+1", "</text></svg><!--<script>", "<img", "</script>", "does not guarantee"} {
		k := slices.IndexFunc(rest, func(s string) bool { return strings.Contains(s, want) && len(s) < 200 })
		if k < 0 {
			t.Fatalf("no %q in %q", want, rest)
		}
		rest = rest[k+1:]
	}
	if unnamed != 0 {
		t.Errorf("%d units lost their names", unnamed)
	}
}

// A viewer with none of the chart's fonts draws the names up to 15% wider.
func TestSVGLeavesRoomForAWiderFont(t *testing.T) {
	r := reporttest.Awkward()
	r.Table.Names[0] = strings.Repeat("Memorial ", 4)
	n := newNamed(reporttest.Shown(r).Rankings[0], []int{0}, lettering{viewer: true})
	if need := 1.14 * n.pen.width(n.labels[0]); n.nameWidth < need {
		t.Errorf("the names have %v points, and need %v", n.nameWidth, need)
	}
}

func TestSameBytesEveryTime(t *testing.T) {
	for _, r := range []*job.Result{reporttest.Awkward(), reporttest.Ladder(1), reporttest.Ladder(maxNamed + 1)} {
		for _, format := range []Format{SVG, PDF} {
			first, _ := drawn(t, r, format, nil)
			second, _ := drawn(t, r, format, nil)
			if !bytes.Equal(first, second) || format == PDF && bytes.Count(first, []byte("(D:19700101")) != 2 {
				t.Errorf("%s of %d units depends on more than the result", format, r.Table.Len())
			}
			if _, err := Write(&reporttest.Full{Room: len(first) - 1}, reporttest.Shown(r), format, nil); err == nil {
				t.Errorf("%s: a failed write was no error", format)
			}
		}
	}
}

func TestBothIntervalsShow(t *testing.T) {
	if testing.Short() {
		t.Skip("draws large images")
	}
	for _, n := range []int{10, 100, 100_000} {
		for _, r := range []*job.Result{reporttest.Ladder(n), reporttest.Bracketed(n, job.Full)} {
			file, _ := drawn(t, r, PNG, nil)
			img, err := png.Decode(bytes.NewReader(file))
			if err != nil {
				t.Fatal(err)
			}
			pixels := map[color.Color]int{}
			for y := int((margin + headingHeight).Dots(pngDPI)); y < img.Bounds().Dy(); y += 3 {
				for x := range img.Bounds().Dx() {
					pixels[color.RGBAModel.Convert(img.At(x, y))]++
				}
			}
			if inner, outer := pixels[innerColor], pixels[outerColor]; inner < 1000 || (outer > 1000) != !r.Exact {
				t.Errorf("%s, %d units: %d inner and %d outer pixels", r.Spec.Method, n, inner, outer)
			}
		}
	}
}

func TestStripsCoverEveryInterval(t *testing.T) {
	r := reporttest.Ladder(100_003)
	r.Intervals.Lower[777], r.Intervals.Upper[99_000] = 1, 100_003
	shown := reporttest.Shown(r).Rankings[0]
	rows := shown.ByRank()
	strips, next := newBand(shown, rows).strips(r.Intervals, false), 1
	for _, s := range strips {
		for ; next <= s.last; next++ {
			if row := rows[next-1]; next < s.first || s.lower > r.Intervals.Lower[row] || s.upper < r.Intervals.Upper[row] {
				t.Fatalf("strip %+v misses the unit in place %d", s, next)
			}
		}
	}
	if next != len(rows)+1 || len(strips) > maxStrips {
		t.Errorf("%d strips hold %d units", len(strips), next-1)
	}
}

func TestNamesThatTheFontLacks(t *testing.T) {
	mono, err := ParseFont(liberationmonoregular.TTF)
	if err != nil {
		t.Fatal(err)
	}
	only := rune(0)
	for r := rune(0x2000); r < 0x3000 && only == 0; r++ {
		if face, _ := (lettering{extra: mono}).glyph(r); face == mono.face && len((lettering{size: 10, extra: mono}).outline(r, vg.Point{})) > 0 {
			only = r
		}
	}
	r := reporttest.Ladder(4)
	// The built-in font has Hebrew letters, but would draw the name backwards.
	r.Table.Names = []string{"Αθήνα Москва Łódź", "חיפה", "東京", "a" + string(only)}
	for extra, want := range map[*Font]int{nil: 3, mono: 2} {
		if _, unnamed := drawn(t, r, PDF, extra); only == 0 || unnamed != want {
			t.Errorf("%d units lost their names, want %d; the extra character is %U", unnamed, want, only)
		}
	}
	if got := newNamed(reporttest.Shown(r).Rankings[0], []int{2}, lettering{}).labels[0]; got != "#3 □□" {
		t.Errorf("label %q", got)
	}
}
