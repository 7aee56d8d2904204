package progress

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	firstBar   = time.Second
	firstLine  = 5 * time.Second
	longestGap = time.Minute
)

// lines suits a log: the gaps between them double, up to longestGap.
type lines struct {
	w    io.Writer
	next time.Duration
}

func (l *lines) show(s status) {
	if s.elapsed < l.next {
		return
	}
	l.next = s.elapsed + min(s.elapsed, longestGap)
	parts := s.parts()
	if s.measurable() {
		parts = append([]string{fmt.Sprint(s.percent(), "%")}, parts...)
	}
	fmt.Fprintln(l.w, "progress:", strings.Join(parts, ", "))
}

func (*lines) clear() {}

// bar redraws one line of a terminal.
type bar struct {
	w     io.Writer
	width func() int
	drawn int // cells in use
}

func (b *bar) show(s status) {
	if s.elapsed < firstBar {
		return
	}
	// A line that reached the last cell would wrap, and could not be redrawn.
	room := max(b.width()-1, 0)
	parts := s.parts()
	line := ""
	for ; len(parts) > 0; parts = parts[1:] {
		if line = strings.Join(parts, ", "); s.measurable() {
			line = gauge(s.percent(), room/5) + " " + line
		}
		if len(line) <= room {
			break
		}
	}
	line = line[:min(len(line), room)]
	fmt.Fprintf(b.w, "\r%-*s", min(b.drawn, room), line)
	b.drawn = len(line)
}

func (b *bar) clear() {
	if b.drawn > 0 {
		// The terminal echoes Ctrl-C as two more cells.
		fmt.Fprintf(b.w, "\r%*s\r", max(min(b.drawn+len("^C"), b.width()-1), 0), "")
		b.drawn = 0
	}
}

// gauge draws a percentage in ASCII. The library's own rate and time left are not
// used: it counts in an int64, which a job's total can pass.
func gauge(percent, cells int) string {
	g := progressbar.NewOptions(100, progressbar.OptionSetWriter(io.Discard), progressbar.OptionSetWidth(max(cells, 1)),
		progressbar.OptionSetTheme(progressbar.ThemeASCII), progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
		progressbar.OptionSetRenderBlankState(true))
	_ = g.Set(percent) // within the maximum, and written nowhere
	return strings.TrimSpace(g.String())
}
