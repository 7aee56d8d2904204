// Package store keeps the ledger on a majority of the coordinators' disks, through
// Raft. One node is a cluster of one.
//
// It stops at the first fault of its disk: a node that cannot trust what it holds,
// or cannot add to it, must not go on voting.
//
// A node has joined once its disk holds all that it may ever have acknowledged, and
// only then does it vote. Its log is level when it matches a leader's to the end.
// Stranded entries are those of a deposed leader that were never committed. A part
// is an unfinished snapshot. An epoch is one leadership's right to change the ledger.
package store

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/ledger"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

const (
	// Followers notice a dead leader after one to three of these.
	electionTimeout = 750 * time.Millisecond
	// A node on its own has nobody to wait for.
	loneTimeout = 50 * time.Millisecond
	// closeTimeout bounds each step of Close, since Raft's futures can hang then.
	closeTimeout = 3 * time.Second
)

// Config describes one node.
type Config struct {
	Dir     string
	ID      string
	Address string // of its gRPC API, for the others to pass on
	// Peers has the Raft address of every node by id, this one's included. It is
	// empty for a cluster of one, which needs no listener.
	Peers    map[string]string
	Listener net.Listener
	Identity *certs.Identity // nil for plain text
	// SnapshotBytes is how far the log grows, at least, between snapshots.
	SnapshotBytes uint64
	Log           *slog.Logger
}

func (c Config) voters() []string {
	if len(c.Peers) == 0 {
		return []string{c.ID}
	}
	return slices.Sorted(maps.Keys(c.Peers))
}

// Store is a node's part of the cluster. It is safe for concurrent use.
type Store struct {
	config    Config
	raft      *raft.Raft
	disk      *disk
	machine   *machine
	network   *network
	transport *transport
	shutdown  func() raft.Future // only Raft's first such future waits for it

	alive context.Context // ends at a fault or at Close
	stop  context.CancelCauseFunc
}

var errClosed = errors.New("the node is shutting down")

// Open checks the data directory, or makes it, and starts the node.
func Open(config Config) (*Store, error) {
	s := &Store{config: config}
	s.alive, s.stop = context.WithCancelCause(context.Background())
	fail := func(err error) { s.stop(fmt.Errorf("data directory %s %w", config.Dir, err)) }
	logger := raftLogger(s.alive, config.Log)

	var err error
	if s.disk, err = openDisk(config.Dir, config.voters(), logger, fail); err != nil {
		return nil, fmt.Errorf("data directory %s %w", config.Dir, err)
	}
	s.machine = newMachine(config.SnapshotBytes, fail)
	s.network = newNetwork(config)
	s.transport = newTransport(s.alive, s.network, s.disk, logger)

	settings := raftConfig(config)
	settings.Logger = logger
	if err = s.disk.prepare(settings, s.transport); err == nil {
		s.raft, err = raft.NewRaft(settings, s.machine, s.disk, s.disk, s.disk.snapshots, s.transport)
		if err != nil {
			fail(damaged(err))
		}
	} else {
		fail(unwritable(err))
	}
	if err != nil {
		return nil, errors.Join(s.Err(), s.transport.Close(), s.disk.Close())
	}
	// A fault may end Raft's main goroutine, and then only this frees those who call it.
	s.shutdown = sync.OnceValue(s.raft.Shutdown)
	context.AfterFunc(s.alive, func() { s.shutdown() })
	s.transport.start(s.raft)
	go s.takeSnapshots()
	return s, nil
}

func raftConfig(config Config) *raft.Config {
	c := raft.DefaultConfig()
	c.LocalID = raft.ServerID(config.ID)
	timeout := electionTimeout
	if len(config.voters()) == 1 {
		timeout = loneTimeout
	}
	c.HeartbeatTimeout, c.ElectionTimeout, c.LeaderLeaseTimeout = timeout, timeout, timeout
	c.MaxAppendEntries = maxInFlight
	// Raft counts entries, not bytes, so takeSnapshots decides instead.
	c.SnapshotInterval = 100 * 365 * 24 * time.Hour
	c.TrailingLogs = min(1+config.SnapshotBytes>>17, 128)
	return c
}

func (s *Store) takeSnapshots() {
	for {
		select {
		case <-s.alive.Done():
			return
		case <-s.machine.snapshotDue:
			// The log still has everything, so a failure loses nothing.
			if err := s.takeSnapshot(); err != nil && s.Err() == nil {
				s.config.Log.Error("cannot write a snapshot; the log keeps growing", "dir", s.config.Dir, "error", err)
			}
		}
	}
}

func (s *Store) takeSnapshot() error {
	var size uint64
	s.Read(func(l *ledger.Ledger) {
		for _, j := range l.Snapshot().Jobs {
			size += uint64(proto.Size(j))
		}
	})
	if err := s.disk.snapshots.fits(size); err != nil {
		return err
	}
	s.transport.snapshotTurn.Lock()
	defer s.transport.snapshotTurn.Unlock()
	return s.wait(s.alive, s.raft.Snapshot())
}

// wait is future.Error, which may never return once Raft is shutting down.
func (s *Store) wait(ctx context.Context, future raft.Future) error {
	done := make(chan error, 1)
	go func() { done <- future.Error() }()
	select {
	case err := <-done:
		if err != nil && s.Err() != nil {
			return s.Err()
		}
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-s.alive.Done():
		return s.Err()
	}
}

