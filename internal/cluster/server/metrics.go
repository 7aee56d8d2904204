package server

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/cluster/probe"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// metrics are totals only. A label never holds anything that a user chose.
type metrics struct {
	reports *prometheus.CounterVec
	lost    prometheus.Counter
	commits prometheus.Histogram
}

func newMetrics() *metrics {
	m := &metrics{
		reports: prometheus.NewCounterVec(prometheus.CounterOpts{Name: "rankspan_reports_total", Help: "Reports from workers."}, []string{"outcome"}),
		lost:    prometheus.NewCounter(prometheus.CounterOpts{Name: "rankspan_workers_lost_total", Help: "Workers that died, fell silent or sent a malformed report."}),
		commits: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name: "rankspan_commit_seconds", Help: "Time for a majority to store a command.", Buckets: prometheus.ExponentialBuckets(0.001, 4, 8),
		}),
	}
	for _, outcome := range []string{"merged", "late", "rejected", "failed"} {
		m.reports.WithLabelValues(outcome)
	}
	return m
}

// Metrics returns the node's Prometheus metrics.
func (s *Server) Metrics() []prometheus.Collector {
	all := []prometheus.Collector{
		s.metrics.reports, s.metrics.lost, s.metrics.commits, s.refusals.total,
		probe.Flag("rankspan_leader", "Whether this node leads.", func() bool { return s.leader.Load() != nil }),
		probe.Flag("rankspan_ready", "Whether this node has caught up and knows a leader.", func() bool { return s.Ready() == nil }),
		probe.Gauge("rankspan_raft_term", "Raft's term, which rises with each election.", func() float64 {
			term, _ := s.store.Position()
			return float64(term)
		}),
		probe.Gauge("rankspan_raft_applied_index", "The last log entry applied.", func() float64 {
			_, applied := s.store.Position()
			return float64(applied)
		}),
		probe.Gauge("rankspan_stored_bytes", "What the jobs count for against the limit.", func() (bytes float64) {
			s.store.Read(func(stored *ledger.Ledger) { bytes = float64(stored.Bytes()) })
			return bytes
		}),
		s.workerGauge("rankspan_workers", "Connected workers.", func(scheduler.WorkerLoad) int { return 1 }),
		s.workerGauge("rankspan_threads", "Threads of the connected workers.", func(w scheduler.WorkerLoad) int { return w.Threads }),
		s.workerGauge("rankspan_leases", "Shards being run.", func(w scheduler.WorkerLoad) int { return w.Leases }),
	}
	for state := pb.JobState_JOB_STATE_RUNNING; state <= pb.JobState_JOB_STATE_CANCELLED; state++ {
		all = append(all, s.jobGauge(state))
	}
	return append(all, probe.Expiry(s.config.Store.Identity)...)
}

func (s *Server) workerGauge(name, help string, count func(scheduler.WorkerLoad) int) prometheus.Collector {
	return probe.Gauge(name, help, func() (total float64) {
		if l := s.leader.Load(); l != nil {
			l.look(func(sched *scheduler.Scheduler, _ *ledger.Ledger) {
				for _, w := range sched.Workers() {
					total += float64(count(w))
				}
			})
		}
		return total
	})
}

func (s *Server) jobGauge(state pb.JobState) prometheus.Collector {
	opts := prometheus.GaugeOpts{Name: "rankspan_jobs", Help: "Stored jobs.", ConstLabels: prometheus.Labels{"state": protocol.StateName(state)}}
	return prometheus.NewGaugeFunc(opts, func() (total float64) {
		s.store.Read(func(stored *ledger.Ledger) {
			for _, j := range stored.Jobs() {
				if j.GetState() == state {
					total++
				}
			}
		})
		return total
	})
}
