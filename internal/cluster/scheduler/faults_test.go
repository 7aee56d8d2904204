package scheduler_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	"github.com/rankspan/rankspan/pkg/merge"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

const toyUnits = 12

// toy is a job in which every index adds its own random count, so that one that is
// lost or repeated shows, and some add a bound that no other may repeat.
type toy struct {
	shape  job.Shape
	format uint32
	counts []uint64
	losses []int // of each index, under the present leader
	result *job.Fold
	failed bool
}

func newToy(random *rand.Rand) *toy {
	size := 1 + random.IntN(1<<random.IntN(9))
	j := &toy{shape: job.Shape{Units: toyUnits, Size: uint64(size), Grain: 1 + random.Uint64N(4), Counters: 1}, losses: make([]int, size)}
	j.format = 1 + random.Uint32N(2)
	for range size {
		j.counts = append(j.counts, random.Uint64())
	}
	return j
}

func (j *toy) run(r job.Range) job.Report {
	found := job.Partial{Inner: merge.Points(toyUnits), Outer: merge.All(toyUnits), Counts: []uint64{0}}
	for k, count := range j.counts[r.Start:r.End] {
		if j.format > 1 && count%3 == 0 {
			found.Records = append(found.Records, job.Record{Index: r.Start + uint64(k), Data: fmt.Append(nil, count)})
		}
		found.Counts[0] += count
		switch at := int(count >> 8 % (toyUnits - 3)); count % 8 {
		case 0:
			found.Inner.AddBlock(at, at+2+int(count>>32%2))
		case 1:
			found.Outer.Upper[at] = int32(at + 3)
		}
	}
	return job.Report{Done: r, Partial: found}
}

// held is a lease as its worker sees it, which may be out of date.
type held struct {
	scheduler.Grant
	worker scheduler.WorkerID
	known  job.Partial
	live   bool
}

type toyWorker struct {
	paused bool
	format uint32
	known  map[scheduler.JobID]job.Partial
}

// world is a cluster without time or network: the real scheduler and ledger, among
// workers and a log that fail as a seed decides.
type world struct {
	random *rand.Rand
	ledger *ledger.Ledger
	s      *scheduler.Scheduler

	index, epoch uint64
	jobs         []*toy // by number, from 1
	workers      map[scheduler.WorkerID]*toyWorker
	leases       []*held
	finished     map[scheduler.JobID]*job.Ranges // as the present leader knows
}

func check(ok bool, format string, args ...any) {
	if !ok {
		panic(fmt.Sprintf(format, args...))
	}
}

func must[T any](value T, err error) T {
	check(err == nil, "%v", err)
	return value
}

func (w *world) commit(command *pb.Command) {
	for _, entry := range must(ledger.Entries(w.epoch, w.index, command)) {
		w.index++
		refusal := must(w.ledger.Apply(w.index, entry)).Refusal
		check(refusal == nil, "the ledger refused: %v", refusal)
	}
}

func (w *world) adopt(j *ledger.Job) {
	shape, fold := j.Work()
	w.finished[scheduler.JobID(j.Number)] = new(slices.Clone(fold.Done))
	clear(w.jobs[j.Number-1].losses)
	w.s.Add(scheduler.JobID(j.Number), ledger.Needs(j.StoredJob), shape, fold, 0)
}

// elect loses all that is not in the ledger.
func (w *world) elect() {
	if w.random.IntN(2) == 0 {
		var file bytes.Buffer
		weight := w.ledger.Bytes()
		check(w.ledger.Snapshot().Write(&file) == nil, "no snapshot")
		w.ledger = must(must(ledger.ReadSnapshot(&file)).Ledger())
		check(w.ledger.Bytes() == weight, "a snapshot of %d bytes opens with %d", weight, w.ledger.Bytes())
	}
	w.index++
	w.epoch = w.index
	must(w.ledger.Apply(w.index, must(ledger.Begin())))
	w.s, w.leases = scheduler.New(timeout), nil
	w.workers, w.finished = map[scheduler.WorkerID]*toyWorker{}, map[scheduler.JobID]*job.Ranges{}
	for _, j := range w.ledger.Jobs() {
		if j.Running() {
			w.adopt(j)
		}
	}
}

