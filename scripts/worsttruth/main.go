// Command worsttruth searches for the true values at which the method distinct misses
// most often, at alpha 0.05. It prints the miss rates of docs/methods/distinct.md.
//
//	go run ./scripts/worsttruth
//
// To judge a rival on the same truths, give it the sets of se that -ses prints, and pass
// its critical values to -critical in that order. The rival is Tukey's rule at those values.
// The manual's figures for TukeyNoTies come from
//
//	-critical 2.7168,2.735,2.7407,2.7307,2.7288,3.2455,3.2408,3.2081,3.2371,3.2436
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/method/distinct"
	"github.com/rankspan/rankspan/pkg/merge"
)

const alpha = 0.05

// set is the se of a table, in ascending order.
type set struct {
	name string
	ses  []float64
}

func sets() []set {
	var all []set
	for _, n := range []int{10, 50} {
		add := func(name string, ratio float64, power func(k int) float64) {
			ses := make([]float64, n)
			for k := range ses {
				ses[k] = math.Pow(ratio, power(k))
			}
			all = append(all, set{name, ses})
		}
		spread := func(k int) float64 { return float64(k) / float64(n-1) }
		add("equal", 1, spread)
		add("1 to 3", 3, spread)
		add("1 to 30", 30, spread)
		add("half 1, half 5", 5, func(k int) float64 { return float64(2 * k / n) })
		add("1, and one 10", 10, func(k int) float64 { return float64(k / (n - 1)) })
	}
	return all
}

func main() {
	log.SetFlags(0)
	tables := flag.Int("tables", 20_000, "tables drawn around each truth")
	printSEs := flag.Bool("ses", false, "print the sets of se, one to a line, and stop")
	var critical []float64
	flag.Func("critical", "a rival's critical `values`, one for each set, with commas between", func(list string) error {
		for text := range strings.SplitSeq(list, ",") {
			c, err := strconv.ParseFloat(text, 64)
			if err != nil {
				return err
			}
			critical = append(critical, c)
		}
		return nil
	})
	flag.Parse()
	switch all := sets(); {
	case *printSEs:
		for _, s := range all {
			fmt.Println(strings.Trim(fmt.Sprint(s.ses), "[]"))
		}
	case *tables < 1:
		log.Fatal("-tables must be at least 1")
	case critical != nil && len(critical) != len(all):
		log.Fatalf("-critical has %d values for %d sets", len(critical), len(all))
	default:
		report(os.Stdout, all, critical, *tables)
	}
}

func report(w io.Writer, all []set, critical []float64, tables int) {
	header := []string{"units", "se", "`distinct` misses", "where"}
	if critical != nil {
		header = append(header, "the rival misses", "where")
	}
	fmt.Fprintf(w, "| %s |\n|%s\n", strings.Join(header, " | "), strings.Repeat(" --- |", len(header)))
	for k, s := range all {
		c, ok := distinct.Choose(s.ses, alpha)
		if !ok {
			fmt.Fprintf(w, "| %d | %s | runs `stepdown` |\n", len(s.ses), s.name)
			continue
		}
		rules := []rule{c.Intervals}
		if critical != nil {
			rules = append(rules, tukey(s.ses, critical[k]))
		}
		fmt.Fprintf(w, "| %d | %s |", len(s.ses), s.name)
		for _, f := range search(s.ses, rules, tables) {
			fmt.Fprintf(w, " %.1f%% | %s |", 100*f.rate, f.name)
		}
		fmt.Fprintln(w)
	}
}

// tukey counts the pairs that are more than c of their own se apart.
func tukey(ses []float64, c float64) rule {
	var margins []float64
	for i, se := range ses {
		for _, other := range ses[:i] {
			margins = append(margins, c*math.Hypot(se, other))
		}
	}
	return func(y []float64) merge.Bounds {
		b, pair := merge.All(len(y)), 0
		for i := range y {
			for j := range i {
				if math.Abs(y[i]-y[j]) > margins[pair] {
					high, low := i, j
					if y[i] < y[j] {
						high, low = j, i
					}
					b.Lower[high]++
					b.Upper[low]--
				}
				pair++
			}
		}
		return b
	}
}
