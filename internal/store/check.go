package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"os"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/hashicorp/raft"
	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// survive turns the panics and memory faults of reading a damaged file into errors.
func survive(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: %v", logFile, cause)
		}
	}()
	return read()
}

// classify explains an error from opening the log file.
func classify(err error) error {
	_, fromSystem := errors.AsType[syscall.Errno](err)
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return errors.New("is locked: another coordinator is using it")
	case errors.Is(err, fs.ErrNotExist), !fromSystem:
		return damaged(err)
	}
	return unwritable(err)
}

// checkBolt examines the log file's structure without writing to it.
func checkBolt(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return classify(err)
	}
	if info.Size() == 0 {
		return damaged(fmt.Errorf("%s is empty", logFile))
	}
	err = survive(func() error {
		db, err := bbolt.Open(path, 0, &bbolt.Options{ReadOnly: true, PreLoadFreelist: true, Timeout: lockTimeout})
		if err != nil {
			return fmt.Errorf("%s: %w", logFile, err)
		}
		return errors.Join(db.View(func(tx *bbolt.Tx) error {
			if tx.Size() > info.Size() {
				return fmt.Errorf("%s is cut short", logFile)
			}
			if err := checkMetaPages(path, db.Info().PageSize); err != nil {
				return err
			}
			return checkPages(tx)
		}), db.Close())
	})
	if err != nil {
		return classify(err)
	}
	return nil
}

// checkMetaPages insists on both of bbolt's roots. With the newer one damaged, bbolt
// falls back on the older without a word, and the last write is gone.
func checkMetaPages(path string, pageSize int) (err error) {
	const pageHeader, summed = 16, 56 // version 2 of the format
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	for page := range 2 {
		meta := make([]byte, summed+8)
		if _, err := file.ReadAt(meta, int64(page*pageSize+pageHeader)); err != nil {
			return err
		}
		sum := fnv.New64a()
		sum.Write(meta[:summed])
		if sum.Sum64() != binary.NativeEndian.Uint64(meta[summed:]) {
			return fmt.Errorf("%s: the checksum of page %d is wrong", logFile, page)
		}
	}
	return nil
}

// checkPages ends with bbolt's own check. That runs in a goroutine which survive
// cannot shield, and trusts pages' lengths, so all that it reads is read here first.
func checkPages(tx *bbolt.Tx) error {
	pages := int(tx.Size()) / tx.DB().Info().PageSize
	for id := 2; id < pages; id++ {
		page, err := tx.Page(id)
		if err != nil {
			return err
		}
		if page.Type != "free" {
			if id += page.OverflowCount; id >= pages {
				return fmt.Errorf("%s: page %d runs past the end", logFile, page.ID)
			}
		}
	}
	keys := fnv.New64a()
	err := tx.ForEach(func(_ []byte, bucket *bbolt.Bucket) error {
		return bucket.ForEach(func(key, _ []byte) error {
			bucket.Get(key)
			_, err := keys.Write(key)
			return err
		})
	})
	if err != nil {
		return err
	}
	for problem := range tx.Check() {
		if err == nil {
			err = fmt.Errorf("%s: %w", logFile, problem)
		}
	}
	return err
}

// checkLog makes sure that the snapshot and the log together hold every entry.
func (d *disk) checkLog() error {
	snapshots, err := d.snapshots.List()
	if err != nil {
		return err
	}
	var covered uint64
	if len(snapshots) > 0 {
		meta := snapshots[0]
		// The description has no checksum, but its name repeats what matters.
		if covered = meta.Index; !strings.HasPrefix(meta.ID, fmt.Sprintf("%d-%d-", meta.Term, meta.Index)) {
			return fmt.Errorf("the description of snapshot %s does not match its name", meta.ID)
		}
	}
	first, firstErr := d.FirstIndex()
	last, lastErr := d.LastIndex()
	switch {
	case firstErr != nil || lastErr != nil:
		return errors.Join(firstErr, lastErr)
	case d.fresh && max(last, covered) > 1:
		return fmt.Errorf("%s is missing", labelFile)
	case !d.fresh && max(last, covered) == 0:
		return errors.New("its log is empty")
	case first > covered+1:
		return fmt.Errorf("its log starts at entry %d, and the snapshot of the earlier ones is missing", first)
	}
	// Entries that the snapshot covers may have gaps, but followers may be sent them.
	for index := max(first, 1); index <= last; index++ {
		if err := d.readLog(index, &raft.Log{}); err != nil && (index > covered || index == last || !errors.Is(err, raft.ErrLogNotFound)) {
			return fmt.Errorf("log entry %d: %w", index, err)
		}
	}
	return nil
}
