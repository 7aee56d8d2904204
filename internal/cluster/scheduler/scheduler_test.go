package scheduler_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/pkg/merge"
)

const timeout = 10 * time.Second

var (
	huge   = job.Shape{Units: 3, Size: 1 << 63, Grain: 100, Counters: 1}
	single = job.Shape{Units: 3, Size: 1, Grain: 1}
)

// start returns a scheduler with the jobs 1, 2, ...
func start(shapes ...job.Shape) *scheduler.Scheduler {
	s := scheduler.New(timeout)
	for k, shape := range shapes {
		s.Add(scheduler.JobID(k+1), 1, shape, &job.Fold{}, 0)
	}
	return s
}

func grants(s *scheduler.Scheduler) (granted []scheduler.Order) {
	for _, order := range s.Orders() {
		if order.Grant != nil {
			granted = append(granted, order)
		}
	}
	return granted
}

func only(t *testing.T, s *scheduler.Scheduler) scheduler.Order {
	t.Helper()
	granted := grants(s)
	if len(granted) != 1 {
		t.Fatalf("%d grants, want 1", len(granted))
	}
	return granted[0]
}

func finish(t *testing.T, s *scheduler.Scheduler, order scheduler.Order, found job.Partial, took time.Duration) {
	t.Helper()
	if err := s.Report(order.To, order.Grant.Lease, job.Report{Done: order.Grant.Range, Partial: found}, took); err != nil {
		t.Fatal(err)
	}
}

// pass lets time pass with the worker alive.
func pass(s *scheduler.Scheduler, w scheduler.WorkerID, d time.Duration) {
	for ; d > 0; d -= time.Second {
		s.Renew(w)
		s.Tick(time.Second)
	}
}

func TestALeaseLastsWhileItsWorkerLives(t *testing.T) {
	s := start(single)
	slow := s.Join("slow", 1, 1)
	first := only(t, s)
	if pass(s, slow, time.Hour); len(s.Orders()) != 0 {
		t.Fatal("a renewed lease ended")
	}
	s.Tick(timeout)
	if orders := s.Orders(); len(orders) != 1 || !orders[0].Expired {
		t.Fatalf("after silence: %+v", orders)
	}
	if _, waiting := s.Activity(1); !waiting {
		t.Error("the job is not waiting for workers")
	}
	s.Join("next", 1, 1)
	if again := only(t, s); again.Grant.Range != first.Grant.Range {
		t.Errorf("leased %v after %v expired", again.Grant.Range, first.Grant.Range)
	}
	late := job.Report{Done: first.Grant.Range, Partial: job.Partial{Inner: merge.All(3)}}
	if err := s.Report(slow, first.Grant.Lease, late, 0); !errors.Is(err, scheduler.ErrLate) || len(s.Changes()) != 0 {
		t.Errorf("a late report met %v, or changed something", err)
	}
}

func TestMalformedReportsChangeNothing(t *testing.T) {
	s := start(huge)
	w := s.Join("w", 1, 1)
	finish(t, s, only(t, s), job.Partial{Inner: merge.Points(3), Outer: merge.Bounds{Lower: []int32{1, 1, 2}, Upper: []int32{2, 3, 3}}}, time.Second)
	s.Changes()
	mine := only(t, s).Grant
	s.Join("other", 1, 1)
	theirs, r := only(t, s).Grant, mine.Range
	bounds := func(lower, upper int32) merge.Bounds {
		return merge.Bounds{Lower: []int32{lower, 2, 3}, Upper: []int32{upper, 2, 3}}
	}
	for name, bad := range map[string]struct {
		lease scheduler.LeaseID
		done  job.Range
		found job.Partial
	}{
		"no lease":            {0, r, job.Partial{}},
		"a future lease":      {99, r, job.Partial{}},
		"another's lease":     {theirs.Lease, theirs.Range, job.Partial{}},
		"another's range":     {mine.Lease, theirs.Range, job.Partial{}},
		"too long":            {mine.Lease, job.Range{Start: r.Start, End: r.End + 1}, job.Partial{}},
		"no prefix":           {mine.Lease, job.Range{Start: r.Start + 1, End: r.End}, job.Partial{}},
		"backwards":           {mine.Lease, job.Range{Start: r.Start, End: r.Start - 1}, job.Partial{}},
		"rank 0":              {mine.Lease, r, job.Partial{Inner: bounds(0, 1)}},
		"rank 4":              {mine.Lease, r, job.Partial{Outer: bounds(1, 4)}},
		"too few units":       {mine.Lease, r, job.Partial{Inner: merge.Points(2)}},
		"too many counts":     {mine.Lease, r, job.Partial{Counts: []uint64{1, 2}}},
		"another's record":    {mine.Lease, r, job.Partial{Records: job.Records{{Index: r.End}}}},
		"a rank ruled out":    {mine.Lease, r, job.Partial{Inner: bounds(1, 3)}},
		"a witness ruled out": {mine.Lease, r, job.Partial{Outer: bounds(2, 2)}},
	} {
		err := s.Report(w, bad.lease, job.Report{Done: bad.done, Partial: bad.found}, 0)
		if err == nil || errors.Is(err, scheduler.ErrLate) || len(s.Changes())+len(s.Orders()) != 0 {
			t.Errorf("%s: met %v, or changed something", name, err)
		}
	}
}

