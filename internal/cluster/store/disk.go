package store

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/cluster/ledger"
)

// The contents of a data directory.
const (
	labelFile    = "cluster.json"
	logFile      = "raft.db"
	snapshotsDir = "snapshots" // named by the Raft library
)

// lockTimeout lets a restart wait for a process that is just exiting.
const lockTimeout = 2 * time.Second

var joinedKey = []byte("rankspan.joined")

// layoutFormat is what the directory's layout needs. Its entries and snapshots say what they need.
const layoutFormat = 1

// label is written last when a directory is made, so with it the rest must be there.
type label struct {
	Format uint32   `json:"format"`
	Voters []string `json:"voters"`
}

// disk is Raft's log and stable store. It adds a checksum to each entry, which
// bbolt does not, and reports every fault. Its errors follow "data directory DIR".
type disk struct {
	*raftboltdb.BoltStore
	snapshots *snapshots

	dir    string
	voters []string
	fresh  bool
	joined atomic.Bool
	fail   func(error)
}

func damaged(err error) error {
	return fmt.Errorf("is damaged: %w. Move it aside; a node with an empty one catches up from the other nodes, "+
		"and a lone node needs a backup (`coordinator restore`)", err)
}

func unwritable(err error) error {
	return fmt.Errorf("cannot be written: %w. No acknowledged job is lost; if the disk is full, make room and start again", err)
}

func openDisk(dir string, voters []string, logger hclog.Logger, fail func(error)) (_ *disk, err error) {
	d := &disk{dir: dir, voters: voters, fail: fail}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, unwritable(err)
	}
	if err := d.readLabel(); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, logFile)
	if info, err := os.Stat(path); !d.fresh || err == nil && info.Size() > 0 {
		if err := checkBolt(path); err != nil {
			return nil, err
		}
	}
	err = survive(func() (err error) {
		d.BoltStore, err = raftboltdb.New(raftboltdb.Options{Path: path, BoltOptions: &bbolt.Options{Timeout: lockTimeout}})
		return err
	})
	if err != nil {
		return nil, classify(err)
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, d.Close())
		}
	}()

	if d.snapshots, err = openSnapshots(dir, logger, d.dropStranded); err != nil {
		return nil, unwritable(err)
	}
	if err := survive(d.checkLog); err != nil {
		return nil, damaged(err)
	}
	if err := d.dropStranded(); err != nil {
		return nil, unwritable(err)
	}
	joined, _ := d.Get(joinedKey) // fails only if it is not there
	d.joined.Store(len(joined) > 0)
	return d, nil
}

func (d *disk) readLabel() error {
	content, err := os.ReadFile(filepath.Join(d.dir, labelFile))
	if d.fresh = errors.Is(err, fs.ErrNotExist); d.fresh {
		return nil
	} else if err != nil {
		return fmt.Errorf("cannot be read: %w", err)
	}
	var l label
	if err := json.Unmarshal(content, &l); err != nil {
		return damaged(fmt.Errorf("%s: %w", labelFile, err))
	}
	if err := ledger.CheckFormat(l.Format); err != nil {
		return fmt.Errorf("cannot be used: %w", err)
	}
	if !slices.Equal(l.Voters, d.voters) {
		return fmt.Errorf("belongs to a cluster of the nodes %q, but --id and --peers name %q. "+
			"Addresses may change and ids may not; move jobs to a new cluster with `coordinator backup`", l.Voters, d.voters)
	}
	return nil
}

// prepare founds a fresh directory. Every node writes the same first entry, with
// ids for addresses, so that the addresses can change.
func (d *disk) prepare(config *raft.Config, transport raft.Transport) error {
	if !d.fresh {
		return nil
	}
	var cluster raft.Configuration
	for _, id := range d.voters {
		cluster.Servers = append(cluster.Servers, raft.Server{ID: raft.ServerID(id), Address: raft.ServerAddress(id)})
	}
	// Bootstrapping in memory first makes this safe to repeat after a crash.
	memory := raft.NewInmemStore()
	var first raft.Log
	if err := raft.BootstrapCluster(config, memory, memory, raft.NewInmemSnapshotStore(), transport, cluster); err != nil {
		return err
	}
	if err := memory.GetLog(1, &first); err != nil {
		return err
	}
	if err := d.BoltStore.SetUint64([]byte("CurrentTerm"), first.Term); err != nil {
		return err
	}
	if err := d.StoreLog(&first); err != nil {
		return err
	}
	if len(d.voters) == 1 {
		d.join()
	}
	content, err := json.Marshal(label{layoutFormat, d.voters})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(d.dir, labelFile), append(content, '\n'))
}

func (d *disk) join() {
	if !d.joined.Load() && d.wrote(d.Set(joinedKey, []byte{1})) == nil {
		d.joined.Store(true)
	}
}

func (d *disk) wrote(err error) error {
	if err != nil {
		d.fail(unwritable(err))
	}
	return err
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(entry *raft.Log) []byte {
	head := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64([]byte{byte(entry.Type)}, entry.Index), entry.Term)
	return binary.BigEndian.AppendUint32(nil, crc32.Update(crc32.Checksum(head, castagnoli), castagnoli, entry.Data))
}

func (d *disk) StoreLog(entry *raft.Log) error { return d.StoreLogs([]*raft.Log{entry}) }

func (d *disk) StoreLogs(entries []*raft.Log) error {
	summed := make([]*raft.Log, len(entries))
	for k, entry := range entries {
		summed[k] = new(*entry)
		summed[k].Extensions = checksum(entry)
	}
	return d.wrote(d.BoltStore.StoreLogs(summed))
}

func (d *disk) DeleteRange(first, last uint64) error {
	return d.wrote(d.BoltStore.DeleteRange(first, last))
}

func (d *disk) readLog(index uint64, entry *raft.Log) error {
	if err := d.BoltStore.GetLog(index, entry); err != nil {
		return err
	}
	if entry.Index != index || !bytes.Equal(entry.Extensions, checksum(entry)) {
		return errors.New("its checksum is wrong")
	}
	entry.Extensions = nil
	return nil
}

// GetLog and SetUint64 end the calling goroutine at a fault, because Raft would
// panic on the error before the node could say what is wrong.
func (d *disk) GetLog(index uint64, entry *raft.Log) error {
	err := survive(func() error { return d.readLog(index, entry) })
	if err != nil && !errors.Is(err, raft.ErrLogNotFound) {
		d.fail(damaged(fmt.Errorf("log entry %d: %w", index, err)))
		runtime.Goexit()
	}
	return err
}

func (d *disk) SetUint64(key []byte, value uint64) error {
	if d.wrote(d.BoltStore.SetUint64(key, value)) != nil {
		runtime.Goexit()
	}
	return nil
}
