package job

import (
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/pkg/merge"
)

// Partial is what some shards found. Bounds are by sorted position, ascending.
// Any part may be empty.
type Partial struct {
	Inner   merge.Bounds // ranks shown possible; only ever widens
	Outer   merge.Bounds // ranks not yet ruled out; only ever narrows
	Counts  []uint64     // summed over the finished ranges
	Records Records      // of the finished ranges
}

// Clone returns a copy that shares with p only the immutable content of its records.
func (p Partial) Clone() Partial {
	return Partial{p.Inner.Clone(), p.Outer.Clone(), slices.Clone(p.Counts), slices.Clone(p.Records)}
}

// Tallies is p without its bounds: the part that belongs to the finished ranges.
func (p Partial) Tallies() Partial { return Partial{Counts: p.Counts, Records: p.Records} }

// Report is the outcome of a shard. Its counts and records belong to exactly the indexes in
// Done; its bounds hold whatever Done is, even when it is empty.
type Report struct {
	Done Range
	Partial
}

// Fold is the merge of a job's reports. The zero value has none. It does no
// floating-point arithmetic and knows no method, so a replicated log can hold it.
type Fold struct {
	Done Ranges
	Partial
}

// Clone returns a copy that shares no memory with f.
func (f *Fold) Clone() *Fold { return &Fold{slices.Clone(f.Done), f.Partial.Clone()} }

// Add merges a report that passed Shape.Check, and says whether its range
// counted. Counts are not idempotent, so a range that overlaps a finished one
// gives only its bounds, and the rest of it stays to be done.
func (f *Fold) Add(r Report) bool {
	f.Inner.Widen(r.Inner)
	f.Outer.Narrow(r.Outer)
	if r.Done.Len() == 0 || f.Done.Overlaps(r.Done) {
		return false
	}
	f.Done.Add(r.Done)
	if len(f.Counts) == 0 {
		f.Counts = slices.Clone(r.Counts)
	} else {
		for k, count := range r.Counts {
			f.Counts[k] += count
		}
	}
	f.Records.add(r.Records)
	return true
}

// Count is counter k, which is 0 until a report carries counts.
func (f *Fold) Count(k int) uint64 {
	if k >= len(f.Counts) {
		return 0
	}
	return f.Counts[k]
}

// Check returns an error if the report cannot have come from a job of this shape.
func (s Shape) Check(r Report) error {
	if r.Done.Start > r.Done.End || r.Done.End > s.Size {
		return fmt.Errorf("range [%d, %d) is not within the job's %d indexes", r.Done.Start, r.Done.End, s.Size)
	}
	for _, b := range []merge.Bounds{r.Inner, r.Outer} {
		if len(b.Lower)+len(b.Upper) > 0 {
			if err := b.Validate(s.Units); err != nil {
				return err
			}
		}
	}
	if r.Inner.Len() > 0 && r.Outer.Len() > 0 && !r.Outer.Contains(r.Inner) {
		return errContradiction
	}
	if len(r.Counts) != 0 && len(r.Counts) != s.Counters {
		return fmt.Errorf("%d counts for a job with %d", len(r.Counts), s.Counters)
	}
	return r.Records.check(s.Size)
}
