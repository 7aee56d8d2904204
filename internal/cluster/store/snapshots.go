package store

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"hash/crc64"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
)

// The Raft library's names in the folder of snapshots.
const (
	stateFile   = "state.bin"
	metaFile    = "meta.json"
	partPattern = "*.tmp"
)

// logReserve is room for the two largest batches of entries. A snapshot leaves it to the log.
const logReserve = 8 << 20

// snapshots is the Raft library's folder of snapshots, with a writer of our own.
// After a failed write the library's keeps the file, open and taking its space.
type snapshots struct {
	*raft.FileSnapshotStore
	dir       string
	freeSpace func(dir string) (uint64, bool)
	// placed is told of each snapshot that has become the latest.
	placed func() error
	// received, if there is one, is what the next Create returns.
	received atomic.Pointer[part]
}

func openSnapshots(dataDir string, logger hclog.Logger, placed func() error) (*snapshots, error) {
	s := &snapshots{dir: filepath.Join(dataDir, snapshotsDir), freeSpace: freeSpace, placed: placed}
	// A crash in the middle of a snapshot leaves a part that nothing else removes.
	parts, _ := fs.Glob(os.DirFS(s.dir), partPattern) // fails only for a bad pattern
	for _, name := range parts {
		if err := os.RemoveAll(filepath.Join(s.dir, name)); err != nil {
			return nil, err
		}
	}
	var err error
	s.FileSnapshotStore, err = raft.NewFileSnapshotStoreWithLogger(dataDir, 1, logger)
	return s, err
}

// fits returns an error if a snapshot of this size would crowd out the log, whose
// next write would then stop the node.
func (s *snapshots) fits(size uint64) error {
	need := size + min(size, logReserve)
	if free, known := s.freeSpace(s.dir); known && free < need {
		return fmt.Errorf("it needs %d KiB of the disk, and %d KiB are free", need>>10, free>>10)
	}
	return nil
}

// receive copies a leader's snapshot to the disk, where it counts for nothing yet.
func (s *snapshots) receive(from io.Reader, size int64) (*part, error) {
	if err := s.fits(uint64(size)); err != nil {
		return nil, err
	}
	p, err := s.newPart()
	if err != nil {
		return nil, err
	}
	if _, err := io.CopyN(p, from, size); err != nil {
		return nil, errors.Join(err, p.Cancel())
	}
	if err := p.sync(); err != nil {
		return nil, errors.Join(err, p.Cancel())
	}
	return p, nil
}

func (s *snapshots) Create(version raft.SnapshotVersion, index, term uint64,
	cluster raft.Configuration, clusterIndex uint64, _ raft.Transport) (_ raft.SnapshotSink, err error) {
	p := s.received.Swap(nil)
	if p == nil {
		if p, err = s.newPart(); err != nil {
			return nil, err
		}
	}
	p.meta = raft.SnapshotMeta{
		Version: version, ID: fmt.Sprintf("%d-%d-%d", term, index, time.Now().UnixMilli()),
		Index: index, Term: term, Configuration: cluster, ConfigurationIndex: clusterIndex,
	}
	return p, nil
}

// part is a snapshot that is being written. Close puts it in place, or removes it.
type part struct {
	*bufio.Writer
	store *snapshots
	dir   string
	file  *os.File
	sum   hash.Hash64
	meta  raft.SnapshotMeta
	ended bool // Raft closes or cancels a part again
}

func (s *snapshots) newPart() (*part, error) {
	dir, err := os.MkdirTemp(s.dir, partPattern)
	if err != nil {
		return nil, err
	}
	file, err := os.Create(filepath.Join(dir, stateFile))
	if err != nil {
		return nil, errors.Join(err, os.Remove(dir))
	}
	sum := crc64.New(crc64.MakeTable(crc64.ECMA))
	return &part{Writer: bufio.NewWriter(io.MultiWriter(file, sum)), store: s, dir: dir, file: file, sum: sum}, nil
}

func (p *part) ID() string { return p.meta.ID }

func (p *part) Cancel() error {
	if p.ended {
		return nil
	}
	p.ended = true
	_ = p.file.Close() // its content no longer matters
	return os.RemoveAll(p.dir)
}

func (p *part) Close() error {
	if p.ended {
		return nil
	}
	if err := p.place(); err != nil {
		return errors.Join(err, p.Cancel())
	}
	p.ended = true
	return errors.Join(p.store.placed(), p.store.ReapSnapshots())
}

func (p *part) sync() error {
	if err := p.Flush(); err != nil {
		return err
	}
	return p.file.Sync()
}

func (p *part) place() (err error) {
	if err := p.sync(); err != nil {
		return err
	}
	if p.meta.Size, err = p.file.Seek(0, io.SeekCurrent); err != nil {
		return err
	}
	description, err := json.Marshal(struct {
		raft.SnapshotMeta
		CRC []byte
	}{p.meta, p.sum.Sum(nil)})
	if err := errors.Join(err, p.file.Close()); err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(filepath.Join(p.dir, metaFile), append(description, '\n')); err != nil {
		return err
	}
	return atomicfile.Rename(p.dir, filepath.Join(p.store.dir, p.meta.ID))
}

// dropStranded deletes the entries that the snapshot covers, unless the log has the
// snapshot's last entry. Without that they may be a deposed leader's, which this
// node must not pass on as history. Later entries wait for a leader to replace them.
func (d *disk) dropStranded() error {
	listed, err := d.snapshots.List()
	if err != nil || len(listed) == 0 {
		return err
	}
	var last raft.Log
	if d.readLog(listed[0].Index, &last) == nil && last.Term == listed[0].Term {
		return nil
	}
	if first, err := d.FirstIndex(); err != nil || first == 0 || first > listed[0].Index {
		return err
	}
	return d.DeleteRange(0, listed[0].Index)
}