func TestAKillingShardFailsOnlyItsOwnJob(t *testing.T) {
	const innocent, killer = 1, 2
	s := start(single, single)
	ended := map[scheduler.JobID]*scheduler.Failure{}
	for deaths := 0; len(ended) < 2; deaths++ {
		if deaths > scheduler.MaxStrikes+1 {
			t.Fatalf("after %d deaths only %v have ended", deaths, ended)
		}
		w := s.Join("victim", 4, 1)
		// The killer strikes at once, so the other job can finish only on its own.
		if granted := grants(s); len(granted) == 1 && granted[0].Grant.Job == innocent {
			finish(t, s, granted[0], job.Partial{}, time.Second)
			grants(s)
		}
		s.Lose(w, "out of memory")
		for _, c := range s.Changes() {
			ended[c.Job] = c.Failure
		}
	}
	if ended[innocent] != nil || ended[killer] == nil || !strings.Contains(ended[killer].Reason, "[0, 1) was lost 5 times, last on worker victim: out of memory") {
		t.Errorf("the jobs ended with %+v and %+v", ended[innocent], ended[killer])
	}
}

func TestLeavingCountsAgainstNoShard(t *testing.T) {
	s := start(single)
	for range 3 * scheduler.MaxStrikes {
		w := s.Join("w", 1, 1)
		only(t, s)
		s.Leave(w)
	}
	if changes := s.Changes(); len(changes) != 0 {
		t.Errorf("got %+v", changes)
	}
}

func TestAnInvalidRequestFailsAtOnce(t *testing.T) {
	s := start(huge)
	w, failure := s.Join("w", 1, 1), scheduler.Failure{Reason: "too large", Invalid: true}
	if err := s.Fail(w, only(t, s).Grant.Lease, failure); err != nil {
		t.Fatal(err)
	}
	if changes := s.Changes(); len(changes) != 1 || *changes[0].Failure != failure || len(grants(s)) != 0 {
		t.Errorf("got %+v", changes)
	}
}

func TestJobsShareThreadsEqually(t *testing.T) {
	s := start(huge)
	s.Join("a", 4, 1)
	s.Join("b", 2, 1)
	running := grants(s)
	s.Add(2, 1, huge, &job.Fold{}, 0)
	s.Add(3, 1, huge, &job.Fold{}, 0)
	for _, order := range running {
		finish(t, s, order, job.Partial{}, time.Second)
		only(t, s)
	}
	for id := range scheduler.JobID(3) {
		if leases, _ := s.Activity(id + 1); leases != 2 {
			t.Errorf("job %d has %d of 6 threads", id+1, leases)
		}
	}
}

func TestASmallJobOvertakesOnOneThread(t *testing.T) {
	s := start(huge)
	s.Join("w", 1, 1)
	order := only(t, s)
	s.Add(2, 1, job.Shape{Size: 1000, Grain: 1}, &job.Fold{}, 0)
	finish(t, s, order, job.Partial{}, time.Second)
	for !s.Ending() {
		if order = only(t, s); order.Grant.Job != 2 {
			t.Fatal("the huge job had a second turn before the small one had had its time")
		}
		finish(t, s, order, job.Partial{}, time.Millisecond)
	}
}

func TestASmallJobRunsBesideAShardThatCannotYield(t *testing.T) {
	s := start(single)
	w := s.Join("w", 1, 1)
	only(t, s)
	s.Add(2, 1, single, &job.Fold{}, 0)
	if pass(s, w, 2*time.Second); len(grants(s)) != 0 {
		t.Fatal("a busy worker got more at once")
	}
	if pass(s, w, time.Second); only(t, s).Grant.Job != 2 {
		t.Error("the wrong job was relieved")
	}
}

func TestJobsBesideAStuckShardTakeTurnsWithoutPause(t *testing.T) {
	s := start(single)
	w := s.Join("w", 1, 1)
	only(t, s)
	pass(s, w, 3*time.Second)
	s.Add(2, 1, huge, &job.Fold{}, 0)
	s.Add(3, 1, huge, &job.Fold{}, 0)
	for turn := range scheduler.JobID(6) {
		s.Tick(time.Millisecond)
		order := only(t, s)
		if order.Grant.Job != 2+turn%2 {
			t.Fatalf("turn %d went to job %d", turn, order.Grant.Job)
		}
		pass(s, w, time.Second)
		finish(t, s, order, job.Partial{}, time.Second)
	}
}

