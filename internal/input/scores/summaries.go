package scores

import (
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

var (
	summaryWords = observed.NewVocabulary("mean means average avg overall total sum median sd se std stdev stderr sem")
	fillerWords  = observed.NewVocabulary("score scores task tasks type item items acc accuracy all of the grand macro micro weighted row dev error rank")
)

// summaryLabel reports whether a label has a word such as "mean", and whether it says nothing else.
func summaryLabel(label string) (mentions, only bool) {
	const longest = 60
	if len(label) > longest {
		return false, false
	}
	only = true
	for _, word := range observed.Words(label) {
		mentions = mentions || slices.Contains(summaryWords, word)
		only = only && (slices.Contains(summaryWords, word) || slices.Contains(fillerWords, word))
	}
	return mentions, mentions && only
}

// dropSummaries leaves out the units and items that summarise the others. A unit is
// known by its label. An item is known by that, or by being the others' mean or sum.
func (c *collection) dropSummaries(n *note.Notes) {
	if c.flags.KeepTotals {
		return
	}
	var units, items, doubtful []int
	for unit, label := range c.units.Labels {
		// SE and SD may well be names.
		if _, only := summaryLabel(label); only && len(label) > len("SEM") {
			units = append(units, unit)
		}
	}
	for item, label := range c.items.Labels {
		if mentions, only := summaryLabel(label); only && (len(label) > len("SE") || c.flags.Wide == UnitsInRows) {
			items = append(items, item)
		} else if mentions && c.flags.Wide == UnitsInRows {
			doubtful = append(doubtful, item)
		}
	}
	if c.flags.Wide != "" && len(items) == 0 {
		const mostTried = 20
		for _, item := range slices.Concat(doubtful[:min(len(doubtful), mostTried)], []int{len(c.items.Labels) - 1, 0}) {
			if c.summarises(int32(item)) {
				items, doubtful = []int{item}, slices.DeleteFunc(doubtful, func(other int) bool { return other == item })
				break
			}
		}
	}
	if len(doubtful) > 0 {
		n.Warn("read as items, but perhaps made of the others: %s; --ignore COLUMN leaves one out", listOf(&c.items, doubtful))
	}
	c.drop(n, "unit", &c.units, units, func(s *reduce.Score) *int32 { return &s.Unit })
	c.drop(n, "item", &c.items, items, func(s *reduce.Score) *int32 { return &s.Item })
}

// drop removes some labels and their scores, unless those are all.
func (c *collection) drop(n *note.Notes, noun string, x *observed.Index, places []int, field func(*reduce.Score) *int32) {
	if len(places) == 0 || len(places) == len(x.Labels) {
		return
	}
	n.Add("left out as a summary of the other %ss: %s; --keep-totals keeps it", noun, listOf(x, places))
	renumbered := x.Remove(places)
	kept := c.scores[:0]
	for _, s := range c.scores {
		kept = append(kept, s)
		place := field(&kept[len(kept)-1])
		if *place = renumbered[*place]; *place < 0 {
			kept = kept[:len(kept)-1]
		}
	}
	c.scores = kept
}

// summarises reports whether every unit's score on an item is the mean, or the sum, of
// its other scores. The gap must be within rounding, and small beside their spread.
func (c *collection) summarises(item int32) bool {
	type tally struct {
		own, sum, least, most float64
		has                   bool
		others                int
	}
	tallies, step := make([]tally, len(c.units.Labels)), 1.0
	for _, s := range c.scores {
		switch t := &tallies[s.Unit]; {
		case s.Item == item:
			t.own, t.has = s.Value, true
			for step > 1e-9 && math.Abs(math.Remainder(s.Value, step)) > 1e-3*step {
				step /= 10
			}
		case t.others == 0:
			t.sum, t.least, t.most, t.others = s.Value, s.Value, s.Value, 1
		default:
			t.sum, t.least, t.most, t.others = t.sum+s.Value, min(t.least, s.Value), max(t.most, s.Value), t.others+1
		}
	}
	const fewest, share = 3, 0.05
	isMean, isSum, telling := true, true, 0
	for _, t := range tallies {
		if !t.has || t.others < fewest {
			continue
		}
		slack := min(step, share*(t.most-t.least)) + 1e-9*math.Abs(t.own)
		isMean = isMean && math.Abs(t.own-t.sum/float64(t.others)) <= slack
		if isSum = isSum && math.Abs(t.own-t.sum) <= slack; t.most > t.least && t.own != t.most {
			telling++
		}
	}
	return telling >= fewest && (isMean || isSum)
}
