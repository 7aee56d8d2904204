package ledger

import (
	"errors"
	"fmt"
	"slices"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// Job is a stored job, which only the ledger changes. It replaces the fields of
// the message and never writes into them, so a reader may keep those.
type Job struct {
	*pb.StoredJob // without its fold

	shape job.Shape
	fold  *job.Fold // nil once the job has ended
}

// newJob takes m over.
func newJob(m *pb.StoredJob) (*Job, error) {
	if m.GetId() == "" || m.GetState() < pb.JobState_JOB_STATE_RUNNING || m.GetState() > pb.JobState_JOB_STATE_CANCELLED {
		return nil, errors.New("a job has no id or no known state")
	}
	j := &Job{StoredJob: m, shape: wire.ToShape(m.GetShape())}
	if j.Running() {
		var err error
		if j.fold, err = wire.ToFold(m.GetFold(), j.shape); err != nil {
			return nil, fmt.Errorf("job %s: %w", m.GetId(), err)
		}
	}
	m.Fold = nil
	return j, nil
}

// Needs is the format that a coordinator must read to hold a job, and a worker to run it.
// An ended job has no plan.
func Needs(m *pb.StoredJob) uint32 {
	format := max(wire.Needs(m), m.GetRequestFormat())
	if m.GetState() == pb.JobState_JOB_STATE_RUNNING {
		return max(format, m.GetPlanFormat())
	}
	return format
}

// Running reports whether the job has not ended.
func (j *Job) Running() bool { return j.State == pb.JobState_JOB_STATE_RUNNING }

// Work returns a running job's shape and a copy of its fold.
func (j *Job) Work() (job.Shape, *job.Fold) { return j.shape, j.fold.Clone() }

// Measure says how far the job has come.
func (j *Job) Measure() *pb.JobProgress {
	if !j.Running() {
		return j.Progress
	}
	p := j.shape.Progress(j.fold)
	return &pb.JobProgress{Done: p.Done, Total: p.Total, Measure: string(p.Measure)}
}

// record returns the job as one message, which later commands leave alone.
func (j *Job) record() *pb.StoredJob {
	m := &pb.StoredJob{}
	into := m.ProtoReflect()
	// Unlike proto.Clone, this shares the plan and the result.
	j.ProtoReflect().Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		into.Set(field, value)
		return true
	})
	into.SetUnknown(j.ProtoReflect().GetUnknown())
	if j.Running() {
		m.Fold = wire.FromFold(j.fold.Clone())
	}
	return m
}

// advance adds a fold of reports. Its counts cannot be told apart by range, so
// it is all or nothing.
func (j *Job) advance(step *pb.JobAdvance) error {
	more, err := wire.ToFold(step.GetFold(), j.shape)
	if err != nil {
		return fmt.Errorf("job %s: %w", j.Id, err)
	}
	if slices.ContainsFunc(more.Done, j.fold.Done.Overlaps) {
		return fmt.Errorf("job %s: a range was finished twice", j.Id)
	}
	report := job.Report{Partial: more.Partial}
	if len(more.Done) > 0 {
		report.Done = more.Done[0]
	}
	j.fold.Add(report)
	for _, r := range more.Done {
		j.fold.Done.Add(r)
	}
	j.Spent = step.GetSpent()
	return nil
}

// weight is what a job counts for. A running one also reserves room for its fold,
// and for a result that is larger than its plan. Its records count as they come, from
// format 2 on. The source is free, since a release of format 1 drops it.
//
// No release may count a job for more than another does: replaying a log would then
// refuse jobs that were acknowledged.
func weight(m *pb.StoredJob, records job.Records) uint64 {
	const fixed, perUnit, perCounter, perRecord = 2 << 10, 24, 10, 64
	size := uint64(fixed)
	for _, piece := range slices.Concat(m.GetPlan(), m.GetResult()) {
		size += uint64(len(piece))
	}
	if m.GetState() == pb.JobState_JOB_STATE_RUNNING {
		size += perUnit*uint64(m.GetShape().GetUnits()) + perCounter*uint64(m.GetShape().GetCounters())
		if m.GetPlanFormat() > wire.FirstFormat {
			for _, r := range records {
				size += perRecord + uint64(len(r.Data))
			}
		}
	}
	return size
}

func (j *Job) weight() uint64 {
	if !j.Running() {
		return weight(j.StoredJob, nil)
	}
	return weight(j.StoredJob, j.fold.Records)
}
