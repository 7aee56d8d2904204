package scheduler

import (
	"slices"
	"time"

	"github.com/rankspan/rankspan/internal/job"
)

// task is a running job.
type task struct {
	id     JobID
	format uint32 // that a worker needs
	shape  job.Shape
	fold   *job.Fold // every report, stored or not
	spent  time.Duration

	recordBytes int // of every report

	free     job.Ranges
	suspects []shard // lost once or more, and to be run again as they were
	leased   int
	pace     job.Pace

	used time.Duration // of workers' threads, for fair shares

	version int          // of the fold's bounds; 0 while it has none
	known   *job.Partial // a copy of them, made on demand

	unsaved   job.Fold // reports since the last Change, without their bounds
	widened   bool     // the bounds have changed since then
	saved     time.Duration
	failure   *Failure
	announced bool // its end was in a Change
}

// Failure is why a shard or a job failed.
type Failure struct {
	Reason  string
	Invalid bool // the request is at fault, so no retry can help
}

func (t *task) overBudget() bool { return t.shape.Budget > 0 && t.spent >= t.shape.Budget }

func (t *task) hasWork() bool {
	return len(t.free)+len(t.suspects) > 0 && t.failure == nil && !t.overBudget()
}

func (t *task) ended() bool { return t.failure != nil || t.leased == 0 && !t.hasWork() }

func (s *Scheduler) task(id JobID) *task {
	if k := slices.IndexFunc(s.tasks, func(t *task) bool { return t.id == id }); k >= 0 {
		return s.tasks[k]
	}
	return nil
}

// Has reports whether the job was added and not removed.
func (s *Scheduler) Has(id JobID) bool { return s.task(id) != nil }

// Add starts on what a stored fold leaves to do, and takes the fold over. Spent is
// what the job has used of its budget.
func (s *Scheduler) Add(id JobID, format uint32, shape job.Shape, fold *job.Fold, spent time.Duration) {
	t := &task{id: id, format: format, shape: shape, fold: fold, spent: spent, saved: spent, free: fold.Done.Gaps(shape.Whole())}
	t.recordBytes = fold.Records.Bytes()
	if fold.Inner.Len()+fold.Outer.Len() > 0 {
		t.version = 1
	}
	// A newcomer starts level with the least served job, so it has no claim on the past.
	for k, other := range s.tasks {
		if k == 0 || other.used < t.used {
			t.used = other.used
		}
	}
	s.tasks = append(s.tasks, t)
}

// Remove drops a job that has ended in the ledger, and voids its leases.
func (s *Scheduler) Remove(id JobID) {
	t := s.task(id)
	if t == nil {
		return
	}
	for _, w := range s.workers {
		if _, met := w.sent[id]; !met {
			continue
		}
		for _, l := range slices.Clone(w.leases) {
			if l.task == t {
				s.release(l)
			}
		}
		delete(w.sent, id)
		s.orders = append(s.orders, Order{To: w.id, Forget: id})
	}
	s.tasks = slices.DeleteFunc(s.tasks, func(other *task) bool { return other == t })
}

// spend runs the budget's clock, which stands still while no shard is out.
func (s *Scheduler) spend(t *task, elapsed time.Duration) {
	if t.shape.Budget == 0 || t.leased == 0 || t.overBudget() {
		return
	}
	if t.spent += elapsed; !t.overBudget() {
		return
	}
	for _, w := range s.workers {
		for _, l := range w.leases {
			if l.task == t {
				s.orders = append(s.orders, Order{To: w.id, Stop: l.id})
			}
		}
	}
}

// Change is what a job has gained since its last Change.
//
// Workers skip what the merged bounds settle, stored or not. So changes must be
// stored in order, and after one that may be lost the scheduler must be dropped.
type Change struct {
	Job   JobID
	Fold  *job.Fold
	Spent time.Duration
	// Ended says, once, that no more will come: the job has failed, or its fold is
	// ready for the result.
	Ended   bool
	Failure *Failure
}

// changed leaves the budget's clock out until it has moved a second, or run out.
func (t *task) changed() bool {
	return t.ended() || t.widened || len(t.unsaved.Done) > 0 || t.spent-t.saved >= ShardTime || t.overBudget() && t.spent > t.saved
}

// Changes returns what the ledger does not have yet.
func (s *Scheduler) Changes() []Change {
	var changes []Change
	for _, t := range s.tasks {
		if t.announced || !t.changed() {
			continue
		}
		fold := t.unsaved
		if t.widened {
			fold.Inner, fold.Outer = t.bounds().Inner, t.bounds().Outer
		}
		t.unsaved, t.widened, t.saved, t.announced = job.Fold{}, false, t.spent, t.ended()
		changes = append(changes, Change{t.id, &fold, t.spent, t.announced, t.failure})
	}
	return changes
}

// bounds is a copy of the merged bounds, which all its readers share.
func (t *task) bounds() *job.Partial {
	if t.known == nil {
		t.known = &job.Partial{Inner: t.fold.Inner.Clone(), Outer: t.fold.Outer.Clone()}
	}
	return t.known
}

// Activity returns how many of a job's shards are out, and whether it has work
// that no worker there can do.
func (s *Scheduler) Activity(id JobID) (leases int, waiting bool) {
	t := s.task(id)
	if t == nil {
		return 0, false
	}
	return t.leased, t.hasWork() && newest(s.workers) < t.format
}

// Ending reports whether the next call of Changes will end a job.
func (s *Scheduler) Ending() bool {
	return slices.ContainsFunc(s.tasks, func(t *task) bool { return t.ended() && !t.announced })
}
