// Command study reruns the simulation study of arXiv 1708.02729, with the exact
// ordered method and the guaranteed ones added. It prints Markdown tables and draws figures.
//
//	go run ./scripts/study -figures docs/methods/figures
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/rankspan/rankspan/internal/input/design"
	"github.com/rankspan/rankspan/internal/job"
)

// experiment is a figure of the paper: a panel for each design.
type experiment struct {
	name    string
	designs []design.Design
	drawn   []curve
}

func experiments() []experiment {
	const units, seed = 100, 1
	equal := experiment{name: "equal-se", drawn: methodCurves}
	for _, span := range []float64{5, 10, 20, 40} {
		equal.designs = append(equal.designs, design.Design{Layout: design.Uniform, Units: units, Range: span, SEs: []float64{1}, Seed: seed})
	}
	all := []experiment{equal}
	for _, span := range []float64{10, 40} {
		groups := experiment{name: fmt.Sprintf("two-groups-%v", span), drawn: methodCurves}
		for _, se := range []float64{1, 2, 3, 4} {
			// The paper's first group has variance 0.5.
			groups.designs = append(groups.designs, design.Design{Layout: design.TwoGroups, Units: units, Range: span, SEs: []float64{math.Sqrt(0.5), se}})
		}
		all = append(all, groups)
	}
	steps := design.Design{Layout: design.Even, Units: 101, Range: 300, SEs: []float64{1}}
	return append(all, experiment{"bracket", []design.Design{steps}, bracketCurves})
}

func title(d design.Design) string {
	if d.Layout == design.TwoGroups {
		return fmt.Sprintf("two groups, range %v, se %v", d.Range, d.SEs[1])
	}
	return fmt.Sprintf("%s, range %v", d.Layout, d.Range)
}

func main() {
	draws := flag.Int("draws", 5000, "tables for each design")
	figures := flag.String("figures", "figures", "folder for the figures")
	flag.Parse()
	if err := run(context.Background(), os.Stdout, *draws, *figures); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, w io.Writer, draws int, folder string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var all []*findings
	for _, e := range experiments() {
		first := len(all)
		for _, d := range e.designs {
			log.Printf("simulating %s", title(d))
			f, err := measure(ctx, d, draws)
			if err != nil {
				return fmt.Errorf("%s: %w", title(d), err)
			}
			all = append(all, f)
		}
		if err := drawFigure(filepath.Join(folder, e.name+".png"), all[first:], e.drawn); err != nil {
			return err
		}
	}
	printTables(w, all)
	return nil
}

var studied = []job.Method{job.Ordered, job.Full, job.Tukey, job.Stepdown, job.Distinct}

func printTables(w io.Writer, all []*findings) {
	fmt.Fprint(w, "| design |")
	for _, m := range studied {
		fmt.Fprintf(w, " `%s` |", m)
	}
	fmt.Fprintf(w, "\n%s|\n", strings.Repeat("| --- ", len(studied)+1))
	for _, f := range all {
		fmt.Fprintf(w, "| %s |", title(f.design))
		for _, p := range f.study {
			fmt.Fprintf(w, " %.1f%%, %.1f |", 100*p.Rate(), p.MeanWidth)
		}
		fmt.Fprintln(w)
	}
	fmt.Fprint(w, "\n| design | met, unadjusted | largest gap | met, adjusted | largest gap | `tukey` narrower | `tukey` wider | largest difference |\n",
		"| --- | --- | --- | --- | --- | --- | --- | --- |\n")
	for _, f := range all {
		fmt.Fprintf(w, "| %s | %s | %s | %.0f%% | %.0f%% | %v |\n", title(f.design), f.plain, f.adjusted,
			100*mean(f.tukey.narrower), 100*mean(f.tukey.wider), f.tukey.apart)
	}
}
