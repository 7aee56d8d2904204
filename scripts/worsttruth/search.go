package main

import (
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/method/random"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Each stage draws its own tables, so that the worst rate is not raised by having been picked.
const (
	fitSeed = iota + 1
	searchSeed
	measureSeed
)

// rule gives intervals to estimates that are in the order of a set's se.
type rule func(estimates []float64) merge.Bounds

// truth gives each unit a rank, from 0, and a value. Equal values stand for ones that
// differ by next to nothing, in the order of their ranks.
type truth struct {
	name   string
	ranks  []int
	values []float64
}

// finding is a truth and how often a rule misses there.
type finding struct {
	truth
	rate float64
}

// search tries every rule on the same truths, and returns each one's worst.
func search(ses []float64, rules []rule, tables int) []finding {
	candidates := orders(len(ses))
	for _, r := range rules {
		candidates = append(candidates, truth{name: "fitted order", ranks: fitOrder(ses, r, tables)})
	}
	worst := make([]finding, len(rules))
	for _, order := range candidates {
		for _, t := range spacings(order, ses[len(ses)/2]) {
			for k, r := range rules {
				if rate := missRate(ses, t, r, searchSeed, tables); rate >= worst[k].rate {
					worst[k] = finding{t, rate}
				}
			}
		}
	}
	for k, r := range rules {
		worst[k].rate = missRate(ses, worst[k].truth, r, measureSeed, tables)
	}
	return worst
}

// orders are truths without their values.
func orders(n int) []truth {
	rising, ends, middle, mixed := make([]int, n), make([]int, n), make([]int, n), make([]int, n)
	for k := range n {
		rising[k], middle[k] = k, k/2
		if k%2 == 1 {
			middle[k] = n - 1 - k/2
		}
		ends[n-1-k], mixed[middle[k]] = middle[k], k
	}
	return []truth{
		{name: "rising se", ranks: rising}, {name: "noisy ends", ranks: ends},
		{name: "noisy middle", ranks: middle}, {name: "alternating se", ranks: mixed},
	}
}

// spacings gives an order its values: near ties, even gaps, and clusters of near ties.
func spacings(order truth, se float64) []truth {
	n := len(order.ranks)
	var all []truth
	add := func(name string, clusterSize int, gap float64) {
		values := make([]float64, n)
		for unit, rank := range order.ranks {
			values[unit] = float64(rank/clusterSize) * gap
		}
		all = append(all, truth{order.name + ", " + name, order.ranks, values})
	}
	add("near ties", n, 0)
	for _, span := range []float64{0.2, 2} {
		add(fmt.Sprintf("spread over %v se", span), 1, span*se/float64(n))
	}
	add("two clusters 1 se apart", (n+1)/2, se)
	add("two far clusters", (n+1)/2, 1000*se)
	add("far clusters of three", 3, 1000*se)
	return all
}

// fitOrder ranks nearly tied units so that many intervals miss. At near ties the intervals
// do not depend on the order, so one set of tables tells how often each unit would miss each
// rank. Two units then swap ranks for as long as that raises the total.
func fitOrder(ses []float64, r rule, tables int) []int {
	n := len(ses)
	misses, ranks := make([][]int, n), make([]int, n)
	for unit := range n {
		misses[unit], ranks[unit] = make([]int, n), unit
	}
	draw(ses, make([]float64, n), fitSeed, 5*tables, func(y []float64) {
		b := r(y)
		for unit := range n {
			if int(b.Upper[unit]-b.Lower[unit]) == n-1 {
				continue
			}
			for rank := range n {
				if missed(b, unit, rank) {
					misses[unit][rank]++
				}
			}
		}
	})
	for before := []int(nil); !slices.Equal(before, ranks); {
		before = slices.Clone(ranks)
		for i := range n {
			for j := range i {
				if misses[i][ranks[j]]+misses[j][ranks[i]] > misses[i][ranks[i]]+misses[j][ranks[j]] {
					ranks[i], ranks[j] = ranks[j], ranks[i]
				}
			}
		}
	}
	return ranks
}

// missRate is the share of tables in which some interval misses its unit's rank.
func missRate(ses []float64, t truth, r rule, seed uint64, tables int) float64 {
	count := 0
	draw(ses, t.values, seed, tables, func(y []float64) {
		b := r(y)
		for unit, rank := range t.ranks {
			if missed(b, unit, rank) {
				count++
				return
			}
		}
	})
	return float64(count) / float64(tables)
}

func missed(b merge.Bounds, unit, rank int) bool {
	return rank+1 < int(b.Lower[unit]) || rank+1 > int(b.Upper[unit])
}

func draw(ses, values []float64, seed uint64, tables int, use func(estimates []float64)) {
	stream, y := random.New(seed, random.Tables), make([]float64, len(ses))
	for range tables {
		for k, se := range ses {
			y[k] = values[k] + float64(se*stream.NormFloat64())
		}
		use(y)
	}
}
