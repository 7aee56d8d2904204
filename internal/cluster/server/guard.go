package server

import (
	"context"
	"runtime/debug"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// admitted says who may call each service. One that is not here is closed to all.
var admitted = map[string][]certs.Role{
	pb.JobService_ServiceDesc.ServiceName:      {certs.Client},
	pb.WorkService_ServiceDesc.ServiceName:     {certs.Worker},
	pb.BackupService_ServiceDesc.ServiceName:   {certs.Peer},
	pb.NodeService_ServiceDesc.ServiceName:     certs.Roles(),
	pb.PulseService_ServiceDesc.ServiceName:    certs.Roles(),
	"grpc.health.v1.Health":                    certs.Roles(),
	"grpc.reflection.v1.ServerReflection":      certs.Roles(),
	"grpc.reflection.v1alpha.ServerReflection": certs.Roles(),
}

func (s *Server) authorize(ctx context.Context, method string) error {
	if s.config.Store.Identity == nil {
		return nil
	}
	var info credentials.TLSInfo
	if caller, ok := peer.FromContext(ctx); ok {
		info, _ = caller.AuthInfo.(credentials.TLSInfo)
	}
	if len(info.State.VerifiedChains) == 0 {
		return s.refuse(ctx, status.Error(codes.Unauthenticated, "no certificate"))
	}
	service, _, _ := strings.Cut(strings.TrimPrefix(method, "/"), "/")
	if err := certs.Require(info.State.VerifiedChains[0][0], admitted[service]...); err != nil {
		return s.refuse(ctx, status.Error(codes.PermissionDenied, err.Error()))
	}
	return nil
}

// refuse notes the error with which a caller is turned away, and returns it.
func (s *Server) refuse(ctx context.Context, err error) error {
	if caller, ok := peer.FromContext(ctx); ok {
		method, _ := grpc.Method(ctx)
		s.refusals.note(caller.Addr, method+": "+status.Convert(err).Message())
	}
	return err
}

// contain, when deferred, turns a panic into an error, so that one job cannot end the node.
func (s *Server) contain(err *error) {
	if cause := recover(); cause != nil {
		s.log.Error("recovered from a panic", "cause", cause, "stack", string(debug.Stack()))
		*err = status.Errorf(codes.Internal, "internal error: %v", cause)
	}
}

func (s *Server) guardCall(ctx context.Context, request any, info *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (_ any, err error) {
	defer s.contain(&err)
	if err := s.authorize(ctx, info.FullMethod); err != nil {
		return nil, err
	}
	return handle(ctx, request)
}

func (s *Server) guardStream(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) (err error) {
	defer s.contain(&err)
	if err := s.authorize(stream.Context(), info.FullMethod); err != nil {
		return err
	}
	return handle(service, stream)
}
