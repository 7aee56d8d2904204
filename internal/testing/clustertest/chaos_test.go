//go:build unix

package clustertest

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/testing/netkit"
)

var (
	chaosSeed = flag.Uint64("chaos.seed", 1, "the seed of the first round of TestChaos")
	chaosTime = flag.Duration("chaos.time", 0, "start further rounds of TestChaos, with the next seeds, for this long")
)

// stepsPerRound makes a round last about a minute.
const stepsPerRound = 18

// TestChaos puts real processes through overlapping faults while clients keep them
// busy. A seed fixes the faults, their order and their lengths; the timing of the
// processes is the system's.
func TestChaos(t *testing.T) {
	if testing.Short() {
		t.Skip("runs real processes for a minute")
	}
	t.Parallel()
	total, started := tally{}, time.Now()
	for seed := *chaosSeed; seed == *chaosSeed || time.Since(started) < *chaosTime; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			counts := newChaos(t, seed).run()
			t.Log(counts)
			for what, count := range counts {
				total[what] += count
			}
			total["rounds"]++
		})
	}
	t.Logf("in %v: %v", time.Since(started).Round(time.Second), total)
}

// tally counts what happened.
type tally map[string]int

func (t tally) String() string {
	var counts []string
	for _, what := range slices.Sorted(maps.Keys(t)) {
		counts = append(counts, fmt.Sprint(what, " ", t[what]))
	}
	return strings.Join(counts, ", ")
}

// chaos is one round. Its nodes reach each other through links, and clients reach every node directly.
type chaos struct {
	*cluster
	random  *rand.Rand
	links   map[[2]*node]*netkit.Link // from, to
	workers []*process
	struck  map[*node]bool // stopped or frozen
	wiped   *node          // the last one, until it has caught up
	counts  tally
}

func newChaos(t *testing.T, seed uint64) *chaos {
	size, random := 3, rand.New(rand.NewPCG(seed, 0))
	if seed%4 == 0 {
		size = 5
	}
	snapshotKiB := []string{"16", "64", "1024"}[random.IntN(3)]
	c := &chaos{
		cluster: newCluster(t, size, "--snapshot-kib", snapshotKiB, "--lease-timeout", "3s"),
		random:  random, links: map[[2]*node]*netkit.Link{}, struck: map[*node]bool{}, counts: tally{},
	}
	for _, from := range c.nodes {
		peers := []string{from.id + "=" + from.raft}
		for _, to := range c.nodes {
			if to != from {
				link := netkit.NewLink(t, to.raft)
				c.links[[2]*node{from, to}], peers = link, append(peers, to.id+"="+link.Address)
			}
		}
		from.args[slices.Index(from.args, "--peers")+1] = strings.Join(peers, ",")
	}
	c.start()
	c.workers = []*process{c.launchWorker(), c.launchWorker()}
	return c
}

func (c *chaos) launchWorker() *process {
	var addresses []string
	for _, n := range c.nodes {
		addresses = append(addresses, n.api)
	}
	return start(c.t, "worker", "run", "--addr", strings.Join(addresses, ","), "--tls-dir", filepath.Join(c.certs, "worker"), "--threads", "1")
}

// A fault strikes at a node, or near it, and returns what mends it. It returns nil if
// it cannot strike now. pick makes any further choice.
type fault func(c *chaos, n *node, pick int) (mend func())

var faults = []struct {
	name   string
	strike fault
}{
	{"kills", (*chaos).kill},
	{"kills of all nodes", (*chaos).killAll},
	{"freezes", (*chaos).freeze},
	{"wipes", (*chaos).wipe},
	{"hand-overs", (*chaos).handOver},
	{"partitions", (*chaos).isolate},
	{"cut links", (*chaos).cutLink},
	{"slow links", (*chaos).slowLinks},
	{"workers killed or frozen", (*chaos).strikeWorker},
}

func (c *chaos) run() tally {
	load := startLoad(c.cluster, c.random.Uint64())
	mends := map[int][]func(){} // by the step before which they are due
	var deck []int
	for step := 0; step < stepsPerRound && !c.t.Failed(); step++ {
		for _, mend := range mends[step] {
			mend()
		}
		delete(mends, step)
		// Each kind comes up once before any comes again. A step draws the same whatever it finds.
		if len(deck) == 0 {
			c.loseAHolder(load)
			deck = c.random.Perm(len(faults))
		}
		f, target, atLeader := faults[deck[0]], c.nodes[c.random.IntN(len(c.nodes))], c.random.IntN(2) == 0
		pick, steps, lull := c.random.IntN(1<<20), c.random.IntN(4), c.random.Float64()
		deck = deck[1:]
		if leader := c.leader(); atLeader && leader != nil {
			target = leader
		}
		if mend := f.strike(c, target, pick); mend != nil {
			c.counts[f.name]++
			load.note("%s: node %s, for %d steps", f.name, target.id, steps)
			if steps == 0 {
				mend()
			} else {
				mends[step+steps] = append(mends[step+steps], mend)
			}
		}
		// Many faults come hard on the last, and some after the cluster has settled.
		time.Sleep(time.Duration(lull * lull * float64(6*time.Second)))
		c.checkRunning()
		// Now and then all is mended, and the cluster must recover with no help.
		if len(deck) == 0 {
			for _, due := range slices.Sorted(maps.Keys(mends)) {
				for _, mend := range mends[due] {
					mend()
				}
			}
			clear(mends)
			load.note("all is mended")
			c.awaitWhole()
			load.awaitProgress()
		}
	}
	c.counts["jobs acknowledged"], c.counts["results compared"] = load.finish()
	return c.counts
}

