package scheduler

import (
	"cmp"
	"slices"
	"time"
)

type worker struct {
	id      WorkerID
	name    string
	threads int
	format  uint32 // the newest that it reads
	heard   time.Duration
	leaving bool
	leases  []*lease
	sent    map[JobID]sentBounds // has every job that it was leased
	spare   bool                 // it is in Scheduler.spare
}

type sentBounds struct {
	version int
	at      time.Duration
}

// open reports whether the worker may be given anything.
func (w *worker) open() bool { return !w.leaving && (len(w.leases) != 1 || !w.leases[0].isolated()) }

func (s *Scheduler) worker(id WorkerID) *worker {
	k, found := slices.BinarySearchFunc(s.workers, id, func(w *worker, id WorkerID) int { return cmp.Compare(w.id, id) })
	if !found {
		return nil
	}
	return s.workers[k]
}

// newest is the newest format that any of the workers reads, or 0 if there are none.
func newest(workers []*worker) (format uint32) {
	for _, w := range workers {
		format = max(format, w.format)
	}
	return format
}

// file keeps the list of spare workers true after a change to w.
func (s *Scheduler) file(w *worker) {
	spare := w.open() && len(w.leases) < w.threads
	if spare && !w.spare {
		s.spare = append(s.spare, w)
	} else if !spare && w.spare {
		s.spare = slices.DeleteFunc(s.spare, func(other *worker) bool { return other == w })
	}
	w.spare = spare
}

// Join adds a worker with at least one thread, which reads up to the format.
func (s *Scheduler) Join(name string, threads int, format uint32) WorkerID {
	s.lastWorker++
	w := &worker{id: s.lastWorker, name: name, threads: threads, format: format, heard: s.now, sent: map[JobID]sentBounds{}}
	s.workers = append(s.workers, w)
	s.threads += threads
	s.file(w)
	return w.id
}

// Renew notes a sign of life, which renews all the worker's leases.
func (s *Scheduler) Renew(id WorkerID) {
	if w := s.worker(id); w != nil {
		w.heard = s.now
	}
}

// Retire gives a worker no more leases.
func (s *Scheduler) Retire(id WorkerID) {
	if w := s.worker(id); w != nil {
		w.leaving = true
		s.file(w)
	}
}

// Leave drops a worker that gave its leases back.
func (s *Scheduler) Leave(id WorkerID) {
	s.drop(id, func(l *lease) { l.task.giveBack(l.shard) })
}

// Lose drops a worker that died or misbehaved. That counts against its shards.
func (s *Scheduler) Lose(id WorkerID, reason string) {
	s.drop(id, func(l *lease) { l.strike(reason) })
}

func (s *Scheduler) drop(id WorkerID, settle func(*lease)) {
	w := s.worker(id)
	if w == nil {
		return
	}
	s.Retire(id)
	for _, l := range slices.Clone(w.leases) {
		s.release(l)
		settle(l)
	}
	s.workers = slices.DeleteFunc(s.workers, func(other *worker) bool { return other == w })
	s.threads -= w.threads
}

// WorkerLoad describes a worker.
type WorkerLoad struct {
	Name            string
	Threads, Leases int
	Format          uint32
}

// Workers lists the workers, oldest first.
func (s *Scheduler) Workers() []WorkerLoad {
	loads := make([]WorkerLoad, len(s.workers))
	for k, w := range s.workers {
		loads[k] = WorkerLoad{w.name, w.threads, len(w.leases), w.format}
	}
	return loads
}
