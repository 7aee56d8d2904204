// Package progress shows how far a job has come: a bar on a terminal, occasional
// lines elsewhere, and nothing for short work.
package progress

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/rankspan/rankspan/internal/job"
)

const tick = 250 * time.Millisecond

// A run of method full is long if, after adviceEarliest, it is not set to end
// within longRun, or if it is still going at adviceLatest.
const (
	adviceEarliest = 3 * time.Second
	adviceLatest   = 10 * time.Second
	longRun        = 15 * time.Second
)

const advice = "note: method full will take long on this table. --budget 1m stops it after a minute with valid but wider intervals, " +
	"--addr shares the work over a cluster, and --method stepdown is fast and guaranteed too"

// display is one way to show a status.
type display interface {
	show(status)
	// clear leaves the cursor at the start of an empty line.
	clear()
}

// Meter shows one job. It draws by its own clock, since a shard may run for long
// without an update. It is safe for concurrent use.
type Meter struct {
	mu     sync.Mutex
	latest job.Progress

	close func()
}

// Start shows progress on w until Close. Width gives the present width of the
// terminal, and is nil if w is not one.
func Start(w io.Writer, spec job.Spec, width func() int) *Meter {
	var d display = &lines{w: w, next: firstLine}
	if width != nil {
		d = &bar{w: w, width: width}
	}
	stop, stopped := make(chan struct{}), make(chan struct{})
	m := &Meter{close: sync.OnceFunc(func() { close(stop); <-stopped })}
	go func() {
		defer close(stopped)
		defer d.clear()
		m.run(w, d, spec, stop)
	}()
	return m
}

// Update records the job's progress, and never waits for the display.
func (m *Meter) Update(p job.Progress) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.latest = p
}

// Close removes the bar. Nothing is written after it returns.
func (m *Meter) Close() { m.close() }

func (m *Meter) run(w io.Writer, d display, spec job.Spec, stop <-chan struct{}) {
	began, ticker := time.Now(), time.NewTicker(tick)
	defer ticker.Stop()
	trend, advised := trend{budget: spec.Budget}, false
	for {
		select {
		case <-stop:
			return
		case <-ticker.C:
		}
		m.mu.Lock()
		p := m.latest
		m.mu.Unlock()
		s := trend.observe(p, time.Since(began))
		if solvesFull := p.Measure == job.Ends || p.Total == 0 && spec.Method == job.Full; solvesFull && !advised && s.long() {
			advised = true
			d.clear()
			fmt.Fprintln(w, advice)
		}
		d.show(s)
	}
}

func (s status) long() bool {
	return s.elapsed >= adviceLatest || s.elapsed >= adviceEarliest && s.unlimited > longRun.Seconds()
}
