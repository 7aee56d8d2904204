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

func (w work) args() []string { return strings.Fields("--check-coverage 0 " + w.flags) }

const (
	binary   = "--algorithm binary"
	blocks   = "--algorithm blocks"
	full     = "--method full"
	bracket  = "--method bracket"
	tukey    = "--method tukey"
	stepdown = "--method stepdown"
	distinct = "--method distinct"
	marginal = stepdown + " --marginal"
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
	for _, row := range []struct {
		work
		time   time.Duration // 0 where start-up is most of it
		memory size
	}{
		{work{table: pisa}, 0, 0},
		{work{table: dense(100_000)}, second, 0},
		{work{table: dense(1_000_000)}, 4 * second, gibibyte},
		{work{table: dense(200), flags: checked}, 200 * milli, 0},
		{work{table: dense(2000), flags: checked}, 2 * second, 0},
		{work{table: pisa, flags: binary}, 2 * second, 0},
		{work{table: commute, flags: binary, workers: 2}, 10 * time.Minute, 0},
		{work{table: commute, flags: blocks}, second, 0},
		{work{table: source{name: "synthetic-100"}, flags: blocks}, second, 0},
		{work{table: dense(100_000), flags: bracket}, 500 * milli, 0},
		{work{table: commute, flags: full}, 0, 0},
		{work{table: source{name: "synthetic-300"}, flags: full}, second, 0},
		{work{table: source{name: "synthetic-1000"}, flags: full}, time.Minute, gibibyte},
		{work{table: dense(100), flags: stepdown}, 200 * milli, 0},
		{work{table: dense(2000), flags: stepdown}, 10 * second, 0},
		{work{table: dense(10_000), flags: tukey}, 2 * second, 0},
		{work{table: dense(1_000_000), flags: distinct}, 3 * second, gibibyte / 2},
		{work{table: groups(1000), flags: distinct + " --by group"}, 3 * second, 0},
		{work{table: dense(3000), flags: marginal}, 10 * second, 0},
		{work{table: correlated(100)}, 300 * milli, 0},
		{work{table: correlated(1000)}, 30 * second, 0},
		{work{table: scores(200, 10_000), flags: "--data scores"}, 3 * second, gibibyte / 2},
		{work{table: matches(2_000_000, 300), flags: "--data matches"}, 5 * second, 0},
	} {
		err := b.row(row.String(), func() (string, error) {
			u, err := b.measure(ctx, row.work)
			if row.time == 0 {
				return fmt.Sprintf("%s | %v |", short(u.time), u.memory), err
			}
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

// ratios measures how time and memory grow with the units, and how time falls with the workers.
func (b *bench) ratios(ctx context.Context) error {
	type pair struct {
		label      string
		slow, fast work
	}
	tenfold := func(flags string, kind func(int) source, size int) pair {
		large := work{table: kind(size), flags: flags}
		return pair{large.String() + ", against a tenth", large, work{table: kind(size / 10), flags: flags}}
	}
	twofold := func(table source, flags string) pair {
		return pair{work{table: table, flags: flags}.String() + ", one gRPC worker against two", work{table, flags, 1}, work{table, flags, 2}}
	}
	fmt.Fprint(b.out, "\n| comparison | times | ratio | peak memory |\n| --- | --- | --- | --- |\n")
	for _, p := range []pair{
		tenfold("", dense, 1_000_000), tenfold("", sparse, 1_000_000), tenfold("", tied, 1_000_000), tenfold(distinct, dense, 1_000_000),
		tenfold("--data scores", func(items int) source { return scores(200, items) }, 10_000),
		twofold(dense(1_000_000), stepdown), twofold(dense(20_000), full), twofold(correlated(1000), "--draws 50000"),
	} {
		err := b.row(p.label, func() (string, error) {
			runs, err := b.compare(ctx, p.slow, p.fast)
			return fmt.Sprintf("%s, %s | %.2f | %v, %v", short(runs.slow.time), short(runs.fast.time), runs.ratio(), runs.slow.memory, runs.fast.memory), err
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
	if d < 999*time.Second {
		return fmt.Sprintf("%.3g s", d.Seconds())
	}
	return fmt.Sprintf("%.3g min", d.Minutes())
}