// loseAHolder brings about, in a whole cluster, what chance seldom does: the latest jobs
// are on a bare majority, one of those loses its disk, and the leader goes at once.
func (c *chaos) loseAHolder(load *load) {
	order, away := c.random.Perm(len(c.nodes)-1), time.Duration(3000+c.random.IntN(4000))*time.Millisecond
	end, lull := []syscall.Signal{syscall.SIGTERM, syscall.SIGTERM, syscall.SIGKILL}[c.random.IntN(3)], c.random.IntN(1500)
	leader, followers := c.roles()
	var lagging []func()
	for _, k := range order[:len(order)/2] {
		lagging = append(lagging, c.kill(followers[k], 0))
	}
	load.awaitProgress()
	// With no new entries, the leader goes on believing what the holder last acknowledged.
	load.quiet.Store(true)
	defer load.quiet.Store(false)
	time.Sleep(away)
	for _, mend := range lagging {
		mend()
	}
	awaitLive := func() {
		netkit.Eventually(c.t, "the nodes to listen", func() bool {
			return !slices.ContainsFunc(c.nodes, func(n *node) bool { return n.get("/livez") == "" })
		})
	}
	awaitLive()
	time.Sleep(400 * time.Millisecond) // for a heartbeat, without which the leader would step down
	holder := followers[order[len(order)/2]]
	restart := c.wipe(holder, 0)
	time.Sleep(time.Duration(lull) * time.Millisecond)
	restart()
	awaitLive()
	mend := c.stop(leader, end)
	c.counts["wipes as a leader goes"]++
	load.note("node %s was wiped while others lagged, and then node %s was %v", holder.id, leader.id, end)
	time.Sleep(3 * time.Second)
	mend()
}

// leader returns a node that takes itself for the leader, or nil.
func (c *chaos) leader() *node {
	for _, n := range c.nodes {
		if !c.struck[n] && strings.Contains(n.get("/metrics"), "\nrankspan_leader 1\n") {
			return n
		}
	}
	return nil
}

func (c *chaos) checkRunning() {
	for _, n := range c.nodes {
		if !c.struck[n] && !n.running() {
			c.t.Fatalf("node %s exited by itself", n.id)
		}
	}
	if slices.ContainsFunc(c.workers, func(w *process) bool { return w != nil && !w.running() }) {
		c.t.Fatal("a worker exited by itself")
	}
}

func (c *chaos) awaitWhole() {
	for _, n := range c.nodes {
		n.awaitReady()
	}
	c.wiped = nil
}

// stop signals a node that is not struck yet, and returns what starts it again.
func (c *chaos) stop(n *node, signal syscall.Signal) func() {
	if c.struck[n] {
		return nil
	}
	c.struck[n] = true
	n.signal(signal)
	n.exitCode()
	return func() {
		n.start(c.t)
		delete(c.struck, n)
	}
}

func (c *chaos) kill(n *node, _ int) func() { return c.stop(n, syscall.SIGKILL) }

func (c *chaos) handOver(n *node, _ int) func() {
	if leader := c.leader(); leader != nil {
		n = leader
	}
	return c.stop(n, syscall.SIGTERM)
}

func (c *chaos) killAll(*node, int) func() {
	var mends []func()
	for _, n := range c.nodes {
		if mend := c.stop(n, syscall.SIGKILL); mend != nil {
			mends = append(mends, mend)
		}
	}
	return func() {
		for _, mend := range mends {
			mend()
		}
	}
}

func (c *chaos) freeze(n *node, _ int) func() {
	if c.struck[n] {
		return nil
	}
	c.struck[n] = true
	n.signal(syscall.SIGSTOP)
	return func() {
		n.signal(syscall.SIGCONT)
		delete(c.struck, n)
	}
}

// wipe loses one disk at a time, as the manual asks: the last must have caught up.
func (c *chaos) wipe(n *node, _ int) func() {
	if last := c.wiped; last != nil && last != n && (c.struck[last] || last.get("/readyz") == "") {
		return nil
	}
	mend := c.stop(n, syscall.SIGKILL)
	if mend != nil {
		c.wiped = n
		must(c.t, os.RemoveAll(n.dir))
	}
	return mend
}

// afflict sets something on the links that have all these nodes as ends, and returns what clears it.
func (c *chaos) afflict(set func(link *netkit.Link, on bool), ends ...*node) func() {
	setAll := func(on bool) {
		for pair, link := range c.links {
			if !slices.ContainsFunc(ends, func(n *node) bool { return !slices.Contains(pair[:], n) }) {
				set(link, on)
			}
		}
	}
	setAll(true)
	return func() { setAll(false) }
}

func (c *chaos) isolate(n *node, _ int) func() { return c.afflict((*netkit.Link).Stall, n) }

func (c *chaos) cutLink(n *node, pick int) func() {
	other := (slices.Index(c.nodes, n) + 1 + pick%(len(c.nodes)-1)) % len(c.nodes)
	return c.afflict((*netkit.Link).Stall, n, c.nodes[other])
}

func (c *chaos) slowLinks(n *node, pick int) func() {
	return c.afflict(func(link *netkit.Link, on bool) {
		if link.Limit(0); on {
			link.Limit(16 << 10 << (pick % 5))
		}
	}, n)
}

func (c *chaos) strikeWorker(_ *node, pick int) func() {
	k := pick % len(c.workers)
	w := c.workers[k]
	if w == nil {
		return nil
	}
	c.workers[k] = nil
	if pick/len(c.workers)%2 == 0 {
		w.kill()
		return func() { c.workers[k] = c.launchWorker() }
	}
	w.signal(syscall.SIGSTOP)
	return func() {
		w.signal(syscall.SIGCONT)
		c.workers[k] = w
	}
}
