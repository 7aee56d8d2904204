package pairwise

import (
	"context"
	"sync"
	"sync/atomic"
)

const (
	batchNormals = 1 << 17 // a batch is about a millisecond of work
	crewNormals  = 1 << 24 // held by all drawers together, at 16 bytes each
)

// crew shares draws out among threads.
type crew struct {
	model   model
	drawers []*drawer // each made when its thread first works
}

func newCrew(m model, threads int) *crew {
	return &crew{m, make([]*drawer, max(min(threads, crewNormals/len(m.se)), 1))}
}

// each calls work on batches that together make up [0, count), unless ctx ends.
func (c *crew) each(ctx context.Context, count int, work func(d *drawer, start, end int)) error {
	size := max(batchNormals/len(c.model.se), 1)
	var taken atomic.Int64
	run := func(thread int) {
		for ctx.Err() == nil {
			start := int(taken.Add(int64(size))) - size
			if start >= count {
				return
			}
			if c.drawers[thread] == nil {
				c.drawers[thread] = newDrawer(c.model)
			}
			work(c.drawers[thread], start, min(start+size, count))
		}
	}
	var others sync.WaitGroup
	for thread := 1; thread < len(c.drawers) && thread*size < count; thread++ {
		others.Go(func() { run(thread) })
	}
	run(0)
	others.Wait()
	return ctx.Err()
}
