package hypspace

import (
	"fmt"

	"github.com/rankspan/rankspan/pkg/lr"
)

// MaxCodeUnits is the most units that Binary and Levels can number in 64 bits.
const MaxCodeUnits = 64

// Codes is the number of ordered hypotheses of n units, 2^(n-1), for n from 1 to
// MaxCodeUnits. Binary and Levels have one index for each.
func Codes(n int) uint64 { return 1 << (n - 1) }

// family is the hypotheses that agree from some cut on, and partition the units
// before it in every way. Both Binary and Levels give a family consecutive
// indexes, ordered by where the last of those free blocks starts.
type family struct {
	free int   // units before the cut
	d    int   // equalities after it
	lr   fixed // of the blocks after it
}

// byCut is a table indexed by a cut and then by a number of equalities.
type byCut [MaxCodeUnits + 1][MaxCodeUnits]fixed

func (t *byCut) fill(value fixed) {
	for cut := range t {
		for d := range t[cut] {
			t[cut][d] = value
		}
	}
}

// prefixes bounds the LRs of the free part of a family.
type prefixes struct {
	problem
	last [MaxCodeUnits + 1][MaxCodeUnits]fixed // last[end][start] is the LR of that block
	// The extreme LRs of the partitions of the units before a cut, by their equalities.
	least, most byCut
}

func newPrefixes(s *lr.Sample, q lr.Critical) (*prefixes, error) {
	if s.Len() > MaxCodeUnits {
		return nil, fmt.Errorf("64-bit indexes number the hypotheses of at most %d units; got %d", MaxCodeUnits, s.Len())
	}
	if err := checkCritical(s, q); err != nil {
		return nil, err
	}
	p := &prefixes{problem: newProblem(s, q)}
	p.least.fill(hopeless)
	p.least[0][0] = 0
	for end := 1; end <= p.n; end++ {
		for start := range end {
			block := p.lr(start, end)
			p.last[end][start] = block
			for before := range equalityCounts(start) {
				d := before + end - start - 1
				p.least[end][d] = min(p.least[end][d], p.least[start][before]+block)
				p.most[end][d] = max(p.most[end][d], min(p.most[start][before]+block, hopeless))
			}
		}
	}
	return p, nil
}

// equalityCounts is how many values the equalities among some units can take.
func equalityCounts(units int) int { return max(units, 1) }

// narrow is the part of f whose last free block begins at start.
func (p *prefixes) narrow(f family, start int) family {
	return family{start, f.d + f.free - start - 1, f.lr + p.last[f.free][start]}
}

// families is a set of families, each with an unrejected member. Of two that
// differ only in lr it keeps the cheaper: whatever free block is unrejected in the
// dearer one is so in the cheaper too.
type families struct {
	*prefixes
	cheapest byCut // by free and d
}

func newFamilies(p *prefixes) *families {
	set := &families{prefixes: p}
	set.cheapest.fill(hopeless)
	return set
}

func (set *families) add(f family) { set.cheapest[f.free][f.d] = min(set.cheapest[f.free][f.d], f.lr) }

// drain empties the set, and accepts each free block of each unrejected member.
// It replaces a family by its parts, longest free part first, so it takes O(n³) steps in all.
func (set *families) drain(holdsUnrejected func(family) bool, accept func(start, end int)) {
	for free := set.n; free >= 0; free-- {
		for d := range equalityCounts(set.n - free) {
			f := family{free, d, set.cheapest[free][d]}
			if f.lr == hopeless {
				continue
			}
			set.cheapest[free][d] = hopeless
			for start := range free {
				if part := set.narrow(f, start); holdsUnrejected(part) {
					accept(start, free)
					set.add(part)
				}
			}
		}
	}
}
