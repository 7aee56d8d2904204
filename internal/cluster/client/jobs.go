package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// waitPatience is how long a wait for a job outlasts a cluster that is down.
const waitPatience = time.Hour

// jobs is Do for the job service, with errors for users.
func (c *Cluster) jobs(ctx context.Context, patience time.Duration, call func(context.Context, pb.JobServiceClient) error) error {
	return Plain(c.Do(ctx, patience, func(ctx context.Context, leader *grpc.ClientConn) error {
		return call(ctx, pb.NewJobServiceClient(leader))
	}))
}

// Plain turns a gRPC error into one for users: fault.ErrInvalid if the request was at fault.
func Plain(err error) error {
	answer, fromServer := status.FromError(err)
	if err == nil || !fromServer {
		return err
	}
	message := text.Terminal(answer.Message())
	switch answer.Code() {
	case codes.InvalidArgument, codes.NotFound, codes.AlreadyExists:
		return fault.Invalid(errors.New(message))
	case codes.PermissionDenied:
		return fmt.Errorf("permission denied: %s", message)
	}
	return errors.New(message)
}

// Submit returns once the cluster has stored the job. Repeating it makes no second job.
func (c *Cluster) Submit(ctx context.Context, id string, spec job.Spec, table job.Table) error {
	request := &pb.SubmitRequest{JobId: id, Spec: wire.FromSpec(spec), Table: wire.FromTable(table)}
	// The source is sent apart, since a leader of format 1 would refuse the job for it.
	needs, source := wire.Needs(request), request.Table.Source
	request.Table.Source = nil
	pieces, err := chunk.Encode(request)
	if err != nil {
		return fault.Invalid(err)
	}
	unsure := false
	err = Plain(c.Do(ctx, c.config.Timeout, func(ctx context.Context, leader *grpc.ClientConn) error {
		reads, err := formatOf(ctx, leader)
		if err != nil {
			return err
		} else if reads < needs {
			return fmt.Errorf("job %s needs format %d, and the leader reads only format %d; upgrade the cluster", id, needs, reads)
		}
		stream, err := pb.NewJobServiceClient(leader).Submit(ctx)
		if err != nil {
			return err
		}
		if source != nil && reads > wire.FirstFormat {
			_ = stream.Send(&pb.SubmitRequest{Table: &pb.Table{Source: source}}) // the reason comes below
		}
		for _, piece := range pieces {
			if stream.Send(chunk.Wrap[pb.SubmitRequest](piece)) != nil {
				break
			}
		}
		_, err = stream.CloseAndRecv()
		unsure = status.Code(err) == codes.Unavailable || ctx.Err() != nil
		return err
	}))
	if err != nil && unsure {
		return fmt.Errorf("%w\nthe job was not acknowledged; submitting it again with --job-id %s cannot make two", err, id)
	}
	return err
}

// formatOf asks a node for the newest format that it reads.
func formatOf(ctx context.Context, conn *grpc.ClientConn) (uint32, error) {
	response, err := pb.NewNodeServiceClient(conn).GetLeader(ctx, &pb.GetLeaderRequest{})
	for _, node := range response.GetNodes() {
		if node.GetId() == response.GetNode() {
			return max(node.GetFormat(), wire.FirstFormat), nil
		}
	}
	return wire.FirstFormat, err
}

// Status describes the cluster and one job, or all jobs if id is empty.
func (c *Cluster) Status(ctx context.Context, id string) (response *pb.GetStatusResponse, err error) {
	err = c.jobs(ctx, c.config.Timeout, func(ctx context.Context, jobs pb.JobServiceClient) (err error) {
		response, err = jobs.GetStatus(ctx, &pb.GetStatusRequest{JobId: id})
		return err
	})
	return response, err
}

