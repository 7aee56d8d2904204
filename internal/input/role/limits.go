package role

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/table"
)

// pair is a lower limit and its upper one.
type pair struct {
	lower, upper *table.Column
	owner        *table.Column // the column that they lie around, or nil
}

// doubt is why columns may be no confidence limits, though their labels suggest it.
// Such limits are used only if the table has no other uncertainty.
type doubt uint8

const (
	sure         doubt = iota
	worded             // "Lower secondary rate" has the form of "Lower mortality estimate"
	quantiles          // of the estimate's distribution, by all appearances
	observations       // perhaps quantiles of the observations, as the p5 and p95 of a latency are
)

// findQuantiles makes limits of the quantiles that come in pairs, such as p2.5 and p97.5.
func (s *Selection) findQuantiles() {
	type labelled struct {
		heading.Quantile
		column *table.Column
	}
	byKey := map[string][]labelled{}
	var all []labelled
	for _, c := range s.Columns {
		if q, ok := heading.ParseQuantile(c.Label); ok && c.HasValues() && !c.Census && !q.Rest.Role.IsUncertainty() && q.Rest.Role != heading.Aside {
			all, byKey[q.Key] = append(all, labelled{q, c}), append(byKey[q.Key], labelled{q, c})
		}
	}
	if len(all) < 2 {
		return
	}
	for _, low := range all {
		at := slices.IndexFunc(byKey[low.Key], func(high labelled) bool { return high.column.At > low.column.At && low.Level(high.Quantile) > 0 })
		if at < 0 {
			at = slices.IndexFunc(byKey[low.Key], func(high labelled) bool { return low.Level(high.Quantile) > 0 })
		}
		if at < 0 {
			continue
		}
		high := byKey[low.Key][at]
		level := low.Level(high.Quantile)
		if level < minLevel || !s.areOrdered(low.column, high.column) {
			continue
		}
		d := quantiles
		switch {
		case low.column.Role == heading.Lower && (low.Interval || !s.spanObservations(low.column, high.column)):
			d = sure
		case level < 95 && !low.Interval:
			d = observations
		}
		for c, role := range map[*table.Column]heading.Role{low.column: heading.Lower, high.column: heading.Upper} {
			c.Heading = low.Rest
			c.Role, c.Level, s.doubts[c] = role, level, d
		}
	}
}

// spanObservations reports whether quantiles are as far apart as the sd of a sample of known size suggests.
func (s *Selection) spanObservations(low, high *table.Column) bool {
	sds := only(s.withRole(heading.SD), func(c *table.Column) bool { return max(c.At-low.At, low.At-c.At) <= reach })
	return slices.ContainsFunc(s.withRole(heading.Size), (*table.Column).IsExact) && slices.ContainsFunc(sds, func(sd *table.Column) bool {
		z := median(s.multiples(sd, pair{lower: low, upper: high}, plainScale))
		return 1.2 < z && z < 3
	})
}

// minLevel is that of one standard error to each side.
const minLevel = 68

// findSides makes limits of two columns whose labels differ only in "lower" and "upper".
func (s *Selection) findSides() {
	lowers := map[string]*table.Column{}
	for _, c := range s.Columns {
		if c.Role.IsUncertainty() || c.Role == heading.Aside || !c.HasValues() {
			continue
		}
		switch role, rest := heading.Side(c.Label); {
		case role == heading.Lower:
			lowers[rest] = c
		case role == heading.Upper && lowers[rest] != nil && s.areOrdered(lowers[rest], c):
			lower, before := lowers[rest], [2]heading.Heading{lowers[rest].Heading, c.Heading}
			lower.Heading, c.Heading = heading.Parse(rest), heading.Parse(rest)
			lower.Role, c.Role = heading.Lower, heading.Upper
			if s.ownerOf(pair{lower: lower, upper: c}) == nil {
				lower.Heading, c.Heading = before[0], before[1]
			} else {
				s.doubts[lower], s.doubts[c] = worded, worded
			}
		}
	}
}

func (s *Selection) areOrdered(low, high *table.Column) bool {
	return mostly(func(x ...float64) bool { return x[0] <= x[1] }, s.Numbers(low), s.Numbers(high))
}

