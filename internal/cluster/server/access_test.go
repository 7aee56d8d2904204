package server_test

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/probe"
	"github.com/rankspan/rankspan/internal/cluster/server"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func identity(t *testing.T, dir string, role certs.Role) *certs.Identity {
	id, err := certs.Load(filepath.Join(dir, string(role)), role)
	must(t, err)
	return id
}

// methods asks the server, by reflection, for all that it offers.
func methods(t *testing.T, conn *grpc.ClientConn) (names []string) {
	stream, err := reflectionpb.NewServerReflectionClient(conn).ServerReflectionInfo(t.Context())
	must(t, err)
	must(t, stream.Send(&reflectionpb.ServerReflectionRequest{MessageRequest: &reflectionpb.ServerReflectionRequest_ListServices{}}))
	list, err := stream.Recv()
	must(t, err)
	for _, service := range list.GetListServicesResponse().GetService() {
		found, err := protoregistry.GlobalFiles.FindDescriptorByName(protoreflect.FullName(service.GetName()))
		must(t, err)
		all := found.(protoreflect.ServiceDescriptor).Methods()
		for k := range all.Len() {
			names = append(names, "/"+service.GetName()+"/"+string(all.Get(k).Name()))
		}
	}
	return names
}

// knock calls a method with an empty message, and returns the code of the first answer.
func knock(t *testing.T, conn *grpc.ClientConn, method string) codes.Code {
	stream, err := conn.NewStream(t.Context(), &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, method)
	if err == nil {
		_, _ = stream.SendMsg(&emptypb.Empty{}), stream.CloseSend() // RecvMsg says why they failed
		err = stream.RecvMsg(&emptypb.Empty{})
	}
	return status.Code(err)
}

func TestEachRoleReachesOnlyItsOwnService(t *testing.T) {
	t.Parallel()
	ours, foreign := t.TempDir(), t.TempDir()
	must(t, certs.Issue(ours, nil, time.Hour))
	must(t, certs.Issue(foreign, nil, time.Hour))
	n := startNode(t, func(c *server.Config) { c.Store.Identity = identity(t, ours, certs.Peer) })
	owners := map[string]certs.Role{"JobService": certs.Client, "WorkService": certs.Worker, "BackupService": certs.Peer}

	var offered []string
	for _, role := range certs.Roles() {
		conn := n.dial(credentials.NewTLS(identity(t, ours, role).Dialing("localhost")))
		offered = methods(t, conn)
		for _, method := range offered {
			service, _, _ := strings.Cut(strings.TrimPrefix(method, "/rankspan.v1."), "/")
			allowed := owners[service] == "" || owners[service] == role
			if code := knock(t, conn, method); code == codes.Unavailable || (code == codes.PermissionDenied) == allowed {
				t.Errorf("%s calling %s: %v", role, method, code)
			}
		}
	}
	if !slices.Contains(offered, pb.JobService_Submit_FullMethodName) {
		t.Fatalf("reflection lists %v", offered)
	}

	// These trust the server, so that it is the server which refuses.
	anonymous, stranger := identity(t, ours, certs.Client).Dialing("localhost"), identity(t, ours, certs.Client).Dialing("localhost")
	anonymous.GetClientCertificate = nil
	stranger.GetClientCertificate = identity(t, foreign, certs.Client).Dialing("").GetClientCertificate
	for name, conn := range map[string]*grpc.ClientConn{
		"plain text": n.plain(), "no certificate": n.dial(credentials.NewTLS(anonymous)), "a foreign CA": n.dial(credentials.NewTLS(stranger)),
	} {
		for _, method := range offered {
			if code := knock(t, conn, method); code != codes.Unavailable {
				t.Errorf("%s calling %s: %v", name, method, code)
			}
		}
	}
	// Each of the ten calls that need a role was refused twice, and each of those three connections.
	netkit.Eventually(t, "the refusals to be counted", func() bool { return n.metric("rankspan_refused_total") >= 2*10+3 })
}

func TestTheMetricOfExpiryFollowsARenewal(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	must(t, certs.Issue(dir, nil, time.Hour))
	n := startNode(t, func(c *server.Config) { c.Store.Identity = identity(t, dir, certs.Peer) })
	for _, life := range []time.Duration{5 * time.Hour, 100 * time.Hour} {
		must(t, certs.Issue(dir, nil, life))
		expiry := time.Unix(int64(n.metric("rankspan_certificate_expiry_timestamp_seconds")), 0)
		if left := time.Until(expiry); (left - life).Abs() > 30*time.Minute {
			t.Errorf("a certificate for %v has %v left", life, left)
		}
	}
}

func (n *node) metric(name string) (value float64) {
	_, rest, _ := strings.Cut(n.probe("/metrics"), "\n"+name+" ")
	_, err := fmt.Sscan(rest, &value)
	must(n.t, err)
	return value
}

// probe returns the status line and the body of a page on the node's HTTP port.
func (n *node) probe(path string) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(n.t, err)
	defer func() { must(n.t, listener.Close()) }()
	go func() { _ = probe.Serve(listener, n.server) }() // it ends with the listener
	response, err := http.Get("http://" + listener.Addr().String() + path)
	must(n.t, err)
	body, err := io.ReadAll(response.Body)
	must(n.t, err)
	must(n.t, response.Body.Close())
	return response.Status + "\n" + string(body)
}

func TestProbesShowTotalsAndNoJobData(t *testing.T) {
	t.Parallel()
	n, r := startNode(t), small()
	r.table.Names[0] = "secret unit"
	n.halfDone("secret-job", r)
	n.startPuppet().lease()
	netkit.Eventually(t, "gRPC health", func() bool {
		health, err := healthpb.NewHealthClient(n.plain()).Check(t.Context(), &healthpb.HealthCheckRequest{Service: "rankspan.v1.JobService"})
		return err == nil && health.GetStatus() == healthpb.HealthCheckResponse_SERVING
	})
	metrics := n.probe("/metrics")
	for _, want := range []string{`rankspan_jobs{state="running"} 1`, "rankspan_leader 1", "rankspan_leases 1", `rankspan_reports_total{outcome="merged"} 1`} {
		if !strings.Contains(metrics, "\n"+want+"\n") {
			t.Errorf("the metrics lack %s", want)
		}
	}
	if strings.Contains(metrics, "secret") || strings.Contains(metrics, "puppet") {
		t.Errorf("the metrics show job data:\n%s", metrics)
	}
	for path, want := range map[string]string{"/livez": "200", "/readyz": "200", "/debug/pprof/": "404"} {
		if got := n.probe(path); !strings.HasPrefix(got, want) {
			t.Errorf("%s: %s", path, got)
		}
	}
}
