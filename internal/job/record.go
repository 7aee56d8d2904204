package job

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Limits on what workers can make a coordinator store. A record travels whole.
const (
	MaxRecordBytes = 1 << 20
	MaxJobRecords  = 64 << 20 // bytes, as Records.Bytes counts them
	recordOverhead = 32
)

// Record is what a shard found beyond bounds and counts. Nothing but the method computes with it.
type Record struct {
	Index    uint64         // one that the shard finished
	Critical *CriticalValue // the threshold behind the shard's bounds
	Data     []byte         // in the method's own encoding, which is part of the stored formats
}

// Records has at most one record for an index, in ascending order. Its records are immutable.
type Records []Record

// Bytes is about the room that the records take.
func (rs Records) Bytes() int {
	total := 0
	for _, r := range rs {
		total += recordOverhead + len(r.Data)
	}
	return total
}

// place is where the index's record is or would be.
func (rs Records) place(index uint64) (int, bool) {
	return slices.BinarySearchFunc(rs, index, func(r Record, index uint64) int { return cmp.Compare(r.Index, index) })
}

// add takes in the records of indexes that have none yet.
func (rs *Records) add(more Records) {
	for _, r := range more {
		if k, found := rs.place(r.Index); !found {
			*rs = slices.Insert(*rs, k, r)
		}
	}
}

func (rs Records) check(size uint64) error {
	for k, r := range rs {
		switch c := r.Critical; {
		case r.Index >= size || k > 0 && r.Index <= rs[k-1].Index:
			return fmt.Errorf("the record of index %d is out of place", r.Index)
		case len(r.Data) > MaxRecordBytes:
			return fmt.Errorf("a record has %d bytes, and the limit is %d", len(r.Data), MaxRecordBytes)
		case c != nil && (math.IsNaN(c.Value) || math.IsNaN(c.StdError) || c.Draws < 0):
			return errors.New("the figures of a critical value must be three numbers")
		}
	}
	if bytes := rs.Bytes(); bytes > MaxJobRecords {
		return fmt.Errorf("the records have %d bytes, and the limit is %d", bytes, MaxJobRecords)
	}
	return nil
}
