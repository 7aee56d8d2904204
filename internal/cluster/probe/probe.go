// Package probe serves liveness, readiness and metrics over plain HTTP. Nothing
// there names a job, a unit or a worker, so it needs no TLS.
package probe

import (
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/rankspan/rankspan/internal/cluster/certs"
)

// Subject is a coordinator or a worker.
type Subject interface {
	// Ready says why the process is of no use yet, or returns nil.
	Ready() error
	Metrics() []prometheus.Collector
}

// Serve answers on the listener until the listener is closed.
func Serve(listener net.Listener, subject Subject) error {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	registry.MustRegister(subject.Metrics()...)

	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 8}))
	mux.HandleFunc("GET /livez", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if err := subject.Ready(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	const timeout = 30 * time.Second
	return (&http.Server{Handler: mux, ReadTimeout: timeout, WriteTimeout: timeout, MaxHeaderBytes: 16 << 10}).Serve(listener)
}

// Gauge is a metric that is read when it is asked for.
func Gauge(name, help string, read func() float64) prometheus.Collector {
	return prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, read)
}

// Flag is a gauge that is 0 or 1.
func Flag(name, help string, read func() bool) prometheus.Collector {
	return Gauge(name, help, func() float64 {
		if read() {
			return 1
		}
		return 0
	})
}

// Expiry is the metric of a process's certificate, or none in plain text.
func Expiry(identity *certs.Identity) []prometheus.Collector {
	if identity == nil {
		return nil
	}
	const help = "When this process's certificate or its CA expires, in seconds since 1970."
	return []prometheus.Collector{Gauge("rankspan_certificate_expiry_timestamp_seconds", help, func() float64 { return float64(identity.Expiry().Unix()) })}
}
