package scheduler

import (
	"cmp"
	"time"
)

const (
	// A job with no lease may borrow from a worker whose shards have all run for
	// stuckTime: one index can take minutes, and cannot yield.
	stuckTime   = 3 * ShardTime
	maxBorrowed = 4

	// boundsInterval, for each unit, is the least time between two copies of a job's
	// bounds to one worker, in whole seconds: none below 100,000 units, 10 s at a million.
	boundsInterval = 10 * time.Microsecond
)

// assign gives each free thread to the job with the fewest shards out, and among
// those to the one that has had the least time.
func (s *Scheduler) assign() {
	for len(s.spare) > 0 {
		var next *task
		format := newest(s.spare)
		for _, t := range s.tasks {
			if t.format <= format && t.hasWork() && (next == nil || cmp.Or(cmp.Compare(t.leased, next.leased), cmp.Compare(t.used, next.used)) < 0) {
				next = t
			}
		}
		if next == nil {
			return
		}
		var w *worker
		for _, other := range s.spare {
			if other.format >= next.format && (w == nil || other.idlerThan(w)) {
				w = other
			}
		}
		if next.needsIdleWorker() && len(w.leases) > 0 {
			return // until a worker has drained
		}
		s.grant(next, w)
	}
}

func (w *worker) idlerThan(other *worker) bool {
	return cmp.Or(cmp.Compare(len(w.leases)*other.threads, len(other.leases)*w.threads), cmp.Compare(other.threads, w.threads)) < 0
}

// relieve lends a thread of each stuck worker to a job that has none, the one that
// has had the least time first.
func (s *Scheduler) relieve() {
	for _, w := range s.workers {
		if n := len(w.leases); !w.open() || n == 0 || n >= w.threads+maxBorrowed || s.now-w.leases[n-1].granted < stuckTime {
			continue
		}
		var next *task
		for _, t := range s.tasks {
			if t.format <= w.format && t.leased == 0 && t.hasWork() && !t.needsIdleWorker() && (next == nil || t.used < next.used) {
				next = t
			}
		}
		if next == nil {
			return
		}
		s.grant(next, w)
	}
}

func (t *task) needsIdleWorker() bool { return len(t.suspects) > 0 && t.suspects[0].isolated() }

func (s *Scheduler) grant(t *task, w *worker) {
	s.lastLease++
	l := &lease{id: s.lastLease, task: t, worker: w, granted: s.now}
	if len(t.suspects) > 0 {
		l.shard, t.suspects = t.suspects[0], t.suspects[1:]
	} else {
		l.Range = t.free.Take(t.pace.Next(t.shape, t.free.Len(), s.threads))
	}
	s.leases[l.id] = l
	t.leased++
	w.leases = append(w.leases, l)
	s.file(w)

	grant := &Grant{Lease: l.id, Job: t.id, Range: l.Range}
	sent := w.sent[t.id]
	if sent.version < t.version && (sent.version == 0 || s.now-sent.at >= (time.Duration(t.shape.Units)*boundsInterval).Truncate(ShardTime)) {
		grant.Known, sent = t.bounds(), sentBounds{t.version, s.now}
	}
	w.sent[t.id] = sent
	s.orders = append(s.orders, Order{To: w.id, Grant: grant})
}
