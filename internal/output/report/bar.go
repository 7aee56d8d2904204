package report

import (
	"fmt"
	"strconv"

	pretty "github.com/jedib0t/go-pretty/v6/text"

	"github.com/rankspan/rankspan/internal/output/view"
)

type glyphs struct{ interval, outer, rank, ellipsis string }

// bar draws intervals on a scale from rank 1 to rank n. It draws nothing at width 0.
type bar struct {
	r      *view.Ranking
	width  int
	glyphs glyphs
	win    Window
}

func newBar(r *view.Ranking, room int, win Window) bar {
	b := bar{r, room, glyphs{"━", "─", "●", "…"}, win}
	if win.ASCII {
		b.glyphs = glyphs{"=", "-", "o", "~"}
	}
	// Few ranks get the same whole number of cells each.
	const widestRank = 3
	if n := r.N; n <= room {
		b.width = n * min(room/n, widestRank)
	}
	return b
}

// span is the first and last cell that a range of ranks touches.
func (b bar) span(lower, upper int32) (first, last int) {
	n := b.r.N
	return (int(lower) - 1) * b.width / n, (int(upper)*b.width - 1) / n
}

func (b bar) append(line []byte, row int) []byte {
	if b.width == 0 {
		return line
	}
	r := b.r
	first, last := b.span(r.Intervals.Lower[row], r.Intervals.Upper[row])
	innerFirst, innerLast := first, last
	if r.Twofold() {
		innerFirst, innerLast = b.span(r.Inner.Lower[row], r.Inner.Upper[row])
	}
	rankFirst, rankLast := b.span(r.Rank[row], r.Rank[row])
	if b.win.Color {
		line = append(line, pretty.FgCyan.EscapeSeq()...)
	}
	for cell := range last + 1 {
		switch {
		case cell == (rankFirst+rankLast)/2:
			line = append(line, b.glyphs.rank...)
		case cell < first:
			line = append(line, ' ')
		case cell < innerFirst || cell > innerLast:
			line = append(line, b.glyphs.outer...)
		default:
			line = append(line, b.glyphs.interval...)
		}
	}
	if b.win.Color {
		line = append(line, pretty.Reset.EscapeSeq()...)
	}
	return line
}

// scale labels the two ends of the bars.
func (b bar) scale() string {
	last := strconv.Itoa(b.r.N)
	if b.r.N == 1 || b.width < len("1 ")+len(last) {
		return ""
	}
	return fmt.Sprintf("1%*s", b.width-1, last)
}

// legend explains the bars, if there are any.
func (b bar) legend() view.Notes {
	if b.width == 0 {
		return nil
	}
	key := b.glyphs.interval + " possible ranks"
	if b.r.Twofold() {
		key = b.glyphs.interval + " inner interval, " + b.glyphs.outer + " outer interval (lower to upper)"
	}
	return view.Notes{{Topic: "Bars", Text: b.glyphs.rank + " rank of the estimate, " + key}}
}
