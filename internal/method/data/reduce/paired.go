package reduce

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
)

// maxPairedWork limits pairs of units × items, at about a nanosecond each.
const maxPairedWork = 100_000_000_000

// IncompleteError says that leaving out the items that some unit lacks would lose over half of them.
type IncompleteError struct {
	Items, Lost int
	Units       []int // that lack an item, ascending
}

func (e *IncompleteError) Error() string {
	return fmt.Sprintf("%d of the %d items lack a score of some unit, and paired scores need every unit on every item", e.Lost, e.Items)
}

func (s *scored) paired() error {
	s.averageRepeats()
	items, err := s.sharedItems()
	if err != nil {
		return err
	}
	n := len(s.Units)
	if err := data.Paired.CheckUnits(n); err != nil {
		return err
	}
	if most := maxPairedWork / int64(max(data.Pairs(n), 1)); int64(len(items)) > most {
		return fault.Invalidf("too many items: there are %d, and the limit for %d units is %d", len(items), n, most)
	}
	clusterOf, err := s.clustersOfItems()
	if err != nil {
		return err
	}
	rows, sizes := s.matrix(items, clusterOf)
	e := data.Evidence{Kind: data.Paired, Observations: int64(len(items)), DF: float64(len(items) - 1)}
	noun := "item"
	if sizes != nil {
		e.Clusters, e.DF, e.Imbalance, noun = int64(len(sizes)), clusteredDF(sizes), imbalance(sizes), "cluster"
	}
	if e.DF < 1 {
		return fault.Invalidf("the units share only one %s, and an se needs at least two", noun)
	}
	for k, row := range rows {
		rows[k] = s.addRow(row, sizes)
	}
	s.Evidence = e
	s.comparePairs(rows)
	return nil
}

// averageRepeats leaves each unit one entry for an item.
func (s *scored) averageRepeats() {
	for _, unit := range s.Units {
		rest := s.byUnit[unit]
		kept := rest[:0]
		for _, size := range groupSizes(rest) {
			e := rest[0]
			if size > 1 {
				e.value = mean(values(rest[:size]))
			}
			kept, rest = append(kept, e), rest[size:]
			s.Repeats += size - 1
		}
		s.byUnit[unit] = kept
	}
}

// sharedItems leaves out items or units until every unit has every item, and returns those items.
func (s *scored) sharedItems() ([]int, error) {
	holders := make([]int, len(s.given.Items))
	for _, unit := range s.Units {
		for _, e := range s.byUnit[unit] {
			holders[e.group]++
		}
	}
	items := slices.DeleteFunc(upTo(len(holders)), func(item int) bool { return holders[item] == 0 })
	all := len(items)
	if s.given.DropIncomplete {
		s.skip(fmt.Sprintf("it lacks some of the %d items", all), func(entries []entry) bool { return len(entries) < all })
		if len(s.Units) == 0 {
			return nil, fault.Invalidf("no unit has a score on all %d items", all)
		}
		return items, nil
	}
	lacking := func(item int) bool { return holders[item] < len(s.Units) }
	for _, item := range items {
		if lacking(item) {
			s.LostItems = append(s.LostItems, item)
		}
	}
	if 2*len(s.LostItems) > all {
		units := slices.DeleteFunc(slices.Sorted(slices.Values(s.Units)), func(unit int) bool { return len(s.byUnit[unit]) == all })
		return nil, fault.Invalid(&IncompleteError{all, len(s.LostItems), units})
	}
	return slices.DeleteFunc(items, lacking), nil
}

// clustersOfItems gives each item its cluster's place, or 0 if there are no clusters.
func (s *scored) clustersOfItems() ([]int32, error) {
	d := s.given
	if len(d.Clusters) == 0 {
		return make([]int32, len(d.Items)), nil
	}
	place, named := places(d.Clusters), order(d.Clusters)
	clusterOf := slices.Repeat([]int32{-1}, len(d.Items))
	for _, score := range d.Scores {
		if before := clusterOf[score.Item]; before >= 0 && before != place[score.Cluster] {
			return nil, fault.Invalidf("item %q lies in two clusters, %q and %q, but a cluster must be a group of whole items",
				d.Items[score.Item], d.Clusters[named[before]], d.Clusters[score.Cluster])
		}
		clusterOf[score.Item] = place[score.Cluster]
	}
	return clusterOf, nil
}

// matrix returns each unit's scores on the items, and the sizes of the clusters if there
// are any. The columns go by cluster and then by their scores, since an item's label
// may be no more than its row in a file.
func (s *scored) matrix(items []int, clusterOf []int32) (rows [][]float64, sizes []int) {
	for _, unit := range s.Units {
		row := make([]float64, len(clusterOf))
		for _, e := range s.byUnit[unit] {
			row[e.group] = e.value
		}
		rows, s.byUnit[unit] = append(rows, row), nil
	}
	slices.SortFunc(items, func(a, b int) int {
		sign := cmp.Compare(clusterOf[a], clusterOf[b])
		for k := 0; sign == 0 && k < len(rows); k++ {
			sign = cmp.Compare(rows[k][a], rows[k][b])
		}
		return sign
	})
	for k, row := range rows {
		rows[k] = data.Pick(row, items)
	}
	if len(s.given.Clusters) == 0 {
		return rows, nil
	}
	columns := make([]entry, len(items))
	for k, item := range items {
		columns[k].group = clusterOf[item]
	}
	return rows, groupSizes(columns)
}

// comparePairs sets the se of each difference from the differences themselves, so
// near copies keep their digits. The rows are the clusters' sums of residuals.
func (s *scored) comparePairs(rows [][]float64) {
	pairs := make([]moments, data.Pairs(len(rows)))
	threads := runtime.GOMAXPROCS(0)
	var group sync.WaitGroup
	for thread := range threads {
		group.Go(func() {
			for i := thread; i < len(rows); i += threads {
				for j := range i {
					pairs[data.PairIndex(i, j)] = momentsOf(rows[i], rows[j])
				}
			}
		})
	}
	group.Wait()
	var skew skewness
	e := &s.Evidence
	for i, row := range rows {
		for j := range i {
			m := pairs[data.PairIndex(i, j)]
			se, varies := s.beyondRounding(i, j, m.se(len(row), int(e.Observations)))
			if e.DifferenceSEs = append(e.DifferenceSEs, se); varies {
				skew.add(m, len(row))
			}
		}
	}
	e.Skew = skew.typical()
}

// beyondRounding keeps the last digits of scores and means from passing for evidence.
// Differences that vary only in those digits get an se of 0, or one far above their
// mean if that is no larger itself.
func (s *scored) beyondRounding(i, j int, se float64) (_ float64, varies bool) {
	const lastDigits = 0x1p-50
	root := math.Sqrt(float64(cmp.Or(s.Evidence.Clusters, s.Evidence.Observations)))
	means := math.Abs(s.Estimates[i]) + math.Abs(s.Estimates[j])
	noise := lastDigits * (means + float64(root*(s.SEs[i]+s.SEs[j])))
	switch gap := math.Abs(s.Estimates[i] - s.Estimates[j]); {
	case se*root > noise:
		return max(se, lastDigits*means), true
	case gap > 0 && gap < 100*noise:
		return 1000 * noise, false
	}
	return 0, false
}
