// Package embedded drives a job on the threads of this process.
package embedded

import (
	"context"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rankspan/rankspan/internal/job"
)

// shardTime is the aim for one shard: often enough for progress and for sharing
// bounds, and long enough to hide the cost of cutting.
const shardTime = 100 * time.Millisecond

// Options tune a run. The zero value uses every core and reports nothing.
type Options struct {
	Threads int
	// OnProgress is called after each shard, by one goroutine at a time.
	OnProgress func(job.Progress)
}

func (o Options) threads() int {
	if o.Threads < 1 {
		return runtime.GOMAXPROCS(0)
	}
	return o.Threads
}

// Run computes the whole job. If ctx ends first it returns the cause, and no result.
func Run(ctx context.Context, plan *job.Plan, opts Options) (*job.Result, error) {
	fold, err := RunRanges(ctx, plan, job.Ranges{plan.Shape.Whole()}, opts)
	if err != nil {
		return nil, err
	}
	result, err := plan.Result(ctx, fold, opts.threads())
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return result, err
}

// RunRanges folds the given indexes: all of them, unless the job's budget runs out.
func RunRanges(ctx context.Context, plan *job.Plan, todo job.Ranges, opts Options) (*job.Fold, error) {
	opts.Threads = opts.threads()
	d := &driver{shape: plan.Shape, bulk: plan.Bulk(), runner: job.NewRunner(plan), opts: opts, free: append(job.Ranges{}, todo...)}
	d.changed.L = &d.mu

	group, running := errgroup.WithContext(ctx)
	if plan.Shape.Budget > 0 {
		var cancel context.CancelFunc
		running, cancel = context.WithTimeout(running, plan.Shape.Budget)
		defer cancel()
	}
	for range opts.Threads {
		group.Go(func() error { return d.work(running) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return &d.fold, nil
}

type driver struct {
	shape  job.Shape
	bulk   uint64
	runner *job.Runner
	opts   Options

	mu      sync.Mutex
	changed sync.Cond // a shard came back
	free    job.Ranges
	out     int // shards being run
	pace    job.Pace
	fold    job.Fold
}

func (d *driver) work(ctx context.Context) error {
	for {
		shard, ok := d.cut(ctx)
		if !ok {
			return nil
		}
		began := time.Now()
		shard.Yield = func() bool { return time.Since(began) > 2*shardTime }
		report, err := d.runner.Run(ctx, shard)
		if err := d.collect(shard, report, time.Since(began), err); err != nil {
			return err
		}
	}
}

// cut returns the next shard. With nothing free it waits for the shards that are
// out, since they may hand part of their range back.
func (d *driver) cut(ctx context.Context) (job.Shard, bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for len(d.free) == 0 && d.out > 0 {
		d.changed.Wait()
	}
	if len(d.free) == 0 || ctx.Err() != nil {
		return job.Shard{}, false
	}
	d.out++
	share := d.free.Len() / uint64(d.opts.Threads)
	return job.Shard{
		Range:   d.free.Take(max(d.pace.Next(d.shape, d.free.Len(), d.opts.Threads), min(d.bulk, share))),
		Known:   job.Partial{Inner: d.fold.Inner.Clone(), Outer: d.fold.Outer.Clone()},
		Threads: d.opts.Threads,
	}, true
}

func (d *driver) collect(shard job.Shard, report job.Report, took time.Duration, failure error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	defer d.changed.Broadcast()
	d.out--
	if failure != nil {
		return failure
	}
	d.fold.Add(report)
	d.free.Add(job.Range{Start: report.Done.End, End: shard.End})
	d.pace.Observe(report.Done.Len(), took, shardTime)
	if d.opts.OnProgress != nil {
		d.opts.OnProgress(d.shape.Progress(&d.fold))
	}
	return nil
}
