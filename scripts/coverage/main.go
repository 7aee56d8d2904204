// Command coverage measures the joint coverage of holm and stepdown on each kind of
// data, with all true values equal, and prints the table of docs/methods/dependence.md.
//
//	go run ./scripts/coverage
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/decide"
	"github.com/rankspan/rankspan/internal/method/random"
	"github.com/rankspan/rankspan/pkg/merge"
)

const (
	alpha = 0.05
	draws = 999 // each table has its own seed, so few draws lose no coverage
)

var (
	units      = 12
	sizes      = []int{8, 30, 200}
	procedures = [...]data.Procedure{data.Holm, data.Stepdown}
)

func main() {
	tables := flag.Int("tables", 5000, "tables for each cell")
	only := flag.String("only", "", "measure only the designs with this in their name")
	flag.IntVar(&units, "units", units, "units in each table")
	flag.Parse()
	if units < 2 || *tables < 1 {
		log.Fatal("a study needs two units and a table")
	}
	if err := run(context.Background(), os.Stdout, *tables, *only); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, w io.Writer, tables int, only string) error {
	fmt.Fprint(w, "| data |")
	for _, size := range sizes {
		fmt.Fprintf(w, " %d |", size)
	}
	fmt.Fprintf(w, "\n|%s\n", strings.Repeat(" --- |", 1+len(sizes)))
	for _, d := range designs {
		if !strings.Contains(d.name, only) {
			continue
		}
		fmt.Fprintf(w, "| %s |", d.name)
		for _, size := range sizes {
			c, err := measure(ctx, d, size, tables)
			if err != nil {
				return fmt.Errorf("%s, size %d: %w", d.name, size, err)
			}
			fmt.Fprintf(w, " %s |", c)
		}
		fmt.Fprintln(w)
	}
	return nil
}

// cell is the shares of tables that each procedure covered, and that gave a warning.
type cell struct {
	covered [len(procedures)]float64
	warned  float64
}

func (c cell) String() string {
	text := fmt.Sprintf("%.1f/%.1f", 100*c.covered[0], 100*c.covered[1])
	if c.warned > 0.5 {
		text += "†"
	}
	return text
}

func measure(ctx context.Context, d design, size, tables int) (cell, error) {
	var c cell
	stream, share := random.New(uint64(size), random.Tables), 1/float64(tables)
	for k := range uint64(tables) {
		stream.Seek(k)
		t, err := d.draw(stream.Rand, size)
		if err != nil {
			return c, err
		}
		if len(t.Evidence.Warnings(data.Stepdown)) > 0 {
			c.warned += share
		}
		table := decide.Table{Estimates: t.Estimates, SEs: t.SEs, Evidence: t.Evidence}
		for p, procedure := range procedures {
			comparisons, err := decide.Solve(ctx, table, decide.Options{Procedure: procedure, Alpha: alpha, Seed: k, Draws: draws})
			if err != nil {
				return c, err
			}
			intervals, err := comparisons.Intervals(ctx, 1)
			if err != nil {
				return c, err
			}
			// With equal true values, every unit has every rank.
			if intervals.Contains(merge.All(intervals.Len())) {
				c.covered[p] += share
			}
		}
	}
	return c, nil
}
