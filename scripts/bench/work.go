package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// work is one call of `coordinator submit`, with the coverage check off unless
// flags turn it on.
type work struct {
	table source
	flags string
	// workers is the number of one-thread gRPC workers, or 0 for an embedded run.
	workers int
}

func (w work) String() string {
	label := w.table.name
	if w.flags != "" {
		label += ", `" + w.flags + "`"
	}
	if w.workers > 0 {
		label += fmt.Sprintf(", %d gRPC workers", w.workers)
	}
	return label
}

func (w work) with(flags string) work {
	w.flags = strings.TrimSpace(w.flags + " " + flags)
	return w
}

const (
	binary   = "--algorithm binary"
	blocks   = "--algorithm blocks"
	full     = "--method full"
	bracket  = "--method bracket"
	tukey    = "--method tukey"
	stepdown = "--method stepdown"
	checked  = "--check-coverage 200"
)

var (
	pisa    = source{name: "pisa2018-math"}
	commute = source{name: "traveltime2011"}
)

// times measures each piece of work that has a target.
func (b *bench) times(ctx context.Context) error {
	const milli, second = time.Millisecond, time.Second
	fmt.Fprint(b.out, "\n| work | time | peak memory | target |\n| --- | --- | --- | --- |\n")
	err := b.row("start-up alone, `--version`", func() (string, error) {
		u, err := repeat(func() (usage, error) {
			u, _, err := timed(b.program(ctx, "coordinator", "--version"))
			return u, err
		})
		return fmt.Sprintf("%s | %v |", short(u.time), u.memory), err
	})
	if err != nil {
		return err
	}
	for _, row := range []struct {
		work
		time   time.Duration
		memory size
	}{
		{work{table: pisa}, 20 * milli, 0},
		{work{table: dense(100_000)}, second, 0},
		{work{table: dense(1_000_000)}, 4 * second, gibibyte},
		{work{table: dense(200), flags: checked}, 200 * milli, 0},
		{work{table: dense(2000), flags: checked}, 2 * second, 0},
		{work{table: pisa, flags: binary}, 2 * second, 0},
		{work{table: commute, flags: binary, workers: 2}, 10 * time.Minute, 0},
		{work{table: commute, flags: blocks}, second, 0},
		{work{table: source{name: "synthetic-100"}, flags: blocks}, second, 0},
		{work{table: dense(100_000), flags: bracket}, 500 * milli, 0},
		{work{table: pisa, flags: full}, 50 * milli, 0},
		{work{table: commute, flags: full}, 50 * milli, 0},
		{work{table: source{name: "synthetic-300"}, flags: full}, second, 0},
		{work{table: source{name: "synthetic-1000"}, flags: full}, time.Minute, gibibyte},
		{work{table: dense(100), flags: stepdown}, 200 * milli, 0},
		{work{table: dense(2000), flags: stepdown}, 10 * second, 0},
		{work{table: dense(10_000), flags: tukey}, 2 * second, 0},
	} {
		err := b.row(row.String(), func() (string, error) {
			u, err := b.measure(ctx, row.work)
			target := short(row.time)
			if row.memory > 0 {
				target += ", " + row.memory.String()
			}
			met := u.time <= row.time && (row.memory == 0 || u.memory <= row.memory)
			return fmt.Sprintf("%s | %v | %s", short(u.time), u.memory, judged(target, met)), err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// ratios measures how time grows with the units and falls with the threads.
func (b *bench) ratios(ctx context.Context) error {
	type pair struct {
		label        string
		slow, fast   work
		target       float64
		wantedAtMost bool
	}
	var pairs []pair
	for _, kind := range []func(int) source{dense, sparse, tied} {
		large := work{table: kind(1_000_000)}
		pairs = append(pairs, pair{large.String() + " against a tenth of the units", large, work{table: kind(100_000)}, 15, true})
	}
	for _, w := range []work{{table: commute, flags: binary}, {table: dense(6000), flags: full}, {table: dense(2000), flags: "--check-coverage 15000"}} {
		pairs = append(pairs, pair{w.String() + ", one thread against two", w.with("--workers 1"), w.with("--workers 2"), 1.8, false})
	}

	fmt.Fprint(b.out, "\n| comparison | times | CPU times | ratio | target |\n| --- | --- | --- | --- | --- |\n")
	for _, p := range pairs {
		err := b.row(p.label, func() (string, error) {
			runs, err := b.compare(ctx, p.slow, p.fast)
			ratio := runs.ratio()
			target := judged(fmt.Sprint("at least ", p.target), ratio >= p.target)
			if p.wantedAtMost {
				target = judged(fmt.Sprint("at most ", p.target), ratio <= p.target)
			}
			return fmt.Sprintf("%s, %s | %s, %s | %.2f | %s",
				short(runs.slow.time), short(runs.fast.time), short(runs.slow.cpu), short(runs.fast.cpu), ratio, target), err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// row prints a line of a table, if it is chosen.
func (b *bench) row(label string, cells func() (string, error)) error {
	if !b.chosen.MatchString(label) {
		return nil
	}
	text, err := cells()
	if errors.Is(err, errNoData) {
		text, err = "skipped: "+errNoData.Error(), nil
	}
	if err != nil {
		return fmt.Errorf("%s: %w", label, err)
	}
	_, err = fmt.Fprintf(b.out, "| %s | %s |\n", label, text)
	return err
}

func judged(target string, met bool) string {
	if met {
		return target
	}
	return target + ": **missed**"
}

// short writes a time to about three digits.
func short(d time.Duration) string {
	if d < 999*time.Millisecond {
		return fmt.Sprintf("%.3g ms", 1000*d.Seconds())
	}
	return fmt.Sprintf("%.3g s", d.Seconds())
}
