package server

import (
	"context"

	"golang.org/x/sync/semaphore"
)

const (
	workroomBytes = 64 << 20 // about one job of two million units
	smallJobBytes = 256 << 10
)

// workroom makes large jobs take turns at being planned and at having their results
// built. Either takes many times a job's size in memory.
type workroom struct{ room *semaphore.Weighted }

func newWorkroom() workroom { return workroom{semaphore.NewWeighted(workroomBytes)} }

// enter waits for room for a job of this size. A small job never waits.
func (w workroom) enter(ctx context.Context, bytes int) (leave func(), err error) {
	if bytes <= smallJobBytes {
		return func() {}, nil
	}
	share := int64(min(bytes, workroomBytes))
	if err := w.room.Acquire(ctx, share); err != nil {
		return nil, unavailable(context.Cause(ctx))
	}
	return func() { w.room.Release(share) }, nil
}
