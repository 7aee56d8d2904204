// Package worker runs the shards that a cluster's leader leases to it. It keeps
// nothing that the cluster needs, so it may join or die at any time.
package worker

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/cluster/probe"
)

// leaveTimeout is how long a stopping worker has to report. It is well within the
// 10 s and 30 s that Docker and Kubernetes allow.
const leaveTimeout = 5 * time.Second

// Config describes a worker.
type Config struct {
	Cluster *client.Cluster
	Name    string
	Threads int
	Release string
	Log     *slog.Logger
}

// Worker is one process's worker.
type Worker struct {
	Config
	connected atomic.Bool
	shards    prometheus.Counter
	busy      prometheus.Counter
}

// New returns a worker that has not started.
func New(config Config) *Worker {
	return &Worker{
		Config: config,
		shards: prometheus.NewCounter(prometheus.CounterOpts{Name: "rankspan_worker_shards_total", Help: "Shards run."}),
		busy:   prometheus.NewCounter(prometheus.CounterOpts{Name: "rankspan_worker_busy_seconds_total", Help: "Time spent in shards, summed over threads."}),
	}
}

// Run works until stop ends, then reports what it has and gives the rest back. It
// waits for the cluster without limit, and fails only if the cluster turns it away.
func (w *Worker) Run(stop context.Context) error {
	// The connection has to outlive stop, for the last reports.
	ctx, cancel := context.WithCancel(context.WithoutCancel(stop))
	defer cancel()
	// From its hello on, the leader may hold leases for it, and would count a broken stream against them.
	var engaged atomic.Bool
	defer context.AfterFunc(stop, func() {
		if !engaged.Load() {
			cancel()
		}
		time.AfterFunc(leaveTimeout, cancel)
	})()

	err := w.Cluster.Follow(ctx, client.Forever, func(ctx context.Context, leader *grpc.ClientConn) error {
		var err error
		if engaged.Store(true); stop.Err() == nil {
			err = w.work(ctx, stop, leader)
		}
		engaged.Store(false)
		return cmp.Or(stop.Err(), err)
	})
	if stop.Err() == nil {
		return client.Plain(err)
	}
	return nil
}

// work runs one session.
func (w *Worker) work(ctx, stop context.Context, leader *grpc.ClientConn) error {
	s, err := w.join(ctx, leader)
	if err != nil {
		return err
	}
	w.connected.Store(true)
	defer w.connected.Store(false)
	w.Log.Info("joined the cluster", "name", w.Name, "threads", w.Threads)
	if err := s.serve(stop); stop.Err() == nil {
		w.Log.Warn("lost the leader; the shards in flight will be run again", "reason", status.Convert(err).Message())
	}
	return status.Error(codes.Unavailable, "the session ended")
}

// Ready returns nil while the worker has a session with a leader.
func (w *Worker) Ready() error {
	if !w.connected.Load() {
		return errors.New("no leader")
	}
	return nil
}

// Metrics returns the worker's Prometheus metrics.
func (w *Worker) Metrics() []prometheus.Collector {
	return append(probe.Expiry(w.Cluster.Identity()),
		w.shards, w.busy,
		probe.Flag("rankspan_worker_connected", "Whether the worker has a session with a leader.", w.connected.Load),
		probe.Gauge("rankspan_worker_threads", "Shards that the worker runs at once.", func() float64 { return float64(w.Threads) }),
	)
}
