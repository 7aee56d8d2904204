package server

import (
	"io"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/chunk"
	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

type backupService struct {
	pb.UnimplementedBackupServiceServer
	*Server
}

func (s backupService) Backup(_ *pb.BackupRequest, stream pb.BackupService_BackupServer) error {
	if _, err := s.confirmed(stream.Context()); err != nil {
		return err
	}
	var snapshot *ledger.Snapshot
	s.store.Read(func(stored *ledger.Ledger) { snapshot = stored.Snapshot() })
	return snapshot.Write(chunk.Writer(func(data []byte) error { return stream.Send(&pb.BackupResponse{Data: data}) }))
}

func (s backupService) Restore(stream pb.BackupService_RestoreServer) error {
	l, err := s.leading()
	if err != nil {
		return err
	}
	// Besides its jobs, a backup may hold fragments of uploads.
	file := &io.LimitedReader{N: int64(s.config.MaxBytes) + 4*protocol.MaxJobBytes, R: &chunk.Reader{Next: func() ([]byte, error) {
		piece, err := stream.Recv()
		return piece.GetData(), err
	}}}
	snapshot, err := ledger.ReadSnapshot(file)
	if file.N == 0 {
		return status.Error(codes.ResourceExhausted, "the backup is larger than --max-stored-mib allows")
	} else if err != nil {
		return status.Errorf(codes.InvalidArgument, "this is not a sound backup: %v", err)
	}
	for _, j := range snapshot.Jobs {
		if err := l.checkNodes("the backup", ledger.Needs(j)); err != nil {
			return err
		}
	}
	var taken []string
	for _, j := range snapshot.Jobs {
		if err := l.add(j); status.Code(err) == codes.AlreadyExists {
			taken = append(taken, j.GetId())
		} else if err != nil {
			return err
		}
	}
	if len(taken) > 0 {
		return status.Errorf(codes.AlreadyExists, "the cluster now has %d of the backup's %d jobs; the ids of the others belong to different jobs here: %s",
			len(snapshot.Jobs)-len(taken), len(snapshot.Jobs), protocol.Clip(strings.Join(taken, ", ")))
	}
	return stream.SendAndClose(&pb.RestoreResponse{Jobs: uint32(len(snapshot.Jobs))})
}
