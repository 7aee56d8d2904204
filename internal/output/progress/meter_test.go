package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rankspan/rankspan/internal/job"
)

// watch runs a meter on a fake clock, with an update before each second if at is
// not nil, and returns what it wrote. Width 0 is no terminal.
func watch(t *testing.T, spec job.Spec, width, seconds int, at func(second uint64) job.Progress) string {
	var out strings.Builder
	synctest.Test(t, func(*testing.T) {
		var size func() int
		if width > 0 {
			size = func() int { return width }
		}
		m := Start(&out, spec, size)
		time.Sleep(tick * 7 / 2) // off the ticks, so that the order of events is fixed
		for second := range uint64(seconds) {
			if at != nil {
				m.Update(at(second))
			}
			time.Sleep(time.Second)
		}
		m.Close()
		m.Close()
	})
	return out.String()
}

func steady(first, perSecond, total uint64, measure job.Measure) func(uint64) job.Progress {
	return func(second uint64) job.Progress {
		return job.Progress{Done: first + second*perSecond, Total: total, Measure: measure}
	}
}

func TestShortWorkShowsNothing(t *testing.T) {
	if got := watch(t, job.Spec{Method: job.Full}, 80, 0, nil) + watch(t, job.Spec{}, 0, 4, steady(0, 1, 5, job.Steps)); got != "" {
		t.Errorf("wrote %q", got)
	}
}

func TestLines(t *testing.T) {
	for want, at := range map[string]func(uint64) job.Progress{
		"progress: 54%, 540 of 1,000 draws, 10/s, about 46s left\n":          steady(500, 10, 1000, job.Draws),
		"progress: 0%, 4G of 9.22E hypotheses, 1G/s, about 292 years left\n": steady(0, 1e9, 1<<63, job.Hypotheses),
		"progress: 99%, 9.22E of 9.22E hypotheses, 1/s, about 1m36s left\n":  steady(1<<63-100, 1, 1<<63, job.Hypotheses),
		"progress: 30%, 3 of 10 steps, 5s so far\n":                          steady(3, 0, 10, job.Steps),
		"progress: working for 5s\n":                                         nil,
	} {
		if got := watch(t, job.Spec{}, 0, 5, at); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := strings.Count(watch(t, job.Spec{}, 0, 600, nil), "\n"); got != 13 {
		t.Errorf("%d lines in ten minutes, want 13", got)
	}
}

func TestBarFitsAndClears(t *testing.T) {
	for _, width := range []int{1, 10, 40, 80, 200} {
		got := watch(t, job.Spec{}, width, 20, steady(0, 1<<58, 1<<63, job.Hypotheses))
		screen := []byte(strings.Repeat(" ", width-1))
		for frame := range strings.SplitSeq(got, "\r") {
			if copy(screen, frame) < len(frame) || strings.Contains(frame, "\n") {
				t.Fatalf("width %d: %q does not fit", width, frame)
			}
		}
		if strings.TrimSpace(string(screen)) != "" {
			t.Errorf("width %d: %q stays on the screen", width, screen)
		}
		if want := "] 4.61E of 9.22E hypotheses, 288P/s, about 16s left"; width >= 80 && (!strings.Contains(got, want) || !strings.Contains(got, "\r50% [==")) {
			t.Errorf("width %d: no %q in %q", width, want, got)
		}
	}
}

func TestAdvice(t *testing.T) {
	full := job.Spec{Method: job.Full}
	for name, c := range map[string]struct {
		spec          job.Spec
		seconds, want int
		at            func(uint64) job.Progress
	}{
		"slow":           {full, 3, 1, steady(500, 1, 2000, job.Ends)},
		"only once":      {full, 100, 1, steady(500, 1, 2000, job.Ends)},
		"no update":      {full, 3, 1, nil},
		"nearly done":    {full, 8, 0, steady(0, 200, 2000, job.Ends)},
		"another method": {job.Spec{Method: job.Ordered}, 100, 0, nil},
		"a simulation":   {full, 100, 0, steady(0, 1, 2000, job.Draws)},
	} {
		for _, width := range []int{0, 80} {
			if got := strings.Count(watch(t, c.spec, width, c.seconds, c.at), advice); got != c.want {
				t.Errorf("%s, width %d: advised %d times, want %d", name, width, got, c.want)
			}
		}
	}
}

func TestTrend(t *testing.T) {
	tr := trend{budget: 1000 * time.Second}
	at := func(second int, done uint64) status {
		return tr.observe(job.Progress{Done: done, Total: 1e6}, time.Duration(second)*time.Second)
	}
	at(0, 0)
	var s status
	for second := 1; second <= 100; second++ {
		s = at(second, uint64(1000+2*second))
	}
	if s.rate != 2 || s.left != 900 {
		t.Errorf("rate %v and %v s left, want the recent rate 2 and the budget's 900", s.rate, s.left)
	}
	if s = at(101, 5); s.rate != 0 {
		t.Errorf("rate %v after the count fell, want none", s.rate)
	}
}
