package job

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/pkg/merge"
)

// MaxGroups is the most groups in a table.
const MaxGroups = 100_000

// groupsMethod runs one job for each group. Their indexes, positions, ranks and counters
// lie end to end, so a driver sees a single job, and a large group still shards.
type groupsMethod struct {
	slots []slot
}

// slot is a group's plan, and where its indexes, units and counters start.
type slot struct {
	*Plan
	index         uint64
	unit, counter int
}

// within is the spec for one group, which need not have all the units that the spec speaks of.
func (s Spec) within(group Table) Spec {
	s.Top = min(s.Top, group.Len())
	if present := slices.DeleteFunc(slices.Clone(s.Only), func(name string) bool { return !slices.Contains(group.Names, name) }); len(present) > 0 {
		s.Only = present
	}
	return s
}

func planGroups(spec Spec, table Table, plan func(group int) (*Plan, error)) (*Plan, error) {
	if err := spec.Validate(); err != nil {
		return nil, err
	}
	switch {
	case !spec.Method.Has(GivesIntervals):
		return nil, fault.Invalidf("method %s takes no groups", spec.Method)
	case table.Len() > 0 || slices.ContainsFunc(table.Groups, func(g Group) bool { return len(g.Table.Groups) > 0 }):
		return nil, fault.Invalidf("a table has units or groups of units, but not both")
	case len(table.Groups) > MaxGroups:
		return nil, fault.Invalidf("too many groups: the table has %d, and the limit is %d", len(table.Groups), MaxGroups)
	case table.Units() > MaxUnits:
		return nil, tooManyUnits(table.Units())
	}
	for _, name := range spec.Only {
		if !slices.ContainsFunc(table.Groups, func(g Group) bool { return slices.Contains(g.Table.Names, name) }) {
			return nil, noSuchUnit(name)
		}
	}
	p := &Plan{Spec: spec, Table: table}
	var (
		m    groupsMethod
		next slot
		err  error
	)
	for k, group := range table.Groups {
		if err := checkName(group.Name); err != nil {
			return nil, fault.Invalidf("the name of group %d: %w", k+1, err)
		}
		if next.Plan, err = plan(k); err != nil {
			return nil, fmt.Errorf("group %q: %w", group.Name, err)
		}
		if next.Shape.Size > math.MaxUint64-next.index {
			return nil, fault.Invalidf("the groups have over 2^64 hypotheses in all. %s", useAuto)
		}
		p.Groups, m.slots = append(p.Groups, next.Plan), append(m.slots, next)
		next.index, next.unit, next.counter = next.end(), next.unit+next.Shape.Units, next.counter+next.Shape.Counters
	}
	p.method = m
	return p, p.measure()
}

func (s slot) end() uint64 { return s.index + s.Shape.Size }

func (m groupsMethod) plan(*Plan) (Shape, error) {
	last := m.slots[len(m.slots)-1]
	return Shape{Size: last.end(), Counters: last.counter + last.Shape.Counters, Measure: Steps}, nil
}

func (m groupsMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	var runners recentRunners
	return func(ctx context.Context, s Shard) (found Partial, end uint64, err error) {
		first := sort.Search(len(m.slots), func(k int) bool { return m.slots[k].end() > s.Start })
		for _, group := range m.slots[first:] {
			part := s
			part.Range = Range{max(s.Start, group.index) - group.index, min(s.End, group.end()) - group.index}
			part.Known = Partial{Inner: group.take(s.Known.Inner), Outer: group.take(s.Known.Outer)}
			report, err := runners.of(group.Plan).Run(ctx, part)
			if err != nil {
				return Partial{}, 0, err
			}
			group.put(&found, report.Partial, p.Shape)
			if end = group.index + report.Done.End; end < group.end() || end == s.End || s.over(ctx) {
				break
			}
		}
		return found, end, nil
	}, nil
}

// take is the group's own part of the job's bounds.
func (s slot) take(all merge.Bounds) merge.Bounds {
	if all.Len() == 0 {
		return all
	}
	n, shift := s.Shape.Units, int32(s.unit)
	own := merge.All(n)
	for k := range n {
		own.Lower[k], own.Upper[k] = max(all.Lower[s.unit+k]-shift, 1), min(all.Upper[s.unit+k]-shift, int32(n))
	}
	return own
}

// put adds what a shard of the group found to what the job's shard has found. The other groups get
// bounds that say nothing: every method's interval holds its unit's own position.
func (s slot) put(all *Partial, own Partial, job Shape) {
	place := func(all *merge.Bounds, own merge.Bounds, neutral func(int) merge.Bounds) {
		if own.Len() > 0 && all.Len() == 0 {
			*all = neutral(job.Units)
		}
		for k := range own.Len() {
			all.Lower[s.unit+k], all.Upper[s.unit+k] = own.Lower[k]+int32(s.unit), own.Upper[k]+int32(s.unit)
		}
	}
	place(&all.Inner, own.Inner, merge.Points)
	place(&all.Outer, own.Outer, merge.All)
	if len(own.Counts) > 0 {
		if all.Counts == nil {
			all.Counts = make([]uint64, job.Counters)
		}
		copy(all.Counts[s.counter:], own.Counts)
	}
	for _, r := range own.Records {
		r.Index += s.index
		all.Records = append(all.Records, r)
	}
}

// fold is the group's own part of the job's fold.
func (s slot) fold(all *Fold) *Fold {
	own := &Fold{Partial: Partial{Inner: s.take(all.Inner), Outer: s.take(all.Outer)}}
	whole := Range{s.index, s.end()}
	for _, r := range all.Done.Gaps(whole).Gaps(whole) {
		own.Done.Add(Range{r.Start - s.index, r.End - s.index})
	}
	if len(all.Counts) > 0 {
		own.Counts = all.Counts[s.counter:][:s.Shape.Counters]
	}
	first, _ := all.Records.place(whole.Start)
	last, _ := all.Records.place(whole.End)
	for _, r := range all.Records[first:last] {
		r.Index -= s.index
		own.Records = append(own.Records, r)
	}
	return own
}

func (m groupsMethod) finish(ctx context.Context, p *Plan, f merged, r *Result) error {
	r.Exact = true
	for k, group := range m.slots {
		own, err := group.Result(ctx, group.fold(f.Fold), f.threads)
		if err != nil {
			return fmt.Errorf("group %q: %w", p.Table.Groups[k].Name, err)
		}
		r.Groups, r.Exact = append(r.Groups, own), r.Exact && own.Exact
	}
	return nil
}

// recentRunners keeps the runners of the last groups only, since each may hold large tables.
// Shards are cut in order, so two serve where one group ends and the next begins.
type recentRunners struct {
	mu   sync.Mutex
	last [2]*Runner
}

func (r *recentRunners) of(p *Plan) *Runner {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, runner := range r.last {
		if runner != nil && runner.plan == p {
			return runner
		}
	}
	r.last = [2]*Runner{NewRunner(p), r.last[0]}
	return r.last[0]
}
