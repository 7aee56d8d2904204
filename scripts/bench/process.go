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
	"strings"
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
	path, err := b.file(w.table)
	if err != nil {
		return usage{}, err
	}
	return repeat(func() (usage, error) { return b.submit(ctx, w, path) })
}

// runPair is two runs, one straight after the other.
type runPair struct{ slow, fast usage }

func (p runPair) ratio() float64 { return p.slow.time.Seconds() / p.fast.time.Seconds() }

// compare runs two pieces of work in turn, so that a change in the machine's speed
// touches both, and returns the pair with the median ratio.
func (b *bench) compare(ctx context.Context, slow, fast work) (runPair, error) {
	slowPath, slowErr := b.file(slow.table)
	fastPath, fastErr := b.file(fast.table)
	if err := cmp.Or(slowErr, fastErr); err != nil {
		return runPair{}, err
	}
	pairs := make([]runPair, 5)
	for k := range pairs {
		first, slowErr := b.submit(ctx, slow, slowPath)
		second, fastErr := b.submit(ctx, fast, fastPath)
		if err := cmp.Or(slowErr, fastErr); err != nil {
			return runPair{}, err
		}
		pairs[k] = runPair{first, second}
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
	for began := time.Now(); len(runs) < mostRuns && time.Since(began) < allowance; {
		u, err := run()
		if err != nil {
			return usage{}, err
		}
		runs, peak = append(runs, u), max(peak, u.memory)
	}
	slices.SortFunc(runs, func(a, b usage) int { return cmp.Compare(a.time, b.time) })
	median := runs[len(runs)/2]
	median.memory = peak
	return median, nil
}

// submit does the work once. On a cluster, the memory is that of the largest process.
func (b *bench) submit(ctx context.Context, w work, path string) (u usage, err error) {
	args := append([]string{"submit", path, "--format", "csv", "--check-coverage", "0"}, strings.Fields(w.flags)...)
	if w.workers > 0 {
		c := &cluster{}
		defer func() { u.memory = max(u.memory, c.stop()) }()
		if err := c.start(ctx, b, w.workers); err != nil {
			return u, err
		}
		args = append(args, "--addr", c.addr)
	}
	answer, err := os.Create(filepath.Join(b.work, "answer.csv"))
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
	return exec.CommandContext(ctx, filepath.Join(b.work, name), args...)
}

// goCommand runs the go command with cgo off, as a release is built.
func goCommand(ctx context.Context, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
	output, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, output)
	}
	return string(output), nil
}
