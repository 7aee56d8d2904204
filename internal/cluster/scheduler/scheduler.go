// Package scheduler decides which worker runs which shard. It is a pure state
// machine: events and ticks go in, and orders for workers and changes for the
// ledger come out. It lives in the leader's memory, and a new leader builds a new
// one from the ledger.
//
// Every index of a job is in exactly one place: finished, leased, suspect or free.
// Only the holder of a live lease can finish indexes, so each is counted once.
//
// A job needs a format, and is leased only to workers that read that one.
package scheduler

import (
	"fmt"
	"slices"
	"time"

	"github.com/rankspan/rankspan/internal/job"
)

// ShardTime is the aim for one shard, and YieldAfter is when a worker cuts it short.
const (
	ShardTime  = time.Second
	YieldAfter = 2 * ShardTime
)

// Numbers of jobs, workers and leases. None is 0, and none is used twice.
type (
	JobID    uint64
	WorkerID uint64
	LeaseID  uint64
)

// Scheduler is not safe for concurrent use.
type Scheduler struct {
	leaseTimeout time.Duration
	now          time.Duration // the sum of the ticks

	tasks   []*task   // oldest first
	workers []*worker // oldest first
	spare   []*worker // those with a free thread
	threads int       // of all workers
	leases  map[LeaseID]*lease

	lastWorker WorkerID
	lastLease  LeaseID
	orders     []Order
}

// New returns a scheduler that drops a worker after leaseTimeout of silence.
func New(leaseTimeout time.Duration) *Scheduler {
	return &Scheduler{leaseTimeout: leaseTimeout, leases: map[LeaseID]*lease{}}
}

// Order is a message for a worker. One field besides To is set.
type Order struct {
	To      WorkerID
	Grant   *Grant
	Stop    LeaseID // end it now, and report
	Forget  JobID   // its leases are void
	Expired bool    // the worker was dropped
}

// Grant is a new lease.
type Grant struct {
	Lease LeaseID
	Job   JobID
	Range job.Range
	Known *job.Partial // shared and never changed; nil if the last one sent stands
}

// Orders leases out what it can, and returns the orders since the last call.
func (s *Scheduler) Orders() []Order {
	s.assign()
	orders := s.orders
	s.orders = nil
	return orders
}

// Tick moves the clock on.
func (s *Scheduler) Tick(elapsed time.Duration) {
	s.now += elapsed
	for _, t := range s.tasks {
		s.spend(t, elapsed)
	}
	for _, w := range slices.Clone(s.workers) {
		if s.now-w.heard > s.leaseTimeout {
			s.Lose(w.id, fmt.Sprintf("it was silent for %v", s.leaseTimeout))
			s.orders = append(s.orders, Order{To: w.id, Expired: true})
		}
	}
	s.relieve()
}
