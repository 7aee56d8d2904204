package store

import (
	"cmp"
	"errors"
	"fmt"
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
			err = fmt.Errorf("it cannot be decoded: %v", cause)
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
	file, err := os.Open(path)
	if err != nil {
		return classify(err)
	}
	err = survive(func() error {
		info, err := file.Stat()
		if err != nil {
			return err
		}
		if info.Size() == 0 {
			return errors.New("it is empty")
		}
		db, err := bbolt.Open(path, 0, &bbolt.Options{ReadOnly: true, Timeout: lockTimeout})
		if err != nil {
			return err
		}
		return errors.Join(db.View(func(tx *bbolt.Tx) (err error) {
			if tx.Size() > info.Size() {
				return errors.New("it is cut short")
			}
			if err := checkPages(file, uint64(db.Info().PageSize)); err != nil {
				return err
			}
			for problem := range tx.Check() {
				err = cmp.Or(err, problem)
			}
			return err
		}), db.Close())
	})
	if err := errors.Join(err, file.Close()); err != nil {
		return classify(fmt.Errorf("%s: %w", logFile, err))
	}
	return nil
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
