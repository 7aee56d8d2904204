package server

import (
	"cmp"
	"crypto/sha256"
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

const (
	maxSpecBytes   = 4 << 20
	maxSourceBytes = 64 << 10 // a longer one is dropped, since it counts against no limit
)

func (s jobService) Submit(stream pb.JobService_SubmitServer) error {
	l, err := s.leading()
	if err != nil {
		return err
	}
	var bytes, specBytes, rows int
	defer func() { s.uploads.Release(int64(bytes)) }()
	request, err := chunk.Join(stream.Recv, func(piece *pb.SubmitRequest) error {
		size := proto.Size(piece)
		// These can be far larger in memory than as sent.
		specBytes += proto.Size(piece.GetSpec())
		rows += items(piece.GetTable())
		switch {
		case bytes+size > protocol.MaxJobBytes:
			return status.Errorf(codes.InvalidArgument, "the job is too large for a cluster: the limit is %d MiB", protocol.MaxJobBytes>>20)
		case specBytes > maxSpecBytes:
			return status.Errorf(codes.InvalidArgument, "the spec is too large: the limit is %d MiB", maxSpecBytes>>20)
		case rows > 2*job.MaxUnits:
			return status.Errorf(codes.InvalidArgument, "too many units: the limit is %d, and twice that with skipped rows", job.MaxUnits)
		case !s.uploads.TryAcquire(int64(size)):
			return status.Error(codes.Unavailable, "the leader is busy with other large jobs")
		}
		bytes += size
		return nil
	})
	if err != nil {
		return err
	}
	leave, err := s.workroom.enter(stream.Context(), bytes)
	if err != nil {
		return err
	}
	defer leave()
	stored, err := l.newJob(request)
	if err != nil {
		return status.Error(codes.InvalidArgument, protocol.Clip(err.Error()))
	}
	id := stored.GetId()
	if err := l.add(stored); err != nil {
		return err
	}
	return stream.SendAndClose(&pb.SubmitResponse{JobId: id})
}

// items counts what a table lists that may take only a byte or two as sent.
func items(table *pb.Table) int {
	count := len(table.GetNames()) + len(table.GetSkipped()) + len(table.GetEvidence().GetCounts()) +
		len(table.GetSource().GetColumns()) + len(table.GetSource().GetFilters())
	for _, group := range table.GetGroups() {
		count += 1 + items(group.GetTable())
	}
	return count
}

// newJob checks a request as an embedded run would, and plans it.
func (l *leader) newJob(request *pb.SubmitRequest) (*pb.StoredJob, error) {
	id := cmp.Or(request.GetJobId(), protocol.NewJobID())
	if err := protocol.CheckID("job", id); err != nil {
		return nil, err
	}
	if !wire.Known(request) {
		return nil, errNewerSpec
	}
	needs, source := wire.Needs(request), request.GetTable().GetSource()
	if source != nil {
		request.Table.Source = nil
	}
	if proto.Size(source) > maxSourceBytes {
		source = nil
	}
	spec, table := wire.ToSpec(request.GetSpec()), wire.ToTable(request.GetTable())
	plan, err := job.NewPlanFor(l.planFormat(needs), spec, table)
	if err != nil {
		return nil, err
	}
	message := wire.FromPlan(plan)
	encoded, err := chunk.Encode(message)
	if err != nil {
		return nil, err
	}
	// The digest is of the request: two leaders' critical values may differ in the last bit.
	asked, err := proto.MarshalOptions{Deterministic: true}.Marshal(&pb.SubmitRequest{Spec: wire.Asked(request.GetSpec()), Table: request.GetTable()})
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(asked)
	return &pb.StoredJob{
		Id: id, Digest: digest[:], Method: string(spec.Method), Algorithm: string(spec.Algorithm), Shape: wire.FromShape(plan.Shape),
		Submitted: timestamppb.Now(), State: pb.JobState_JOB_STATE_RUNNING, Plan: encoded,
		RequestFormat: needs, PlanFormat: wire.Needs(message), Source: source,
	}, nil
}

var errNewerSpec = errors.New("the request has options that this cluster's release does not know; upgrade the cluster")

// add stores a job, unless the ledger has it, and schedules it.
func (l *leader) add(j *pb.StoredJob) error {
	add := &pb.AddJob{Job: j, MaxJobs: l.config.MaxJobs, MaxBytes: l.config.MaxBytes}
	// Asking first keeps repeats and refusals out of the log.
	var old *ledger.Job
	var refused error
	l.store.Read(func(stored *ledger.Ledger) { old, refused = stored.Admit(add) })
	if old != nil || refused != nil {
		return refusal(j.GetId(), refused)
	}
	if err := l.checkNodes("job "+protocol.Clip(j.GetId()), ledger.Needs(j)); err != nil {
		return err
	}
	outcome, err := l.commit(&pb.Command{Kind: &pb.Command_Add{Add: add}})
	if err != nil || outcome.Refusal != nil {
		return cmp.Or(err, refusal(j.GetId(), outcome.Refusal))
	}
	l.log.Info("job accepted", "job", j.GetId(), "method", j.GetMethod(), "units", j.GetShape().GetUnits())
	l.reconcile(outcome.Job)
	return nil
}
