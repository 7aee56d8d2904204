package store

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/hashicorp/raft"

	"github.com/rankspan/rankspan/internal/cluster/ledger"
)

// entryOverhead is roughly what an entry costs on disk besides its data.
const entryOverhead = 512

// machine is the ledger as Raft's FSM.
type machine struct {
	mu     sync.RWMutex
	ledger *ledger.Ledger

	// Raft calls the methods that use these from one goroutine.
	broken        error
	fail          func(error)
	logBytes      uint64 // since a snapshot was last due
	snapshotBytes uint64
	snapshotDue   chan struct{}
}

func newMachine(snapshotBytes uint64, fail func(error)) *machine {
	return &machine{ledger: ledger.New(), fail: fail, snapshotBytes: snapshotBytes, snapshotDue: make(chan struct{}, 1)}
}

func (m *machine) Apply(entry *raft.Log) any {
	if m.broken != nil {
		return nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	outcome, err := m.ledger.Apply(entry.Index, entry.Data)
	if err != nil {
		m.broken = fmt.Errorf("has a log entry, number %d, that cannot be applied: %w", entry.Index, err)
		m.fail(m.broken)
	}
	// Waiting for the log to rival the ledger keeps the cost of snapshots linear.
	if m.logBytes += uint64(len(entry.Data)) + entryOverhead; m.logBytes >= max(m.snapshotBytes, m.ledger.Bytes()/2) {
		m.logBytes = 0
		select {
		case m.snapshotDue <- struct{}{}:
		default:
		}
	}
	return outcome
}

func (m *machine) Snapshot() (raft.FSMSnapshot, error) {
	if m.broken != nil {
		return nil, m.broken
	}
	return snapshot{m.ledger.Snapshot()}, nil
}

func (m *machine) Restore(from io.ReadCloser) error {
	var restored *ledger.Ledger
	read, err := ledger.ReadSnapshot(from)
	if err == nil {
		restored, err = read.Ledger()
	}
	if err != nil {
		m.broken = fmt.Errorf("has a snapshot that cannot be restored: %w", err)
		m.fail(m.broken)
		return err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.ledger, m.logBytes = restored, 0
	return nil
}

type snapshot struct{ *ledger.Snapshot }

func (s snapshot) Persist(sink raft.SnapshotSink) error {
	if err := s.Write(sink); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	return sink.Close()
}

func (snapshot) Release() {}
