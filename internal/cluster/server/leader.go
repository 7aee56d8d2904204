package server

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	"github.com/rankspan/rankspan/internal/cluster/store"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// tick is the period of the scheduler's clock, and of the log entries that store reports.
const tick = 100 * time.Millisecond

// leader is all that lives only while this node leads, for one epoch.
type leader struct {
	*Server
	epoch  *store.Epoch
	ctx    context.Context // ends with the epoch
	resign context.CancelCauseFunc
	idle   chan struct{} // a job may have ended, so do not wait for the tick

	mu        sync.Mutex
	scheduler *scheduler.Scheduler
	sessions  map[scheduler.WorkerID]*session
	jobEnded  chan struct{} // closed and replaced each time
}

// lead runs one epoch, from establishing the leader's state to revoking it.
func (s *Server) lead(ctx context.Context) {
	epoch, err := s.store.Begin(ctx)
	if err != nil {
		s.log.Debug("cannot begin to lead", "error", err)
		return
	}
	l := &leader{
		Server: s, epoch: epoch, idle: make(chan struct{}, 1), scheduler: scheduler.New(s.config.LeaseTimeout),
		sessions: map[scheduler.WorkerID]*session{}, jobEnded: make(chan struct{}),
	}
	l.ctx, l.resign = context.WithCancelCause(context.Background())
	var jobs []*ledger.Job
	s.store.Read(func(stored *ledger.Ledger) { jobs = stored.Jobs() })
	for _, j := range jobs {
		l.reconcile(j.Number)
	}
	s.leader.Store(l)
	s.publishHealth()
	s.log.Info("leading", "epoch", epoch.Number, "jobs", len(jobs))

	var saver sync.WaitGroup
	saver.Go(func() { l.saveUntil(ctx) })
	l.keepTime(ctx)
	s.leader.Store(nil)
	saver.Wait()
	s.log.Info("no longer leading", "reason", context.Cause(l.ctx))
}

// keepTime ticks the scheduler until the epoch ends.
func (l *leader) keepTime(serving context.Context) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	stopping := serving.Done()
	for last := time.Now(); ; {
		select {
		case <-l.ctx.Done():
			return
		case <-stopping:
			stopping = nil
			time.AfterFunc(stopTimeout, func() { l.resign(errStopping) })
		case <-l.store.Done():
			l.resign(l.store.Err())
		case <-ticker.C:
			if !l.epoch.Current() {
				l.resign(ledger.ErrStale)
			}
			// If this process was held up, that is not the workers' silence.
			now := time.Now()
			l.schedule(func(s *scheduler.Scheduler) { s.Tick(min(now.Sub(last), l.config.LeaseTimeout/heartbeats)) })
			last = now
		}
	}
}

var errStopping = errors.New("the node is stopping")

// schedule gives the scheduler an event and passes its orders on.
func (l *leader) schedule(event func(*scheduler.Scheduler)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	event(l.scheduler)
	for _, order := range l.scheduler.Orders() {
		if session := l.sessions[order.To]; session != nil {
			session.post(order)
		}
	}
}

// reconcile makes the scheduler agree with the ledger on whether a job is running.
func (l *leader) reconcile(number uint64) {
	l.schedule(func(s *scheduler.Scheduler) {
		l.store.Read(func(stored *ledger.Ledger) {
			id := scheduler.JobID(number)
			if j := stored.Job(number); j == nil || !j.Running() {
				s.Remove(id)
				close(l.jobEnded)
				l.jobEnded = make(chan struct{})
			} else if !s.Has(id) {
				shape, fold := j.Work()
				s.Add(id, ledger.Needs(j.StoredJob), shape, fold, j.GetSpent().AsDuration())
			}
		})
	})
}

// commit stores a command. It ignores the caller's deadline: only the end of the
// epoch may leave an outcome unknown, since the next one reads the ledger afresh.
func (l *leader) commit(command *pb.Command) (ledger.Outcome, error) {
	began := time.Now()
	outcome, err := l.epoch.Commit(l.ctx, command)
	if err != nil {
		l.resign(err)
		return outcome, unavailable(err)
	}
	l.metrics.commits.Observe(time.Since(began).Seconds())
	return outcome, nil
}