// pairLimits gives each lower limit the nearest upper one that is labelled alike, or else one beside it.
func (s *Selection) pairLimits() {
	uppers := s.Filter(func(c *table.Column) bool { return c.Role == heading.Upper && c.HasValues() })
	for _, lower := range s.Filter(func(c *table.Column) bool { return c.Role == heading.Lower && c.HasValues() }) {
		var upper *table.Column
		best := math.MaxInt
		for _, c := range uppers {
			// Of two that are equally far, the one after it.
			distance := max(2*(c.At-lower.At), 2*(lower.At-c.At)+1)
			if c.Level != lower.Level || c.Topic != lower.Topic || c.Measure != lower.Measure {
				if distance > 3 {
					continue
				}
				distance += 2 * len(s.Columns)
			}
			if distance < best {
				upper, best = c, distance
			}
		}
		if upper != nil {
			p := &pair{lower: lower, upper: upper}
			p.owner = s.ownerOf(*p)
			s.pairs = append(s.pairs, p)
			s.pairOf[lower], s.pairOf[upper] = p, cmp.Or(s.pairOf[upper], p)
		}
	}
}

// encloses reports whether values lie between the limits.
func (s *Selection) encloses(p pair, values []float64) bool {
	return mostly(func(x ...float64) bool { return min(x[0], x[1]) <= x[2] && x[2] <= max(x[0], x[1]) }, s.Numbers(p.lower), s.Numbers(p.upper), values)
}

// reach is how many columns away from its limits an estimate may stand, unless its label ties it to them.
const reach = 8

// near lists the columns of numbers around a pair: those between its limits, then before, then after.
func (s *Selection) near(p pair) []*table.Column {
	first, last := min(p.lower.At, p.upper.At), max(p.lower.At, p.upper.At)
	before := slices.Clone(s.Columns[max(0, first-reach):first])
	slices.Reverse(before)
	near := slices.Concat(s.Columns[first+1:min(last, first+reach)], before, s.Columns[last+1:min(len(s.Columns), last+reach)])
	return slices.DeleteFunc(near, func(c *table.Column) bool { return !c.HasValues() || c.Role.IsUncertainty() })
}

// ownerOf finds the column that limits lie around: one that their label names, or else the nearest.
func (s *Selection) ownerOf(p pair) *table.Column {
	// Offsets such as -4 and +5 lie around any small number.
	if !slices.ContainsFunc(each(func(x ...float64) float64 { return x[0] * x[1] }, s.Numbers(p.lower), s.Numbers(p.upper)), func(x float64) bool { return x > 0 }) {
		if before := s.follows(p.lower); before != nil && isMeasure(before) && !s.encloses(p, s.Numbers(before)) {
			return nil
		}
	}
	named := s.Filter(func(c *table.Column) bool {
		return c.Topic == p.lower.Topic && c != p.lower && c != p.upper && isMeasure(c) && p.lower.Kin(c.Heading) >= heading.Related
	})
	near := s.near(p)
	// Among many of one label, the nearest.
	slices.SortStableFunc(named, func(a, b *table.Column) int {
		return cmp.Compare(uint(slices.Index(near, a)), uint(slices.Index(near, b)))
	})
	for _, c := range slices.Concat(named[:min(len(named), reach)], near) {
		if s.encloses(p, s.Numbers(c)) {
			return c
		}
	}
	return nil
}

// ownLimits narrows the columns of one side to those that the numbers allow for the
// estimate. Limits that follow it, and lie around it, are its own whatever their labels.
func (s *Selection) ownLimits(candidates []*table.Column, role heading.Role) []*table.Column {
	values := s.Numbers(s.Estimate)
	var placed []*table.Column
	for _, p := range s.pairs {
		c := map[heading.Role]*table.Column{heading.Lower: p.lower, heading.Upper: p.upper}[role]
		if p.owner == s.Estimate && s.isFree(c) && s.follows(p.lower) == s.Estimate {
			placed = append(placed, c)
		}
	}
	candidates = slices.DeleteFunc(candidates, func(c *table.Column) bool {
		p := s.pairOf[c]
		return p != nil && p.owner != nil && !s.encloses(*p, values)
	})
	if len(placed) > 0 && !slices.ContainsFunc(candidates, func(c *table.Column) bool { return c.Kin(s.Estimate.Heading) >= heading.Related }) {
		return placed
	}
	// Doubtful limits yield to sure ones.
	if slices.ContainsFunc(candidates, func(c *table.Column) bool { return s.doubts[c] == sure }) && s.Options.Level == nil {
		return slices.DeleteFunc(candidates, func(c *table.Column) bool { return s.doubts[c] != sure })
	}
	return candidates
}

