package flags

import (
	"errors"
	"fmt"
	"log/slog"
	"net"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cluster/probe"
)

// Daemon is the flags that coordinators and workers share.
type Daemon struct {
	httpListen string
	logLevel   string
}

func (f *Daemon) Register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.httpListen, "http-listen", "", "serve /livez, /readyz and /metrics in plain HTTP on `HOST:PORT` (default: off)")
	cmd.Flags().StringVar(&f.logLevel, "log-level", "info", "debug, info, warn or error")
	Complete(cmd, "log-level", "debug", "info", "warn", "error")
}

// Running is what a long-running command holds until it ends.
type Running struct {
	Log       *slog.Logger
	probes    net.Listener // nil if they are off
	listeners []net.Listener
}

// Start must be followed by Close.
func (f *Daemon) Start(cmd *cobra.Command) (*Running, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(f.logLevel)) != nil {
		return nil, fault.Invalidf("unknown log level %q: choose debug, info, warn or error", f.logLevel)
	}
	d := &Running{Log: slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level}))}
	var err error
	if f.httpListen != "" {
		d.probes, err = d.Listen("--http-listen", f.httpListen)
	}
	return d, err
}

func (d *Running) Listen(flag, address string) (net.Listener, error) {
	if err := CheckAddress(flag, address, true); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	d.listeners = append(d.listeners, listener)
	return listener, nil
}

func (d *Running) ServeProbes(subject probe.Subject) {
	if d.probes == nil {
		return
	}
	d.Log.Info("serving probes and metrics", "http", d.probes.Addr())
	go func() {
		if err := probe.Serve(d.probes, subject); !errors.Is(err, net.ErrClosed) {
			d.Log.Error("the probes have stopped", "error", err)
		}
	}()
}

func (d *Running) Close() {
	for _, listener := range d.listeners {
		_ = listener.Close() // its user may have closed it already
	}
}
