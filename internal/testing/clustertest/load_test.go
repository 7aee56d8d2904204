//go:build unix

package clustertest

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// mostKept is how many jobs the load leaves in the cluster.
const mostKept = 24

// load submits small jobs all through a round. It checks that the cluster lists every
// job that it acknowledged and none that it deleted, and that each result is the embedded run's.
type load struct {
	t       testing.TB
	api     *client.Cluster
	stop    context.CancelFunc
	running sync.WaitGroup
	quiet   atomic.Bool // no work starts meanwhile

	mu                     sync.Mutex
	kept                   map[string]*pb.Result // acknowledged jobs, with the embedded result
	deleted                map[string]bool
	acknowledged, compared int
	story                  []string
}

func startLoad(c *cluster, seed uint64) *load {
	ctx, stop := context.WithCancel(c.t.Context())
	l := &load{t: c.t, api: c.api, stop: stop, kept: map[string]*pb.Result{}, deleted: map[string]bool{}}
	// With several submitters, a leader that is cut off has several entries under way.
	for submitter := range uint64(4) {
		random, number := rand.New(rand.NewPCG(seed, submitter)), 0
		l.every(ctx, 400*time.Millisecond, func() error {
			number++
			return l.submit(ctx, fmt.Sprintf("j%06d-%d", number, submitter), random)
		})
	}
	l.every(ctx, 50*time.Millisecond, func() error { return l.retireOldest(ctx) })
	l.every(ctx, 200*time.Millisecond, func() error { return l.audit(ctx) })
	c.t.Cleanup(func() {
		if l.running.Wait(); c.t.Failed() {
			c.t.Log("\n" + strings.Join(l.story, "\n"))
		}
	})
	return l
}

// every repeats work until ctx ends. The client follows elections, so any error is the cluster's fault.
func (l *load) every(ctx context.Context, pause time.Duration, work func() error) {
	l.running.Go(func() {
		for ; ctx.Err() == nil; time.Sleep(pause) {
			if l.quiet.Load() {
				continue
			}
			if err := work(); err != nil && ctx.Err() == nil {
				l.note("%v", err)
				l.t.Error(err)
				return
			}
		}
	})
}

// note adds to what a round that fails prints.
func (l *load) note(format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.story = append(l.story, time.Now().Format("15:04:05.000 ")+fmt.Sprintf(format, args...))
}

// randomJob takes milliseconds. One in twelve has names so long that it fills several log entries.
func randomJob(random *rand.Rand) (job.Spec, job.Table) {
	spec, table := job.DefaultSpec(), job.Table{}
	spec.CoverageDraws, spec.Draws, spec.Seed = 0, 200, random.Uint64()
	switch random.IntN(4) {
	case 0:
		spec.Algorithm = job.Binary
	case 1:
		spec.Method = job.Full
	case 2:
		spec.Method = job.Stepdown
	}
	padding := ""
	if random.IntN(12) == 0 {
		padding = strings.Repeat("x", 30<<10)
	}
	for k := range 6 + random.IntN(10) {
		table.Names = append(table.Names, fmt.Sprint("u", k, padding))
		table.Estimates, table.SEs = append(table.Estimates, 3*random.NormFloat64()), append(table.SEs, 0.5+random.Float64())
	}
	return spec, table
}

func (l *load) submit(ctx context.Context, id string, random *rand.Rand) error {
	spec, table := randomJob(random)
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		return err
	}
	want, err := embedded.Run(ctx, plan, embedded.Options{Threads: 1})
	if err != nil {
		return err
	}
	if err := l.api.Submit(ctx, id, spec, table); err != nil {
		return fmt.Errorf("submit %s: %w", id, err)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.kept[id] = wire.FromResult(want)
	l.acknowledged++
	return nil
}

func (l *load) keptIDs() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Sorted(maps.Keys(l.kept))
}

func (l *load) compare(ctx context.Context, id string) error {
	got, err := l.api.Wait(ctx, id, func(*pb.JobStatus) {})
	if err != nil {
		return fmt.Errorf("the acknowledged job %s: %w", id, err)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if !proto.Equal(wire.FromResult(got), l.kept[id]) {
		return fmt.Errorf("the result of job %s is not the embedded run's", id)
	}
	delete(l.kept, id)
	l.compared++
	return nil
}

// retireOldest leaves a job until it has lived through some faults.
func (l *load) retireOldest(ctx context.Context) error {
	ids := l.keptIDs()
	if len(ids) <= mostKept {
		return nil
	}
	if err := l.compare(ctx, ids[0]); err != nil {
		return err
	}
	if err := l.api.Delete(ctx, ids[0]); err != nil {
		return fmt.Errorf("delete %s: %w", ids[0], err)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.deleted[ids[0]] = true
	return nil
}

// audit holds a status to all that was acknowledged before it was asked for.
func (l *load) audit(ctx context.Context) error {
	l.mu.Lock()
	missing, deleted := maps.Clone(l.kept), maps.Clone(l.deleted)
	l.mu.Unlock()
	status, err := l.api.Status(ctx, "")
	if err != nil {
		return fmt.Errorf("status: %w", err)
	}
	for _, j := range status.GetJobs() {
		if delete(missing, j.GetId()); deleted[j.GetId()] {
			return fmt.Errorf("node %s lists the deleted job %s", status.GetLeader(), j.GetId())
		}
	}
	for _, id := range l.keptIDs() {
		if missing[id] != nil {
			return fmt.Errorf("node %s has lost the acknowledged job %s", status.GetLeader(), id)
		}
	}
	return nil
}

// awaitProgress waits until the cluster has taken a few more jobs.
func (l *load) awaitProgress() {
	count := func() int {
		l.mu.Lock()
		defer l.mu.Unlock()
		return l.acknowledged
	}
	before := count()
	netkit.Eventually(l.t, "more jobs", func() bool { return count() >= before+5 || l.t.Failed() })
}

// finish compares the results of the jobs that are left.
func (l *load) finish() (acknowledged, compared int) {
	l.stop()
	if l.running.Wait(); l.t.Failed() {
		l.t.FailNow()
	}
	ctx, cancel := context.WithTimeout(l.t.Context(), 2*time.Minute)
	defer cancel()
	for _, id := range l.keptIDs() {
		must(l.t, l.compare(ctx, id))
	}
	return l.acknowledged, l.compared
}