// Wait shows onChange the job's status until the job ends, and returns its result.
func (c *Cluster) Wait(ctx context.Context, id string, onChange func(*pb.JobStatus)) (result *job.Result, err error) {
	patience := max(c.config.Timeout, waitPatience)
	var last *pb.JobStatus
	err = c.Follow(ctx, patience, func(ctx context.Context, leader *grpc.ClientConn) error {
		stream, err := pb.NewJobServiceClient(leader).Watch(ctx, &pb.WatchRequest{JobId: id})
		if err != nil {
			return err
		}
		for {
			news, err := stream.Recv()
			if err != nil {
				return err
			}
			last = news.GetJob()
			if onChange(last); last.GetState() != pb.JobState_JOB_STATE_RUNNING {
				return nil
			}
		}
	})
	if err == nil {
		err = failureOf(last)
	}
	if err != nil {
		return nil, Plain(err)
	}
	err = c.jobs(ctx, patience, func(ctx context.Context, jobs pb.JobServiceClient) (err error) {
		result, err = fetch(ctx, jobs, last)
		return err
	})
	return result, err
}

// failureOf says why a job that has ended has no result, or returns nil.
func failureOf(j *pb.JobStatus) error {
	switch j.GetState() {
	case pb.JobState_JOB_STATE_CANCELLED:
		return fmt.Errorf("job %s was cancelled", j.GetId())
	case pb.JobState_JOB_STATE_FAILED:
		err := fmt.Errorf("job %s failed: %s", j.GetId(), text.Terminal(j.GetFailure().GetReason()))
		if j.GetFailure().GetInvalid() {
			return fault.Invalid(err)
		}
		return err
	}
	return nil
}

func fetch(ctx context.Context, jobs pb.JobServiceClient, j *pb.JobStatus) (*job.Result, error) {
	stream, err := jobs.GetResult(ctx, &pb.GetResultRequest{JobId: j.GetId(), Format: wire.Format})
	if err != nil {
		return nil, err
	}
	whole, err := chunk.Join(stream.Recv, nil)
	if err != nil {
		return nil, err
	}
	if _, known := pb.Method_name[int32(whole.GetResult().GetSpec().GetMethod())]; !known {
		return nil, fmt.Errorf("job %s has the method %q, which this release does not know: upgrade rankspan", j.GetId(), j.GetMethod())
	}
	if !wire.Known(whole.GetResult().GetSpec()) || !wire.Known(whole.GetResult().GetTable()) {
		return nil, fmt.Errorf("job %s has options that this release does not know: upgrade rankspan", j.GetId())
	}
	return wire.ToResult(whole.GetResult()), nil
}

// Cancel stops a job for good.
func (c *Cluster) Cancel(ctx context.Context, id string) error {
	return c.jobs(ctx, c.config.Timeout, func(ctx context.Context, jobs pb.JobServiceClient) error {
		_, err := jobs.Cancel(ctx, &pb.CancelRequest{JobId: id})
		return err
	})
}

// Delete removes a job that has ended.
func (c *Cluster) Delete(ctx context.Context, id string) error {
	repeat := false
	return c.jobs(ctx, c.config.Timeout, func(ctx context.Context, jobs pb.JobServiceClient) error {
		_, err := jobs.Delete(ctx, &pb.DeleteRequest{JobId: id})
		if repeat && status.Code(err) == codes.NotFound {
			return nil // the answer to the first try was lost
		}
		repeat = true
		return err
	})
}

// Backup hands save a backup file, again if the leader changes meanwhile.
func (c *Cluster) Backup(ctx context.Context, save func(io.Reader) error) error {
	return Plain(c.Do(ctx, c.config.Timeout, func(ctx context.Context, leader *grpc.ClientConn) error {
		stream, err := pb.NewBackupServiceClient(leader).Backup(ctx, &pb.BackupRequest{})
		if err != nil {
			return err
		}
		return save(&chunk.Reader{Next: func() ([]byte, error) {
			piece, err := stream.Recv()
			return piece.GetData(), err
		}})
	}))
}

// Restore adds the jobs of a backup file, and returns how many it holds.
func (c *Cluster) Restore(ctx context.Context, file []byte) (jobs int, err error) {
	err = c.Do(ctx, c.config.Timeout, func(ctx context.Context, leader *grpc.ClientConn) error {
		stream, err := pb.NewBackupServiceClient(leader).Restore(ctx)
		if err != nil {
			return err
		}
		send := chunk.Writer(func(data []byte) error { return stream.Send(&pb.RestoreRequest{Data: data}) })
		if _, err := send.Write(file); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		response, err := stream.CloseAndRecv()
		jobs = int(response.GetJobs())
		return err
	})
	return jobs, Plain(err)
}