// dropFunnels sets aside the limits that lie around a target and not around each estimate.
func (s *Selection) dropFunnels() {
	s.pairs = slices.DeleteFunc(s.pairs, func(p *pair) bool {
		if !s.isFunnel(*p) {
			return false
		}
		s.funnels = append(s.funnels, p)
		for _, c := range []*table.Column{p.lower, p.upper} {
			c.Role, c.Hint = heading.Aside, "a funnel plot's limit"
		}
		return true
	})
}

// isFunnel reports whether the centres of the limits stay in one place, while the
// values that they are drawn for move. A confidence interval moves with its estimate.
func (s *Selection) isFunnel(p pair) bool {
	lows, highs := s.Numbers(p.lower), s.Numbers(p.upper)
	if observed, expected := s.ratioColumns(); len(observed) == 1 && len(expected) == 1 {
		// Limits for a count lie around the expected one, and are nearer to it than to the observed.
		off := func(c *table.Column) float64 {
			return median(each(func(x ...float64) float64 { return math.Abs(x[0] + x[1] - 2*x[2]) }, lows, highs, s.Numbers(c)))
		}
		if (p.owner == observed[0] || p.owner == expected[0]) && s.encloses(p, s.Numbers(expected[0])) && 3*off(expected[0]) < off(observed[0]) && median(lows) > 2 {
			return true
		}
	}
	moves := deviation(each(func(x ...float64) float64 { return (x[0] + x[1]) / 2 }, lows, highs))
	if geometric := each(func(x ...float64) float64 { return math.Sqrt(x[0]) * math.Sqrt(x[1]) }, lows, highs); len(finite(geometric)) == len(finite(lows)) {
		moves = min(moves, deviation(geometric))
	}
	if !(moves < 0.3*median(each(func(x ...float64) float64 { return (x[1] - x[0]) / 2 }, lows, highs))) {
		return false
	}
	drawn := false
	for _, values := range s.plotted(p) {
		spread, centre := deviation(values), median(values)
		if varies := slices.ContainsFunc(finite(values), func(x float64) bool { return x != centre }); varies && spread <= 4*moves && s.encloses(p, values) {
			return false
		}
		drawn = drawn || spread > 4*moves && slices.Min(finite(lows)) <= centre && centre <= slices.Max(finite(highs))
	}
	// Limits around 0 that miss most estimates are offsets.
	return drawn && (p.owner != nil || median(lows) > 0)
}

// plotted lists the values that limits could be drawn for: the columns nearby, and the quotients of counts.
func (s *Selection) plotted(p pair) (all [][]float64) {
	for _, c := range s.near(p) {
		if isMeasure(c) && !s.IsIndex(c) {
			all = append(all, s.Numbers(c))
		}
	}
	observed, expected := s.ratioColumns()
	for _, counts := range [][2][]*table.Column{{observed, expected}, {s.withRole(heading.Events), s.withRole(heading.Size)}} {
		if len(counts[0]) > 0 && len(counts[1]) > 0 {
			shares := each(quotient, s.Numbers(counts[0][0]), s.Numbers(counts[1][0]))
			all = append(all, shares, each(func(x ...float64) float64 { return 100 * x[0] }, shares))
		}
	}
	return all
}

// checkLimits refuses limits that are not the estimate's confidence limits, and warns of those that may not be.
func (s *Selection) checkLimits() error {
	for _, p := range s.funnels {
		if p.lower == s.First || p.upper == s.Second {
			return fmt.Errorf("columns %s and %s lie around one target, as a funnel plot's limits do, and are no confidence interval; %s",
				p.lower, p.upper, "give --observed and --expected, or --events and --trials")
		}
	}
	if s.Form != FromLimits || s.isFormGiven() || s.doubts[s.First] != observations {
		return nil
	}
	if s.hasExtremes() {
		return fmt.Errorf("columns %s and %s seem to be percentiles of the observations, which give no standard error; if they are confidence limits, give --lower %s --upper %s",
			s.First, s.Second, s.Ref(s.First), s.Ref(s.Second))
	}
	s.remarks.Warn("columns %s and %s are read as confidence limits; if they are percentiles of the observations, the intervals are far too wide", s.First, s.Second)
	return nil
}