// Done is closed when the store has failed or been closed.
func (s *Store) Done() <-chan struct{} { return s.alive.Done() }

// Err says why Done is closed, and is nil before that.
func (s *Store) Err() error { return context.Cause(s.alive) }

// Close hands the leadership over, if it can, and stops the node.
func (s *Store) Close() error {
	if s.Leading() && len(s.config.voters()) > 1 {
		ctx, cancel := context.WithTimeout(s.alive, closeTimeout)
		defer cancel()
		if err := s.handOver(ctx); err != nil {
			s.config.Log.Warn("cannot hand the leadership over", "error", err)
		}
	}
	s.stop(errClosed)
	done := make(chan error, 1)
	stopped := s.shutdown()
	go func() { done <- errors.Join(s.transport.Close(), stopped.Error(), s.disk.Close()) }()
	select {
	case err := <-done:
		return err
	case <-time.After(closeTimeout):
		// It is waiting on a dead peer. All that was acknowledged is on disk.
		return nil
	}
}

// handOver offers the leadership to each node that has caught up. Raft alone would
// pick by what a node once acknowledged, even if it has since died or lost its disk.
func (s *Store) handOver(ctx context.Context) error {
	err := errors.New("no other node has caught up")
	for s.Leading() {
		for _, node := range s.Nodes() {
			if id := node.GetId(); id != s.config.ID && node.GetCaughtUp() && s.Leading() {
				err = s.wait(ctx, s.raft.LeadershipTransferToServer(raft.ServerID(id), raft.ServerAddress(id)))
			}
		}
		if s.Leading() {
			select {
			case <-ctx.Done():
				return err
			case <-time.After(electionTimeout / 10):
			}
		}
	}
	return nil
}

// Read shows view the ledger, as far as this node has applied it.
func (s *Store) Read(view func(*ledger.Ledger)) {
	s.machine.mu.RLock()
	defer s.machine.mu.RUnlock()
	view(s.machine.ledger)
}

// Leading reports whether this node takes itself for the leader.
func (s *Store) Leading() bool { return s.raft.State() == raft.Leader }

// LeadingChanged receives after Leading has changed, perhaps more than once.
func (s *Store) LeadingChanged() <-chan bool { return s.raft.LeaderCh() }

// Leader is the id of the leader, or empty if this node knows none.
func (s *Store) Leader() string {
	_, id := s.raft.LeaderWithID()
	return string(id)
}

// CaughtUp reports whether the node has had all committed entries at some time
// since it started. From then on it can stand in for another.
func (s *Store) CaughtUp() bool { return s.transport.caughtUp.Load() }

// Nodes lists the cluster's nodes, with the gRPC addresses that this one has learnt.
func (s *Store) Nodes() []*pb.Node { return s.network.nodes(s.CaughtUp()) }

// Position returns Raft's term and the index of the last entry applied.
func (s *Store) Position() (term, applied uint64) { return s.raft.CurrentTerm(), s.raft.AppliedIndex() }

// Verify returns an error unless a majority still follows this node.
func (s *Store) Verify(ctx context.Context) error { return s.wait(ctx, s.raft.VerifyLeader()) }

// Epoch is one leadership's right to change the ledger.
type Epoch struct {
	Number   uint64
	term     uint64
	store    *Store
	commands atomic.Uint64
}

// Begin starts an epoch. Like a barrier, it returns once the ledger has all earlier
// entries; it also voids any that earlier epochs still have under way.
func (s *Store) Begin(ctx context.Context) (*Epoch, error) {
	entry, err := ledger.Begin()
	if err != nil {
		return nil, err
	}
	term := s.raft.CurrentTerm()
	future := s.raft.Apply(entry, 0)
	if err := s.wait(ctx, future); err != nil {
		return nil, err
	}
	s.transport.caughtUp.Store(true)
	return &Epoch{Number: future.Index(), term: term, store: s}, s.Err()
}

// Current reports whether the node has led without a break since the epoch began.
func (e *Epoch) Current() bool { return e.store.Leading() && e.store.raft.CurrentTerm() == e.term }

// maxInFlight is how many entries of one command are proposed at once: few enough
// that a large job does not hold up the others' commands.
const maxInFlight = 16

// Commit returns once a majority has stored the command and this node has applied
// it. After an error it may or may not take effect, and the epoch is of no more use.
func (e *Epoch) Commit(ctx context.Context, command *pb.Command) (ledger.Outcome, error) {
	entries, err := ledger.Entries(e.Number, e.commands.Add(1), command)
	if err != nil {
		return ledger.Outcome{}, err
	}
	var outcome ledger.Outcome
	for batch := range slices.Chunk(entries, maxInFlight) {
		futures := make([]raft.ApplyFuture, len(batch))
		for k, entry := range batch {
			futures[k] = e.store.raft.Apply(entry, 0)
		}
		for _, future := range futures {
			if err := e.store.wait(ctx, future); err != nil {
				return outcome, err
			}
			if outcome, _ = future.Response().(ledger.Outcome); errors.Is(outcome.Refusal, ledger.ErrStale) {
				return outcome, outcome.Refusal
			}
		}
	}
	return outcome, e.store.Err()
}
