package pairwise

import (
	"context"
	"sync"
	"sync/atomic"
)

const (
	batchNormals = 1 << 17 // a batch is about a millisecond of work
	crewNormals  = 1 << 24 // held by all drawers together, at up to 32 bytes each
)

// crew shares draws out among threads.
type crew struct {
	model   model
	drawers []*drawer // each made when its thread first works
}

func newCrew(m model, threads int) *crew {
	return &crew{m, make([]*drawer, max(min(threads, crewNormals/len(m.se)), 1))}
}

// each shares out count draws.
func (c *crew) each(ctx context.Context, count int, work func(d *drawer, start, end int)) error {
	return share(ctx, len(c.drawers), count, batchNormals/len(c.model.se), func(thread, start, end int) {
		if c.drawers[thread] == nil {
			c.drawers[thread] = newDrawer(c.model)
		}
		work(c.drawers[thread], start, end)
	})
}

// share calls work on batches of the given size that together make up [0, count),
// unless ctx ends. A single batch starts no goroutine.
func share(ctx context.Context, threads, count, size int, work func(thread, start, end int)) error {
	size = max(size, 1)
	var taken atomic.Int64
	run := func(thread int) {
		for ctx.Err() == nil {
			start := int(taken.Add(int64(size))) - size
			if start >= count {
				return
			}
			work(thread, start, min(start+size, count))
		}
	}
	var others sync.WaitGroup
	for thread := 1; thread < threads && thread*size < count; thread++ {
		others.Go(func() { run(thread) })
	}
	run(0)
	others.Wait()
	return ctx.Err()
}
