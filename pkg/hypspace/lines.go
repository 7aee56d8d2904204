package hypspace

import (
	"context"
	"math"
	"slices"
)

// tangentCount is how many lines bound a search. With so many, few blocks are
// left in doubt, and those only at a few levels.
const tangentCount = 24

// contribution is the least LR - slope*d over the partitions of some units, and
// the equalities d of a partition that attains it.
type contribution struct {
	least fixed
	d     int
}

// lines holds the minimum contributions of both sides of any block, for several
// slopes. Every partition of a side has LR >= least + slope*d, whatever q is like.
type lines struct {
	slopes []fixed // ascending
	// left[k][t] is for the first k units and slope t, and right[k][t] for the last k.
	left, right [][]contribution
}

// tangentSlopes takes up to count steps of q, at geometrically spaced places.
func tangentSlopes(q []fixed, count int) []fixed {
	slopes := make([]fixed, count)
	for t := range slopes {
		d := int(math.Round(math.Pow(float64(len(q)-1), 1-float64(t)/float64(max(count-1, 1)))))
		slopes[t] = q[d] - q[d-1]
	}
	slices.Sort(slopes)
	return slices.Compact(slopes)
}

func newLines(ctx context.Context, p *problem, slopes []fixed) (lines, error) {
	// The zero contribution is that of the partition with no equalities.
	table := func() [][]contribution {
		rows := make([][]contribution, p.n+1)
		for k := range rows {
			rows[k] = make([]contribution, len(slopes))
		}
		return rows
	}
	l := lines{slopes, table(), table()}
	// extend offers a side the partitions of a shorter one, with the block added.
	extend := func(side, shorter []contribution, start, end int) bool {
		block, d := p.lr(start, end), end-start-1
		for t, slope := range slopes {
			if least := shorter[t].least + block - slope*fixed(d); least < side[t].least {
				side[t] = contribution{least, shorter[t].d + d}
			}
		}
		return !p.tooLong(block)
	}
	for start := range p.n {
		if err := ctx.Err(); err != nil {
			return lines{}, err
		}
		for end := start + 1; end <= p.n && extend(l.left[end], l.left[start], start, end); {
			end++
		}
		back := p.n - 1 - start
		for end := back + 1; end <= p.n && extend(l.right[p.n-back], l.right[p.n-end], back, end); {
			end++
		}
	}
	return l, nil
}
