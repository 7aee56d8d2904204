package server

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"google.golang.org/grpc/credentials"

	"github.com/rankspan/rankspan/internal/cluster/protocol"
)

// In each period the log gets one line for each of the first few hosts that are refused.
const (
	refusalPeriod = time.Minute
	refusalHosts  = 10
)

// refusals logs the callers that are turned away, at a rate that no caller can raise.
type refusals struct {
	log   *slog.Logger
	total prometheus.Counter

	mu       sync.Mutex
	since    time.Time
	hosts    map[string]bool // logged since then
	unlogged int             // since the last line
}

func newRefusals(log *slog.Logger) *refusals {
	return &refusals{log: log, total: prometheus.NewCounter(prometheus.CounterOpts{
		Name: "rankspan_refused_total", Help: "Connections and calls refused for their certificate, role or protocol.",
	})}
}

func (r *refusals) note(from net.Addr, reason string) {
	r.total.Inc()
	host, _, _ := net.SplitHostPort(from.String()) // an address with no port counts as one more host
	r.mu.Lock()
	defer r.mu.Unlock()
	if time.Since(r.since) > refusalPeriod {
		r.since, r.hosts = time.Now(), map[string]bool{}
	}
	if r.hosts[host] || len(r.hosts) == refusalHosts {
		r.unlogged++
		return
	}
	r.log.Warn("refused a caller", "from", from, "reason", protocol.Clip(reason), "unlogged", r.unlogged)
	r.hosts[host], r.unlogged = true, 0
}

// watchedTLS notes the handshakes that fail, of which gRPC says nothing.
type watchedTLS struct {
	credentials.TransportCredentials
	refusals *refusals
}

func (w watchedTLS) ServerHandshake(raw net.Conn) (net.Conn, credentials.AuthInfo, error) {
	conn, info, err := w.TransportCredentials.ServerHandshake(raw)
	if err != nil && !hungUp(err) {
		w.refusals.note(raw.RemoteAddr(), err.Error())
	}
	return conn, info, err
}

// hungUp reports whether the caller just went away, as probes do, and clients that have found the leader elsewhere.
func hungUp(err error) bool {
	op, ofSocket := errors.AsType[*net.OpError](err)
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || ofSocket && (op.Op == "read" || op.Op == "write")
}