func (w *world) submit() {
	j := newToy(w.random)
	w.jobs = append(w.jobs, j)
	stored := &pb.StoredJob{Id: fmt.Sprint(len(w.jobs)), State: pb.JobState_JOB_STATE_RUNNING, Shape: wire.FromShape(j.shape), PlanFormat: j.format}
	w.commit(&pb.Command{Kind: &pb.Command_Add{Add: &pb.AddJob{Job: stored, MaxJobs: 100, MaxBytes: 1 << 20}}})
	w.adopt(w.ledger.Job(uint64(len(w.jobs))))
}

// save stores the scheduler's changes, and then ends jobs unless the leader dies first.
func (w *world) save(andDie bool) {
	changes, advance := w.s.Changes(), &pb.Advance{}
	for _, c := range changes {
		advance.Jobs = append(advance.Jobs, &pb.JobAdvance{Job: uint64(c.Job), Fold: wire.FromFold(c.Fold), Spent: durationpb.New(c.Spent)})
	}
	w.commit(&pb.Command{Kind: &pb.Command_Advance{Advance: advance}})
	if andDie {
		w.elect()
		return
	}
	for _, c := range changes {
		if j := w.jobs[c.Job-1]; c.Failure != nil {
			check(slices.Max(j.losses) >= scheduler.MaxStrikes, "job %d failed too soon: %s", c.Job, c.Failure.Reason)
			w.end(c.Job, pb.JobState_JOB_STATE_FAILED)
		} else if c.Ended {
			_, j.result = w.ledger.Job(uint64(c.Job)).Work()
			w.end(c.Job, pb.JobState_JOB_STATE_DONE)
		}
	}
}

func (w *world) end(id scheduler.JobID, state pb.JobState) {
	w.jobs[id-1].failed = state != pb.JobState_JOB_STATE_DONE
	w.commit(&pb.Command{Kind: &pb.Command_End{End: &pb.EndJob{Job: uint64(id), State: state}}})
	w.s.Remove(id)
}

func (w *world) void(which func(*held) bool, lost bool) {
	for _, l := range w.leases {
		if l.live && which(l) {
			l.live = false
			for k := l.Range.Start; lost && k < l.Range.End; k++ {
				w.jobs[l.Job-1].losses[k]++
			}
		}
	}
}

func (w *world) drop(id scheduler.WorkerID, lost bool) {
	delete(w.workers, id)
	w.void(func(l *held) bool { return l.worker == id }, lost)
}

// deliver checks each new lease against all that is finished or leased.
func (w *world) deliver() {
	for _, order := range w.s.Orders() {
		switch grant := order.Grant; {
		case order.Expired:
			check(w.workers[order.To].paused, "a live worker expired")
			w.drop(order.To, true)
		case order.Forget != 0:
			w.void(func(l *held) bool { return l.worker == order.To && l.Job == order.Forget }, false)
		case grant != nil:
			check(grant.Range.Len() > 0 && !w.finished[grant.Job].Overlaps(grant.Range), "%+v is empty or finished", grant)
			for _, l := range w.leases {
				check(!l.live || l.Job != grant.Job || !(job.Ranges{l.Range}).Overlaps(grant.Range), "%+v overlaps %+v", grant, l)
			}
			check(w.jobs[grant.Job-1].format <= w.workers[order.To].format, "%+v went to a worker that cannot read it", grant)
			known := w.workers[order.To].known
			if grant.Known != nil {
				known[grant.Job] = *grant.Known
			}
			w.leases = append(w.leases, &held{*grant, order.To, known[grant.Job], true})
		}
	}
}

func (w *world) report(l *held, done uint64) {
	report := w.jobs[l.Job-1].run(job.Range{Start: l.Range.Start, End: l.Range.Start + done})
	report.Partial = scheduler.News(l.known, report.Partial)
	err := w.s.Report(l.worker, l.Lease, report, time.Duration(w.random.Int64N(int64(2*time.Second))))
	if !l.live {
		check(errors.Is(err, scheduler.ErrLate), "a late report met %v", err)
		return
	}
	check(err == nil, "a sound report met %v", err)
	l.live = false
	w.finished[l.Job].Add(report.Done)
}

