package progress

import (
	"fmt"
	"math"
	"time"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
)

// window is how far back the rate looks.
const window = 30 * time.Second

// status is a job's progress at one moment. Times left are seconds, as 2^63
// indexes can overflow a Duration, and are +Inf where unknown.
type status struct {
	job.Progress
	elapsed   time.Duration
	rate      float64 // a second; 0 if unknown
	unlimited float64 // time left without a budget
	left      float64
}

type sample struct {
	at   time.Duration
	done uint64
}

// trend estimates the rate from recent samples. Work done before the first one
// does not count, since the job may have begun long before the meter.
type trend struct {
	budget  time.Duration
	samples []sample // each at a change of done
}

func (t *trend) observe(p job.Progress, elapsed time.Duration) status {
	s := status{Progress: p, elapsed: elapsed, unlimited: math.Inf(1)}
	if p.Total > 0 {
		t.add(sample{elapsed, p.Done})
		if first := t.samples[0]; p.Done > first.done {
			s.rate = float64(p.Done-first.done) / (elapsed - first.at).Seconds()
			s.unlimited = float64(p.Total-min(p.Done, p.Total)) / s.rate
		}
	}
	if s.left = s.unlimited; t.budget > elapsed {
		s.left = min(s.left, (t.budget - elapsed).Seconds())
	}
	return s
}

func (t *trend) add(s sample) {
	// A cluster's count can fall back after an election.
	if n := len(t.samples); n == 0 || s.done < t.samples[n-1].done {
		t.samples = []sample{s}
	} else if s.done > t.samples[n-1].done {
		t.samples = append(t.samples, s)
	}
	for len(t.samples) > 2 && s.at-t.samples[1].at >= window {
		t.samples = t.samples[1:]
	}
}

// measurable is false for a job of one step, or before its first update.
func (s status) measurable() bool { return s.Total > 1 }

// percent is rounded down, and is 100 only when all is done.
func (s status) percent() int {
	if s.Done >= s.Total {
		return 100
	}
	return min(int(100*float64(s.Done)/float64(s.Total)), 99)
}

// parts describes the status, without its percentage; the most useful part is last.
func (s status) parts() []string {
	parts := []string{"working for " + span(s.elapsed.Seconds())}
	if s.measurable() {
		noun := string(s.Measure)
		if s.Measure == job.Ends {
			noun += " settled"
		}
		parts[0] = fmt.Sprintf("%s of %s %s", amount(s.Done), amount(s.Total), noun)
		if s.rate > 0 {
			parts = append(parts, rounded(s.rate)+"/s")
		} else {
			parts = append(parts, span(s.elapsed.Seconds())+" so far")
		}
	}
	if !math.IsInf(s.left, 1) {
		parts = append(parts, "about "+span(math.Ceil(s.left))+" left")
	}
	return parts
}

func amount(n uint64) string {
	if n < 1e6 {
		return text.Count(n)
	}
	return rounded(float64(n))
}

// rounded gives three digits and a metric prefix.
func rounded(x float64) string {
	prefixes := []string{"", "k", "M", "G", "T", "P", "E"}
	for x >= 999.5 && len(prefixes) > 1 {
		x, prefixes = x/1000, prefixes[1:]
	}
	return fmt.Sprintf("%.3g%s", x, prefixes[0])
}

func span(seconds float64) string {
	const minute, hour, day, year = 60, 3600, 86400, 365.25 * 86400
	switch {
	case seconds < minute:
		return fmt.Sprintf("%ds", int(seconds))
	case seconds < hour:
		return fmt.Sprintf("%dm%02ds", int(seconds)/minute, int(seconds)%minute)
	case seconds < 2*day:
		return fmt.Sprintf("%dh%02dm", int(seconds)/hour, int(seconds)%hour/minute)
	case seconds < 2*year:
		return fmt.Sprintf("%.0f days", seconds/day)
	}
	return rounded(seconds/year) + " years"
}
