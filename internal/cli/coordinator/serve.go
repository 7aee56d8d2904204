package coordinator

import (
	"cmp"
	"maps"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/server"
	"github.com/rankspan/rankspan/internal/cluster/store"
)

type serveFlags struct {
	dataDir, listen, advertise string
	id, raftListen, peers      string
	tls                        flags.TLS
	daemon                     flags.Daemon
	leaseTimeout               time.Duration
	maxJobs                    uint32
	maxStoredMiB, snapshotKiB  uint32
}

func serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run a coordinator of a cluster",
		Long: `Run a coordinator: alone, or as one of three or five that replicate their jobs.
It stores jobs and hands out shards; "worker run" computes them.

Every flag can also come from the environment: RANKSPAN_DATA_DIR for --data-dir.`,
		Example: `  coordinator serve --data-dir data
  coordinator serve --data-dir a --listen 127.0.0.1:7071 --id a --raft-listen 127.0.0.1:7171 \
      --peers a=127.0.0.1:7171,b=127.0.0.1:7172,c=127.0.0.1:7173`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.serve(cmd) },
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVar(&f.dataDir, "data-dir", "", "keep the jobs in `DIR` (required)")
	set.StringVar(&f.listen, "listen", "127.0.0.1:7070", "serve clients and workers on `HOST:PORT`")
	set.StringVar(&f.advertise, "advertise", "", "the `HOST:PORT` at which they reach this node (default: --listen, with 0.0.0.0 replaced by its host in --peers)")
	set.StringVar(&f.id, "id", "", "this node's name in --peers (default: solo, without --peers)")
	set.StringVar(&f.peers, "peers", "", "`ID=HOST:PORT,...`: the Raft address of every node, this one included")
	set.StringVar(&f.raftListen, "raft-listen", "", "serve the other nodes on `HOST:PORT` (default: the host of --listen, and its port in --peers)")
	f.tls.Register(cmd)
	f.daemon.Register(cmd)
	set.DurationVar(&f.leaseTimeout, "lease-timeout", server.DefaultLeaseTimeout, "give a worker's shards to others when it has been silent for this long")
	set.Uint32Var(&f.maxJobs, "max-jobs", server.DefaultMaxJobs, "refuse new jobs when this many are stored")
	set.Uint32Var(&f.maxStoredMiB, "max-stored-mib", server.DefaultMaxBytes>>20, "refuse new jobs when the stored ones would take more")
	set.Uint32Var(&f.snapshotKiB, "snapshot-kib", server.DefaultSnapshotBytes>>10, "let the Raft log grow at least this much between snapshots")
	return cmd
}

func (f *serveFlags) serve(cmd *cobra.Command) error {
	if err := flags.AllFromEnvironment(cmd); err != nil {
		return err
	}
	config, err := f.config()
	if err != nil {
		return err
	}
	d, err := f.daemon.Start(cmd)
	if err != nil {
		return err
	}
	defer d.Close()
	api, err := d.Listen("--listen", f.listen)
	if err != nil {
		return err
	}
	if len(config.Store.Peers) > 1 {
		if config.Store.Listener, err = d.Listen("--raft-listen", f.raftListen); err != nil {
			return err
		}
	}
	config.Store.Address, config.Store.Log = f.advertised(api.Addr().(*net.TCPAddr), config.Store.Peers[f.id]), d.Log
	node, err := server.Open(config)
	if err != nil {
		return err
	}
	d.ServeProbes(node)
	d.Log.Info("serving", "node", f.id, "listen", api.Addr(), "tls", config.Store.Identity != nil, "release", config.Release)
	return node.Serve(cmd.Context(), api)
}

// config checks the flags and fills in their defaults.
func (f *serveFlags) config() (config server.Config, err error) {
	const mostJobs = 100_000
	switch {
	case f.dataDir == "":
		return config, fault.Invalidf("serve needs --data-dir, a folder to keep the jobs in")
	case f.leaseTimeout < time.Second:
		return config, fault.Invalidf("lease-timeout must be at least 1s; got %v", f.leaseTimeout)
	case f.maxJobs < 1 || f.maxJobs > mostJobs:
		return config, fault.Invalidf("max-jobs must be between 1 and %d; got %d", mostJobs, f.maxJobs)
	case f.maxStoredMiB < 1 || f.snapshotKiB < 1:
		return config, fault.Invalidf("max-stored-mib and snapshot-kib must be at least 1")
	}
	if err := flags.CheckAddress("--listen", f.listen, true); err != nil {
		return config, err
	}
	if f.advertise != "" {
		if err := flags.CheckAddress("--advertise", f.advertise, false); err != nil {
			return config, err
		}
	}
	peers, err := f.cluster()
	if err != nil {
		return config, err
	}
	exposed := []string{f.listen}
	if len(peers) > 1 {
		exposed = append(append(exposed, f.raftListen), slices.Sorted(maps.Values(peers))...)
	}
	identity, err := f.tls.Identity(certs.Peer, exposed...)
	return server.Config{
		Store:        store.Config{Dir: f.dataDir, ID: f.id, Peers: peers, Identity: identity, SnapshotBytes: uint64(f.snapshotKiB) << 10},
		LeaseTimeout: f.leaseTimeout, MaxJobs: uint64(f.maxJobs), MaxBytes: uint64(f.maxStoredMiB) << 20, Release: flags.Version(),
	}, err
}

// cluster parses --peers, and settles --id and --raft-listen.
func (f *serveFlags) cluster() (map[string]string, error) {
	if f.peers == "" {
		if f.raftListen != "" {
			return nil, fault.Invalidf("--raft-listen needs --peers; without them this node would start a cluster of its own")
		}
		f.id = cmp.Or(f.id, "solo")
		return nil, protocol.CheckID("node", f.id)
	}
	peers := map[string]string{}
	for peer := range strings.SplitSeq(f.peers, ",") {
		id, address, found := strings.Cut(strings.TrimSpace(peer), "=")
		if !found {
			return nil, fault.Invalidf("--peers: %q is not ID=HOST:PORT", peer)
		}
		if err := cmp.Or(protocol.CheckID("node", id), flags.CheckAddress("--peers", address, false)); err != nil {
			return nil, err
		}
		if peers[id] != "" || slices.Contains(slices.Collect(maps.Values(peers)), address) {
			return nil, fault.Invalidf("--peers: %q repeats an id or an address", peer)
		}
		peers[id] = address
	}
	if peers[f.id] == "" {
		return nil, fault.Invalidf("--id must be one of the ids in --peers, %q; got %q", slices.Sorted(maps.Keys(peers)), f.id)
	}
	host, _, _ := net.SplitHostPort(f.listen) // both were checked
	_, port, _ := net.SplitHostPort(peers[f.id])
	f.raftListen = cmp.Or(f.raftListen, net.JoinHostPort(host, port))
	return peers, flags.CheckAddress("--raft-listen", f.raftListen, true)
}

// advertised is empty for a lone node on all interfaces: whoever asks it has found it.
func (f *serveFlags) advertised(bound *net.TCPAddr, raftAddress string) string {
	if f.advertise != "" {
		return f.advertise
	}
	host, _, _ := net.SplitHostPort(f.listen) // it was checked
	if bound.IP.IsUnspecified() {
		if host, _, _ = net.SplitHostPort(raftAddress); host == "" {
			return ""
		}
	}
	return net.JoinHostPort(host, strconv.Itoa(bound.Port))
}
