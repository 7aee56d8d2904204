package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// size is a number of bytes, or 0 if it is not known.
type size int64

const gibibyte size = 1 << 30

func (s size) String() string {
	if s == 0 {
		return "not known"
	}
	return fmt.Sprintf("%d MiB", s>>20)
}

// usage is what a process took, from its start to its exit.
type usage struct {
	time, cpu time.Duration
	memory    size
}

// String is three cells.
func (u usage) String() string {
	return fmt.Sprintf("%s | %s | %v", short(u.time), short(u.cpu), u.memory)
}

// timed runs a process to its end, and returns its standard error too.
func timed(cmd *exec.Cmd) (usage, string, error) {
	var notes bytes.Buffer
	cmd.Stderr = &notes
	began := time.Now()
	if err := cmd.Run(); err != nil {
		return usage{}, "", fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, &notes)
	}
	state := cmd.ProcessState
	return usage{time.Since(began), state.UserTime() + state.SystemTime(), peakMemory(state)}, notes.String(), nil
}

// measure times the work, and checks the answer of each run.
func (b *bench) measure(ctx context.Context, w work) (usage, error) {
	return repeat(func() (usage, error) { return b.submit(ctx, w) })
}

// runPair is two runs, one straight after the other.
type runPair struct{ slow, fast usage }

func (p runPair) ratio() float64 { return p.slow.time.Seconds() / p.fast.time.Seconds() }

// compare runs two pieces of work in turn, so that a change in the machine's speed
// touches both, and returns the pair with the median ratio of up to five.
func (b *bench) compare(ctx context.Context, slow, fast work) (runPair, error) {
	const mostPairs, allowance = 5, 20 * time.Second
	var pairs []runPair
	for spent := time.Duration(0); len(pairs) < mostPairs && spent < allowance; {
		first, slowErr := b.submit(ctx, slow)
		second, fastErr := b.submit(ctx, fast)
		if err := cmp.Or(slowErr, fastErr); err != nil {
			return runPair{}, err
		}
		pairs, spent = append(pairs, runPair{first, second}), spent+first.time+second.time
	}
	slices.SortFunc(pairs, func(a, b runPair) int { return cmp.Compare(a.ratio(), b.ratio()) })
	return pairs[len(pairs)/2], nil
}

// repeat returns the median time and the highest peak of up to 21 runs, as many
// as start within three seconds.
func repeat(run func() (usage, error)) (usage, error) {
	const mostRuns, allowance = 21, 3 * time.Second
	var runs []usage
	var peak size
	for spent := time.Duration(0); len(runs) < mostRuns && spent < allowance; {
		u, err := run()
		if err != nil {
			return usage{}, err
		}
		runs, peak, spent = append(runs, u), max(peak, u.memory), spent+u.time
	}
	slices.SortFunc(runs, func(a, b usage) int { return cmp.Compare(a.time, b.time) })
	median := runs[len(runs)/2]
	median.memory = peak
	return median, nil
}

// submit does the work once. On a cluster, the memory is that of the largest process.
func (b *bench) submit(ctx context.Context, w work) (u usage, err error) {
	paths, err := b.files(w.table)
	if err != nil {
		return u, err
	}
	args := append([]string{"submit", paths[0], "--format", "csv"}, w.args()...)
	if len(paths) > 1 {
		args = append(args, "--covariance", paths[1])
	}
	if w.workers > 0 {
		c := &cluster{}
		defer func() { u.memory = max(u.memory, c.stop()) }()
		if err := c.start(ctx, b, w.workers); err != nil {
			return u, err
		}
		args = append(args, "--addr", c.addr)
	}
	answer, err := os.Create(b.answer())
	if err != nil {
		return u, err
	}
	cmd := b.program(ctx, "coordinator", args...)
	cmd.Stdout = answer
	u, notes, err := timed(cmd)
	if err := errors.Join(err, answer.Close()); err != nil {
		return u, err
	}
	return u, b.verify(w, answer.Name(), notes)
}

func (b *bench) program(ctx context.Context, name string, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, filepath.Join(b.programs, name), args...)
}

// answer is the file of the last result.
func (b *bench) answer() string { return filepath.Join(b.work, "answer.csv") }