// saveUntil stores reports, one command at a time, and a last one when the node stops.
func (l *leader) saveUntil(serving context.Context) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for l.ctx.Err() == nil {
		select {
		case <-l.ctx.Done():
			return
		case <-serving.Done():
			l.save()
			l.resign(errStopping)
		case <-ticker.C:
			l.save()
		case <-l.idle:
			l.save()
		}
	}
}

func (l *leader) save() {
	var changes []scheduler.Change
	l.schedule(func(s *scheduler.Scheduler) { changes = s.Changes() })
	advance := &pb.Advance{}
	if format := l.commonFormat(); format != l.recordedFormat() {
		advance.CommonFormat = format
	} else if len(changes) == 0 {
		return
	}
	for _, c := range changes {
		advance.Jobs = append(advance.Jobs, &pb.JobAdvance{Job: uint64(c.Job), Fold: wire.FromFold(c.Fold), Spent: durationpb.New(c.Spent)})
	}
	outcome, err := l.commit(&pb.Command{Kind: &pb.Command_Advance{Advance: advance}})
	if err != nil {
		return
	}
	if outcome.Refusal != nil {
		l.log.Error("the ledger refused reports; starting again from the ledger", "error", outcome.Refusal)
		l.resign(outcome.Refusal)
		return
	}
	for _, c := range changes {
		if c.Ended {
			go l.finish(uint64(c.Job), c.Failure)
		}
	}
}

// finish stores a job's result or failure. If the epoch ends first, the next one does it.
func (l *leader) finish(number uint64, failure *scheduler.Failure) {
	end := &pb.EndJob{Job: number, State: pb.JobState_JOB_STATE_DONE}
	if failure == nil {
		leave, err := l.workroom.enter(l.ctx, l.planBytes(number))
		if err != nil {
			return
		}
		defer leave()
		if end.Result, err = l.result(number); l.ctx.Err() != nil {
			return // the next leader finishes it
		} else if err != nil {
			failure = &scheduler.Failure{Reason: err.Error(), Invalid: fault.IsInvalid(err)}
		}
	}
	if failure != nil {
		end.State, end.Failure = pb.JobState_JOB_STATE_FAILED, &pb.Failure{Reason: protocol.Clip(failure.Reason), Invalid: failure.Invalid}
	}
	// The ledger refuses it if the job was cancelled meanwhile, and that stands.
	if err := l.end(end); err != nil {
		l.log.Debug("a job's end was not stored", "error", err)
	}
}

func (l *leader) planBytes(number uint64) (bytes int) {
	l.store.Read(func(stored *ledger.Ledger) {
		if j := stored.Job(number); j != nil {
			for _, piece := range j.GetPlan() {
				bytes += len(piece)
			}
		}
	})
	return bytes
}

// end ends a job in the ledger and the scheduler.
func (l *leader) end(end *pb.EndJob) error {
	var id string
	l.store.Read(func(stored *ledger.Ledger) {
		if j := stored.Job(end.GetJob()); j != nil {
			id = j.GetId()
		}
	})
	outcome, err := l.commit(&pb.Command{Kind: &pb.Command_End{End: end}})
	if err != nil {
		return err
	}
	l.reconcile(end.GetJob())
	if outcome.Refusal != nil {
		return refusal(id, outcome.Refusal)
	}
	if failure := end.GetFailure(); failure != nil {
		l.log.Warn("job failed", "job", id, "reason", failure.GetReason())
	} else {
		l.log.Info("job ended", "job", id, "state", protocol.StateName(end.GetState()))
	}
	return nil
}

// result computes a job's encoded result from what the ledger holds.
func (l *leader) result(number uint64) (_ [][]byte, err error) {
	defer l.contain(&err)
	var encoded [][]byte
	var fold *job.Fold
	l.store.Read(func(stored *ledger.Ledger) {
		if j := stored.Job(number); j != nil && j.Running() {
			encoded = j.GetPlan()
			_, fold = j.Work()
		}
	})
	if fold == nil {
		return nil, ledger.ErrEnded
	}
	message := &pb.Plan{}
	if err := chunk.Decode(encoded, message); err != nil {
		return nil, err
	}
	plan, err := wire.ToPlan(message)
	if err != nil {
		return nil, err
	}
	result, err := plan.Result(l.ctx, fold, runtime.GOMAXPROCS(0))
	if err != nil {
		return nil, err
	}
	return chunk.Encode(wire.FromResult(result))
}
