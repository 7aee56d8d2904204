package scheduler

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/pkg/merge"
)

const (
	// A shard that was lost isolateAfter times runs alone on its worker, so that it
	// takes no other job down with it, and is not blamed for another.
	isolateAfter = 2
	// MaxStrikes is how many times one shard may be lost before its job fails.
	MaxStrikes = 5
)

// ErrLate is the answer about a lease that has ended. Nothing has changed.
var ErrLate = errors.New("the lease has ended")

type shard struct {
	job.Range
	strikes int
}

func (s shard) isolated() bool { return s.strikes >= isolateAfter }

type lease struct {
	shard
	id      LeaseID
	task    *task
	worker  *worker
	granted time.Duration
}

func (s *Scheduler) lease(w WorkerID, id LeaseID) (*lease, error) {
	l := s.leases[id]
	switch {
	case id == 0 || id > s.lastLease || l != nil && l.worker.id != w:
		return nil, fmt.Errorf("lease %d was never given to this worker", id)
	case l == nil:
		return nil, ErrLate
	}
	return l, nil
}

// Allows reports whether a report in the format may end a lease. One that needs more than
// its job would be stored where some node cannot read it.
func (s *Scheduler) Allows(id LeaseID, format uint32) bool {
	l := s.leases[id]
	return l == nil || format <= l.task.format
}

// release ends a lease. The caller says where its indexes go.
func (s *Scheduler) release(l *lease) {
	delete(s.leases, l.id)
	l.task.leased--
	l.worker.leases = slices.DeleteFunc(l.worker.leases, func(other *lease) bool { return other == l })
	s.file(l.worker)
}

func (t *task) giveBack(rest shard) {
	if rest.strikes > 0 {
		t.suspects = append(t.suspects, rest)
	} else {
		t.free.Add(rest.Range)
	}
}

func (l *lease) strike(reason string) {
	t := l.task
	l.strikes++
	t.giveBack(l.shard)
	if l.strikes >= MaxStrikes && t.failure == nil && !t.overBudget() {
		t.failure = &Failure{Reason: fmt.Sprintf("shard [%d, %d) was lost %d times, last on worker %s: %s",
			l.Start, l.End, l.strikes, l.worker.name, reason)}
	}
}

// Report ends a lease with a finished prefix of its range, and frees the rest. An
// error other than ErrLate means that the report is malformed. After any error
// nothing has changed.
func (s *Scheduler) Report(w WorkerID, id LeaseID, r job.Report, took time.Duration) error {
	l, err := s.lease(w, id)
	if err != nil {
		return err
	}
	t := l.task
	if r.Done.Start != l.Start || r.Done.End < l.Start || r.Done.End > l.End {
		return fmt.Errorf("range [%d, %d) was never leased: the lease is for [%d, %d)", r.Done.Start, r.Done.End, l.Start, l.End)
	}
	if err := t.shape.Check(r); err != nil {
		return err
	}
	if r.Done.Len() == 0 {
		r.Records = nil // only its bounds count
	}
	if slices.ContainsFunc(r.Records, func(record job.Record) bool { return record.Index < r.Done.Start || record.Index >= r.Done.End }) {
		return errors.New("it has a record of an index that it did not finish")
	}
	if contradicts(t.fold.Partial, r.Partial) {
		return errors.New("its bounds contradict those of earlier reports")
	}
	s.release(l)
	if t.recordBytes += r.Records.Bytes(); t.recordBytes > job.MaxJobRecords {
		// No node could read such a fold back.
		t.failure = cmp.Or(t.failure, &Failure{Reason: fmt.Sprintf("its shards' records take over %d MiB", job.MaxJobRecords>>20), Invalid: true})
		return nil
	}
	rest := shard{job.Range{Start: r.Done.End, End: l.End}, l.strikes}
	if r.Done.Len() > 0 {
		rest.strikes = 0
	}
	t.giveBack(rest)

	// The worker's figure is exact but not trusted; the ticks are trusted but coarse.
	took = min(max(took, 0), s.now-l.granted+ShardTime)
	t.used += took
	t.pace.Observe(r.Done.Len(), took, ShardTime)

	if news := News(t.fold.Partial, r.Partial); news.Inner.Len()+news.Outer.Len() > 0 {
		t.version++
		t.known, t.widened = nil, true
	}
	t.fold.Add(r)
	t.unsaved.Add(job.Report{Done: r.Done, Partial: r.Tallies()})
	return nil
}

// Fail ends a lease whose shard returned an error. Its errors are Report's.
func (s *Scheduler) Fail(w WorkerID, id LeaseID, failure Failure) error {
	l, err := s.lease(w, id)
	if err != nil {
		return err
	}
	s.release(l)
	if l.task.failure == nil && failure.Invalid {
		l.task.failure = &failure
	}
	l.strike(failure.Reason)
	return nil
}

// News returns found without the bounds that add nothing to known.
func News(known, found job.Partial) job.Partial {
	if known.Inner.Contains(found.Inner) {
		found.Inner = merge.Bounds{}
	}
	if found.Outer.Contains(known.Outer) {
		found.Outer = merge.Bounds{}
	}
	return found
}

// contradicts reports whether merging two sound partials gives an unsound one.
func contradicts(a, b job.Partial) bool {
	escapes := func(inner, outer merge.Bounds) bool {
		return inner.Len() > 0 && outer.Len() > 0 && !outer.Contains(inner)
	}
	for k := range min(a.Outer.Len(), b.Outer.Len()) {
		if a.Outer.Lower[k] > b.Outer.Upper[k] || b.Outer.Lower[k] > a.Outer.Upper[k] {
			return true
		}
	}
	return escapes(a.Inner, b.Outer) || escapes(b.Inner, a.Outer)
}
