package cli

import (
	"errors"
	"fmt"
	"log/slog"
	"net"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/fault"
	"github.com/rankspan/rankspan/internal/probe"
)

// daemonFlags are the flags that coordinators and workers share.
type daemonFlags struct {
	httpListen string
	logLevel   string
}

func (f *daemonFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.httpListen, "http-listen", "", "serve /livez, /readyz and /metrics in plain HTTP on `HOST:PORT` (default: off)")
	cmd.Flags().StringVar(&f.logLevel, "log-level", "info", "debug, info, warn or error")
	complete(cmd, "log-level", "debug", "info", "warn", "error")
}

// daemon is what a long-running command holds until it ends.
type daemon struct {
	log       *slog.Logger
	probes    net.Listener // nil if they are off
	listeners []net.Listener
}

// start must be followed by close.
func (f *daemonFlags) start(cmd *cobra.Command) (*daemon, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(f.logLevel)) != nil {
		return nil, fault.Invalidf("unknown log level %q: choose debug, info, warn or error", f.logLevel)
	}
	d := &daemon{log: slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level}))}
	var err error
	if f.httpListen != "" {
		d.probes, err = d.listen("--http-listen", f.httpListen)
	}
	return d, err
}

func (d *daemon) listen(flag, address string) (net.Listener, error) {
	if err := checkAddress(flag, address, true); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	d.listeners = append(d.listeners, listener)
	return listener, nil
}

func (d *daemon) serveProbes(subject probe.Subject) {
	if d.probes == nil {
		return
	}
	d.log.Info("serving probes and metrics", "http", d.probes.Addr())
	go func() {
		if err := probe.Serve(d.probes, subject); !errors.Is(err, net.ErrClosed) {
			d.log.Error("the probes have stopped", "error", err)
		}
	}()
}

func (d *daemon) close() {
	for _, listener := range d.listeners {
		_ = listener.Close() // its user may have closed it already
	}
}