func TestABudgetRunsOnlyWithShardsOutAndOutlivesTheLeader(t *testing.T) {
	shape := huge
	shape.Budget = 5 * time.Second
	s := start(shape)
	s.Tick(time.Hour)
	w := s.Join("w", 1, 1)
	only(t, s)
	pass(s, w, 3*time.Second)
	stored := s.Changes()[0]

	s = scheduler.New(timeout)
	s.Add(1, 1, shape, stored.Fold, stored.Spent)
	w = s.Join("w", 1, 1)
	lease := only(t, s).Grant
	if pass(s, w, time.Second); len(s.Orders()) != 0 {
		t.Fatal("stopped after 4 of 5 seconds")
	}
	pass(s, w, time.Second)
	if orders := s.Orders(); len(orders) != 1 || orders[0].Stop != lease.Lease || s.Ending() {
		t.Fatalf("at the budget's end: %+v", orders)
	}
	last := job.Report{Done: job.Range{Start: lease.Range.Start, End: lease.Range.Start}, Partial: job.Partial{Inner: merge.All(3)}}
	if err := s.Report(w, lease.Lease, last, time.Second); err != nil {
		t.Fatal(err)
	}
	if end := s.Changes()[0]; !end.Ended || end.Failure != nil || end.Fold.Inner.Len() != 3 || len(s.Orders()) != 0 {
		t.Errorf("the job ended as %+v", end)
	}
}

func TestBoundsFlowBackOnlyWhenNewAndCheap(t *testing.T) {
	for units, want := range map[int]string{1000: "+-+---", 300_000: "+---+-"} {
		s := start(job.Shape{Units: units, Size: 1 << 40, Grain: 1})
		w := s.Join("w", 1, 1)
		order, found, got := only(t, s), merge.Points(units), ""
		for round := range 6 {
			if round == 2 {
				found.AddBlock(0, 2)
			}
			finish(t, s, order, job.Partial{Inner: found}, time.Second)
			order = only(t, s)
			if changes := s.Changes(); (changes[0].Fold.Inner.Len() > 0) != (round == 0 || round == 2) {
				t.Errorf("%d units, round %d: the log gets bounds that are not new, or misses new ones", units, round)
			}
			got += map[bool]string{true: "+", false: "-"}[order.Grant.Known != nil]
			s.Renew(w)
			s.Tick(900 * time.Millisecond)
		}
		if got != want {
			t.Errorf("%d units: bounds were sent as %s, want %s", units, got, want)
		}
	}
}

func TestAJobWaitsForAWorkerThatReadsIt(t *testing.T) {
	s := start()
	s.Add(1, 2, huge, &job.Fold{}, 0)
	s.Add(2, 1, single, &job.Fold{}, 0)
	old := s.Join("old", 2, 1)
	plain := only(t, s).Grant
	if plain.Job != 2 || s.Allows(plain.Lease, 2) {
		t.Fatalf("the old worker got %+v, or may report in a later format", plain)
	}
	pass(s, old, time.Hour)
	if _, waiting := s.Activity(1); !waiting || len(s.Orders())+len(s.Changes()) != 0 {
		t.Fatal("the newer job does not just wait")
	}
	upgraded := s.Join("upgraded", 1, 2)
	if order := only(t, s); order.To != upgraded || order.Grant.Job != 1 || !s.Allows(order.Grant.Lease, 2) {
		t.Errorf("got %+v", order)
	}
	if _, waiting := s.Activity(1); waiting {
		t.Error("the job is still waiting")
	}
}

func TestRecordsAreStoredOnceAndUpToTheirLimit(t *testing.T) {
	s, data, stored := start(huge), make([]byte, job.MaxRecordBytes), &job.Fold{}
	s.Join("w", 1, 1)
	for range 100 {
		order := only(t, s)
		if known := order.Grant.Known; known != nil && len(known.Records) > 0 {
			t.Fatal("a worker was sent records")
		}
		finish(t, s, order, job.Partial{Inner: merge.Points(3), Records: job.Records{{Index: order.Grant.Range.Start, Data: data}}}, time.Second)
		change := s.Changes()[0]
		if stored.Records = append(stored.Records, change.Fold.Records...); change.Ended {
			if err := huge.Check(job.Report{Partial: stored.Partial}); err != nil || len(stored.Records) != 63 || !change.Failure.Invalid {
				t.Errorf("%d records are stored, and the job ended with %+v: %v", len(stored.Records), change.Failure, err)
			}
			return
		}
	}
	t.Error("the job goes on")
}
