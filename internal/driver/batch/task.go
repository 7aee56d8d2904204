package batch

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
)

// MaxTasks is the most tasks in a run, and the most that a Kubernetes Job indexes at once.
const MaxTasks = 100_000

// rounds is how many pieces of a long stretch each task gets.
const rounds = 64

const (
	partExtension = ".part"
	partName      = "%d-of-%d" + partExtension
)

// Task is one of the Count processes of a run. Index counts from 0.
type Task struct{ Index, Count int }

// Validate refuses a task that no run has.
func (t Task) Validate() error {
	if t.Count < 1 || t.Count > MaxTasks {
		return fault.Invalidf("count must be between 1 and %d; got %d", MaxTasks, t.Count)
	}
	if t.Index < 0 || t.Index >= t.Count {
		return fault.Invalidf("with count %d the index must be between 0 and %d; got %d", t.Count, t.Count-1, t.Index)
	}
	return nil
}

func (t Task) fileName() string { return fmt.Sprintf(partName, t.Index, t.Count) }

// taskNamed is the task that writes a file of this name, if any does.
func taskNamed(name string) (t Task, ok bool) {
	_, err := fmt.Sscanf(name, partName, &t.Index, &t.Count)
	return t, err == nil && t.Validate() == nil && t.fileName() == name
}

// share is the task's indexes of a job. The shares of a run partition the job, and
// may be empty. Stored parts are checked against this, so it must never change.
//
// The cost of an index varies along the job, so the job is cut into many pieces, and
// these are dealt out in rounds.
func (t Task) share(s job.Shape) job.Ranges {
	var share job.Ranges
	count := uint64(t.Count)
	for _, st := range stretches(s) {
		pieces := min(st.grains(), rounds*count)
		for round := uint64(0); round*count < pieces; round++ {
			if piece := round*count + (uint64(t.Index)+turn(round))%count; piece < pieces {
				share.Add(job.Range{Start: st.cut(piece, pieces), End: st.cut(piece+1, pieces)})
			}
		}
	}
	return share
}

// UsefulTasks is the largest count that gives every task some work.
func UsefulTasks(s job.Shape) int {
	var most uint64
	for _, st := range stretches(s) {
		most = max(most, st.grains())
	}
	return int(min(most, MaxTasks))
}

// stretch is indexes of one kind, to be cut at multiples of grain.
type stretch struct {
	job.Range
	grain uint64
}

// stretches keeps the uncounted indexes apart: they are few and dear, and would
// otherwise all fall in the last piece.
func stretches(s job.Shape) []stretch {
	counted := s.Size - min(s.Uncounted, s.Size)
	return []stretch{{job.Range{End: counted}, s.Grain}, {job.Range{Start: counted, End: s.Size}, 1}}
}

func (s stretch) grains() uint64 { return s.Len()/s.grain + min(s.Len()%s.grain, 1) }

// cut is where a piece starts, when the stretch is cut into near-equal pieces.
func (s stretch) cut(piece, pieces uint64) uint64 {
	if piece == pieces {
		return s.End
	}
	hi, lo := bits.Mul64(piece, s.grains())
	before, _ := bits.Div64(hi, lo, pieces)
	return s.Start + before*s.grain
}

// turn rotates a round irregularly. Cost often follows the bits of an index, and a
// plain stride would give one task the dear piece of every round. The first round
// is not turned, so that a small job goes to the first tasks.
func turn(round uint64) uint64 {
	if round == 0 {
		return 0
	}
	sum := sha256.Sum256(binary.BigEndian.AppendUint64(nil, round))
	return uint64(binary.BigEndian.Uint32(sum[:]))
}
