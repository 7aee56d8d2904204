// Package ledger is the state that Raft replicates: the jobs, what is done of
// them, and their results. It has no disk, network, clock, randomness or float
// arithmetic, so the same entries give every node the same ledger.
//
// Later releases replay these entries, so what a command does, and when it is
// refused, is part of the format. Each entry and snapshot bears the lowest format
// that it needs, so an earlier release reads all until a job needs a later one.
package ledger

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// Reasons for refusing a command, which then changes nothing.
var (
	ErrNotFound = errors.New("no such job")
	ErrClash    = errors.New("its id belongs to a different job")
	ErrFull     = errors.New("the cluster is full")
	ErrEnded    = errors.New("it has already ended")
	ErrRunning  = errors.New("it is still running; cancel it first")
	ErrStale    = errors.New("the leader has changed")
)

// Ledger is not safe for concurrent use.
type Ledger struct {
	epoch      uint64
	lastNumber uint64
	fragments  map[uint64][]*pb.Entry // by command

	commonFormat uint32

	jobs  map[uint64]*Job
	byID  map[string]*Job
	bytes uint64
}

// New returns an empty ledger.
func New() *Ledger {
	return &Ledger{fragments: map[uint64][]*pb.Entry{}, jobs: map[uint64]*Job{}, byID: map[string]*Job{}}
}

// Job returns the job with this number, or nil.
func (l *Ledger) Job(number uint64) *Job { return l.jobs[number] }

// Find returns the job with this id, or nil.
func (l *Ledger) Find(id string) *Job { return l.byID[id] }

// Jobs returns all jobs, oldest first.
func (l *Ledger) Jobs() []*Job {
	return slices.SortedFunc(maps.Values(l.jobs), func(a, b *Job) int { return cmp.Compare(a.Number, b.Number) })
}

// Bytes is what the jobs count for against the limit on storage.
func (l *Ledger) Bytes() uint64 { return l.bytes }

// CommonFormat is the newest format that a leader knew every node to read. No command
// depends on it, since a release of the first format does not keep it.
func (l *Ledger) CommonFormat() uint32 { return max(l.commonFormat, wire.FirstFormat) }

// Admit says what adding a job would meet now: a refusal, the same job stored
// before, or neither.
func (l *Ledger) Admit(add *pb.AddJob) (*Job, error) {
	if old := l.byID[add.GetJob().GetId()]; old != nil {
		if !bytes.Equal(old.Digest, add.GetJob().GetDigest()) {
			return nil, ErrClash
		}
		return old, nil
	}
	const advice = "make room with `coordinator delete`"
	if uint64(len(l.jobs)) >= add.GetMaxJobs() {
		return nil, fmt.Errorf("%w: it stores %d jobs, and --max-jobs is %d; %s", ErrFull, len(l.jobs), add.GetMaxJobs(), advice)
	}
	if need := weight(add.GetJob(), wire.ToPartial(add.GetJob().GetFold().GetPartial()).Records); l.bytes+need > add.GetMaxBytes() {
		return nil, fmt.Errorf("%w: its jobs take %d bytes, this one needs %d, and --max-stored-mib allows %d; %s",
			ErrFull, l.bytes, need, add.GetMaxBytes(), advice)
	}
	return nil, nil
}

func (l *Ledger) add(add *pb.AddJob) (uint64, error) {
	if old, err := l.Admit(add); err != nil {
		return 0, err
	} else if old != nil {
		return old.Number, nil
	}
	j, err := newJob(add.GetJob())
	if err != nil {
		return 0, err
	}
	l.lastNumber++
	j.Number = l.lastNumber
	l.insert(j)
	return j.Number, nil
}

func (l *Ledger) insert(j *Job) {
	l.jobs[j.Number], l.byID[j.Id] = j, j
	l.bytes += j.weight()
}

// advance skips jobs that have ended, since a cancellation may overtake reports.
func (l *Ledger) advance(advance *pb.Advance) error {
	l.commonFormat = cmp.Or(advance.GetCommonFormat(), l.commonFormat)
	var errs []error
	for _, step := range advance.GetJobs() {
		if j := l.jobs[step.GetJob()]; j != nil && j.Running() {
			l.bytes -= j.weight()
			errs = append(errs, j.advance(step))
			l.bytes += j.weight()
		}
	}
	return errors.Join(errs...)
}

func (l *Ledger) end(end *pb.EndJob) error {
	j := l.jobs[end.GetJob()]
	switch {
	case j == nil:
		return ErrNotFound
	case j.State == end.GetState():
		return nil
	case !j.Running():
		return ErrEnded
	case end.GetState() == pb.JobState_JOB_STATE_DONE && j.shape.Budget == 0 && !j.shape.Complete(j.fold):
		return fmt.Errorf("job %s cannot be done: only %d of its %d indexes are", j.Id, j.fold.Done.Len(), j.shape.Size)
	}
	l.bytes -= j.weight()
	j.Progress = j.Measure()
	j.State, j.Failure, j.Result = end.GetState(), end.GetFailure(), end.GetResult()
	j.Plan, j.fold = nil, nil
	l.bytes += j.weight()
	return nil
}

func (l *Ledger) delete(number uint64) error {
	j := l.jobs[number]
	switch {
	case j == nil:
		return ErrNotFound
	case j.Running():
		return ErrRunning
	}
	delete(l.jobs, number)
	delete(l.byID, j.Id)
	l.bytes -= j.weight()
	return nil
}