func (w *world) garble(l *held) {
	report := w.jobs[l.Job-1].run(l.Range)
	switch w.random.IntN(3) {
	case 0:
		report.Done.End++
	case 1:
		report.Inner.Upper[0] = toyUnits + 1
	default:
		report.Counts = append(report.Counts, 1)
	}
	check(w.s.Report(l.worker, l.Lease, report, 0) != nil, "a malformed report was taken")
}

func (w *world) tick(elapsed time.Duration) {
	for id, worker := range w.workers {
		if !worker.paused {
			w.s.Renew(id)
		}
	}
	w.s.Tick(elapsed)
}

func (w *world) join(format uint32) {
	w.workers[w.s.Join("w", 1+w.random.IntN(3), format)] = &toyWorker{format: format, known: map[scheduler.JobID]job.Partial{}}
}

func (w *world) step() {
	var worker scheduler.WorkerID
	if ids := slices.Sorted(maps.Keys(w.workers)); len(ids) > 0 {
		worker = ids[w.random.IntN(len(ids))]
	}
	var l *held
	if n := len(w.leases); n > 0 {
		l = w.leases[n-1-w.random.IntN(min(n, 8))]
	}
	switch dice := w.random.IntN(100); {
	case dice < 8 || worker == 0:
		w.join(1 + w.random.Uint32N(2))
	case dice < 13:
		w.s.Lose(worker, "killed")
		w.drop(worker, true)
	case dice < 15:
		w.s.Leave(worker)
		w.drop(worker, false)
	case dice < 16:
		w.s.Retire(worker)
	case dice < 20:
		w.workers[worker].paused = !w.workers[worker].paused
	case dice < 30:
		w.tick(time.Duration(w.random.Int64N(int64(timeout))))
	case dice < 40:
		w.save(false)
	case dice < 41:
		w.save(true)
	case dice < 43:
		w.elect()
	case dice < 46 || l == nil:
		w.submit()
	case dice < 47:
		if w.random.IntN(3) == 0 && w.s.Has(l.Job) {
			w.end(l.Job, pb.JobState_JOB_STATE_CANCELLED)
		}
	case dice < 50:
		w.garble(l)
	case dice < 53:
		err := w.s.Fail(l.worker, l.Lease, scheduler.Failure{Reason: "error"})
		check((err == nil) == l.live, "a failure of %+v met %v", l, err)
		w.void(func(other *held) bool { return other == l }, true)
	case dice < 70:
		w.report(l, w.random.Uint64N(l.Range.Len()+1))
	default:
		w.report(l, l.Range.Len())
	}
	w.deliver()
}

// heal ends the faults, after which every job must end. Paused workers never wake.
func (w *world) heal() {
	w.join(2)
	for round := 0; slices.ContainsFunc(w.ledger.Jobs(), (*ledger.Job).Running); round++ {
		check(round < 2000, "the jobs do not end")
		w.deliver()
		w.leases = slices.DeleteFunc(w.leases, func(l *held) bool { return !l.live })
		for _, l := range w.leases {
			if !w.workers[l.worker].paused {
				w.report(l, l.Range.Len())
			}
		}
		w.tick(time.Second)
		w.deliver()
		w.save(false)
	}
}

func TestFaultSchedules(t *testing.T) {
	schedules, done, jobs := 3000, 0, 0
	if testing.Short() {
		schedules = 100
	}
	for seed := range uint64(schedules) {
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					t.Fatalf("seed %d: %v", seed, cause)
				}
			}()
			w := &world{random: rand.New(rand.NewPCG(seed, 0)), ledger: ledger.New()}
			w.elect()
			for range w.random.IntN(250) {
				w.step()
			}
			w.heal()
			for _, j := range w.jobs {
				if jobs++; j.failed {
					continue
				}
				done++
				want := &job.Fold{}
				want.Add(j.run(j.shape.Whole()))
				check(reflect.DeepEqual(j.result, want), "got %+v, want %+v", j.result, want)
			}
		}()
	}
	if done < jobs*9/10 || done < schedules {
		t.Errorf("only %d of %d jobs ran to their end, so the schedules show little", done, jobs)
	}
}
