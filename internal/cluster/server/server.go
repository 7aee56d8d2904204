// Package server is a coordinator: the gRPC API over the store and the scheduler.
//
// A session is the leader's end of one worker's stream. The workroom is where large jobs
// take turns. The common format is the newest that every coordinator reads.
package server

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/store"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// Defaults of a Config.
const (
	DefaultLeaseTimeout  = 10 * time.Second
	DefaultMaxJobs       = 1000
	DefaultMaxBytes      = 1 << 30
	DefaultSnapshotBytes = 16 << 20
)

// stopTimeout is how long calls may go on once the node is stopping.
const stopTimeout = 2 * time.Second

// Config describes a coordinator.
type Config struct {
	Store        store.Config
	LeaseTimeout time.Duration
	MaxJobs      uint64
	MaxBytes     uint64
	Release      string
}

// Server is one coordinator.
type Server struct {
	config   Config
	log      *slog.Logger
	store    *store.Store
	health   *health.Server
	metrics  *metrics
	refusals *refusals
	uploads  *semaphore.Weighted // bytes of requests that are not stored yet
	workroom workroom

	leader   atomic.Pointer[leader] // nil unless this node leads
	stopping atomic.Bool
}

// Open starts the node's part in Raft. Serve must follow.
func Open(config Config) (*Server, error) {
	opened, err := store.Open(config.Store)
	if err != nil {
		return nil, err
	}
	return &Server{
		config: config, log: config.Store.Log, store: opened, health: health.NewServer(), refusals: newRefusals(config.Store.Log),
		metrics: newMetrics(), uploads: semaphore.NewWeighted(2 * protocol.MaxJobBytes), workroom: newWorkroom(),
	}, nil
}

// Serve answers on the listener until ctx ends, which is no error, or the disk fails.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	api := s.newAPI()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	served := make(chan error, 1)
	go func() {
		served <- api.Serve(listener)
		cancel()
	}()

	s.follow(ctx)
	failure := s.store.Err()
	s.stopping.Store(true)
	s.health.Shutdown()
	closed := s.store.Close()
	defer time.AfterFunc(stopTimeout, api.Stop).Stop()
	api.GracefulStop()
	if failure != nil {
		return failure
	}
	if err := <-served; err != nil && !errors.Is(err, grpc.ErrServerStopped) {
		return err
	}
	return closed
}

func (s *Server) newAPI() *grpc.Server {
	options := []grpc.ServerOption{
		grpc.UnaryInterceptor(s.guardCall),
		grpc.StreamInterceptor(s.guardStream),
		grpc.ConnectionTimeout(10 * time.Second),
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: time.Minute, Timeout: time.Minute}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second, PermitWithoutStream: true}),
	}
	if identity := s.config.Store.Identity; identity != nil {
		options = append(options, grpc.Creds(watchedTLS{credentials.NewTLS(identity.Listening(certs.Roles()...)), s.refusals}))
	}
	api := grpc.NewServer(options...)
	pb.RegisterNodeServiceServer(api, nodeService{Server: s})
	pb.RegisterPulseServiceServer(api, pulseService{Server: s})
	pb.RegisterJobServiceServer(api, jobService{Server: s})
	pb.RegisterWorkServiceServer(api, workService{Server: s})
	pb.RegisterBackupServiceServer(api, backupService{Server: s})
	healthpb.RegisterHealthServer(api, s.health)
	reflection.Register(api)
	s.publishHealth()
	return api
}

// follow leads whenever Raft says so, until ctx ends or the store fails.
func (s *Server) follow(ctx context.Context) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for known := ""; ; {
		if s.store.Leading() {
			s.lead(ctx)
		}
		if id := s.store.Leader(); id != known {
			if known = id; id != "" && id != s.config.Store.ID {
				s.log.Info("following", "leader", id)
			}
		}
		s.publishHealth()
		select {
		case <-ctx.Done():
			return
		case <-s.store.Done():
			return
		case <-s.store.LeadingChanged():
		case <-ticker.C:
		}
	}
}

// Ready returns nil if the node leads, or can send a client to the node that does.
func (s *Server) Ready() error {
	switch leader := s.store.Leader(); {
	case s.stopping.Load():
		return errors.New("stopping")
	case leader == "":
		return errors.New("no leader")
	case !s.store.CaughtUp(), leader == s.config.Store.ID && s.leader.Load() == nil:
		return errors.New("catching up")
	}
	return nil
}

// publishHealth calls the node serving when it is ready, and the job service when it leads.
func (s *Server) publishHealth() {
	for service, serving := range map[string]bool{"": s.Ready() == nil, pb.JobService_ServiceDesc.ServiceName: s.leader.Load() != nil} {
		state := healthpb.HealthCheckResponse_NOT_SERVING
		if serving {
			state = healthpb.HealthCheckResponse_SERVING
		}
		s.health.SetServingStatus(service, state)
	}
}

// leading returns the leader's state, or the error that sends a caller elsewhere.
func (s *Server) leading() (*leader, error) {
	if l := s.leader.Load(); l != nil {
		return l, nil
	}
	return nil, status.Errorf(codes.Unavailable, "node %s is not the leader", s.config.Store.ID)
}

// confirmed is leading for a read, which a deposed leader must not answer.
func (s *Server) confirmed(ctx context.Context) (*leader, error) {
	l, err := s.leading()
	if err != nil {
		return nil, err
	}
	if err := s.store.Verify(ctx); err != nil {
		return nil, unavailable(err)
	}
	return l, nil
}

func unavailable(cause error) error { return status.Error(codes.Unavailable, cause.Error()) }

type nodeService struct {
	pb.UnimplementedNodeServiceServer
	*Server
}

func (s nodeService) GetLeader(context.Context, *pb.GetLeaderRequest) (*pb.GetLeaderResponse, error) {
	response := &pb.GetLeaderResponse{Node: s.config.Store.ID, Leader: s.store.Leader(), Nodes: s.store.Nodes()}
	if l := s.leader.Load(); l != nil {
		response.Epoch = l.epoch.Number
	}
	return response, nil
}

type pulseService struct {
	pb.UnimplementedPulseServiceServer
	*Server
}

// Pulse ends when the node stops, which would otherwise wait for it.
func (s pulseService) Pulse(request *pb.PulseRequest, stream pb.PulseService_PulseServer) error {
	ticker := time.NewTicker(max(request.GetPeriod().AsDuration(), tick))
	defer ticker.Stop()
	for {
		select {
		case <-stream.Context().Done():
			return status.FromContextError(stream.Context().Err()).Err()
		case <-s.store.Done():
			return unavailable(s.store.Err())
		case <-ticker.C:
			if err := stream.Send(&pb.PulseResponse{}); err != nil {
				return err
			}
		}
	}
}
