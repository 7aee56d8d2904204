//go:build unix

package clustertest

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	"github.com/rankspan/rankspan/internal/testing/netkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

const merged = `rankspan_reports_total{outcome="merged"}`

// submitEndless starts a job of 2^61 hypotheses.
func (c *cluster) submitEndless() {
	c.run(c.nodes[0], submitBinary(writeSteps(c.t, 62), "--detach")...).output()
}

// BenchmarkFailover times from a leader's death until the next one merges a report.
func BenchmarkFailover(b *testing.B) {
	for name, signal := range map[string]syscall.Signal{"killed": syscall.SIGKILL, "frozen": syscall.SIGSTOP} {
		b.Run(name, func(b *testing.B) {
			c := startCluster(b, 3)
			c.startWorker(c.nodes[0])
			c.submitEndless()
			var gaps []float64
			var total float64
			for b.Loop() {
				netkit.Eventually(b, "a lease", func() bool { return c.job().GetLeases() > 0 })
				leader, followers := c.roles()
				reports := func() float64 { return followers[0].metric(merged) + followers[1].metric(merged) }
				before, died := reports(), time.Now()
				leader.signal(signal)
				netkit.Eventually(b, "new work", func() bool { return reports() > before })
				gaps = append(gaps, time.Since(died).Seconds())
				total += gaps[len(gaps)-1]
				leader.kill()
				leader.start(b)
				leader.awaitReady()
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(total/float64(len(gaps)), "mean-s")
			b.ReportMetric(slices.Max(gaps), "worst-s")
		})
	}
}

// BenchmarkTwoWorkers compares two workers of one thread with an embedded run on
// two, each timed as a whole command.
func BenchmarkTwoWorkers(b *testing.B) {
	long := findLongJob(b, 20*time.Second)
	table, c := writeSteps(b, long.units), startCluster(b, 3)
	c.startWorker(c.nodes[0])
	c.startWorker(c.nodes[1])
	var embedded, clustered time.Duration
	timed := func(total *time.Duration, begin func() *process) {
		began := time.Now()
		p := begin()
		<-p.exited
		if *total += time.Since(began); p.output() != long.output {
			b.Fatal("the result is wrong")
		}
	}
	for b.Loop() {
		timed(&embedded, func() *process { return start(b, "coordinator", submitBinary(table, "--workers", "2")...) })
		timed(&clustered, func() *process { return c.run(c.nodes[0], submitBinary(table)...) })
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(embedded.Seconds()/float64(b.N), "embedded-s")
	b.ReportMetric(clustered.Seconds()/float64(b.N), "cluster-s")
	b.ReportMetric(100*embedded.Seconds()/clustered.Seconds(), "%-of-embedded")
}

// BenchmarkSimulatedWorkers gives a leader of three nodes workers that have their own
// TLS connections and heartbeats, but sleep in place of computing.
func BenchmarkSimulatedWorkers(b *testing.B) {
	for _, load := range []struct {
		name             string
		workers, threads int
	}{{"500x1", 500, 1}, {"500x16", 500, 16}} {
		b.Run(load.name, func(b *testing.B) {
			c := startCluster(b, 3)
			c.submitEndless()
			var workers sync.WaitGroup
			ctx, stop := context.WithCancel(b.Context())
			defer workers.Wait()
			defer stop()
			for range load.workers {
				cluster := c.client(certs.Worker)
				workers.Go(func() {
					err := cluster.Do(ctx, client.Forever, func(ctx context.Context, leader *grpc.ClientConn) error {
						return simulate(ctx, leader, load.threads)
					})
					if ctx.Err() == nil {
						b.Error(err)
					}
				})
			}
			slots := load.workers * load.threads
			netkit.Eventually(b, "all workers", func() bool { return int(c.job().GetLeases()) == slots })
			time.Sleep(2 * scheduler.ShardTime) // past the short first shards

			const cpuMetric = "process_cpu_seconds_total"
			leader, _ := c.roles()
			cpu, reports, began := leader.metric(cpuMetric), leader.metric(merged), time.Now()
			for b.Loop() {
				time.Sleep(10 * time.Second)
			}
			took := time.Since(began).Seconds()
			cpu, reports = leader.metric(cpuMetric)-cpu, leader.metric(merged)-reports
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*reports*scheduler.ShardTime.Seconds()/took/float64(slots), "%-busy")
			b.ReportMetric(reports/took, "reports/s")
			b.ReportMetric(100*cpu/took, "%-of-a-leader-core")
			b.ReportMetric(leader.metric("process_resident_memory_bytes")/(1<<20), "leader-MiB")
		})
	}
}

// simulate is a worker's session in which every shard takes just the time that is aimed at.
func simulate(ctx context.Context, leader *grpc.ClientConn, threads int) error {
	stream, err := pb.NewWorkServiceClient(leader).Work(ctx)
	if err != nil {
		return err
	}
	var sending sync.Mutex
	send := func(request *pb.WorkRequest) bool {
		sending.Lock()
		defer sending.Unlock()
		return stream.Send(request) == nil
	}
	send(&pb.WorkRequest{Kind: &pb.WorkRequest_Hello{Hello: &pb.Hello{Protocol: protocol.Version, Name: "simulated", Threads: uint32(threads)}}})
	for leases := 0; ; {
		order, err := stream.Recv()
		if err != nil {
			return err
		}
		if welcome := order.GetWelcome(); welcome != nil {
			go func() {
				for send(&pb.WorkRequest{}) {
					time.Sleep(welcome.GetHeartbeat().AsDuration())
				}
			}()
		}
		if lease := order.GetLease(); lease != nil {
			report := &pb.Report{Done: lease.GetRange(), Partial: &pb.Partial{Counts: []uint64{1, 1}}}
			outcome := &pb.Outcome{Lease: lease.GetId(), Report: report, Took: durationpb.New(scheduler.ShardTime)}
			took := scheduler.ShardTime
			// Threads that report in step would share their system calls.
			if leases++; leases <= threads {
				took = rand.N(took)
			}
			time.AfterFunc(took, func() { send(&pb.WorkRequest{Kind: &pb.WorkRequest_Outcome{Outcome: outcome}}) })
		}
	}
}
