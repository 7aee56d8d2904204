package job

import "time"

// maxGrowth limits how far one quick shard is trusted.
const maxGrowth = 16

// Pace sizes a job's shards from the rate of the last one. The cost of an index
// varies, so it only aims: Shard.Yield ends a shard that turns out too long.
// The zero value starts at the job's grain.
type Pace struct {
	size float64
}

// Observe notes that a shard finished done indexes in took, and aims the next at target.
func (p *Pace) Observe(done uint64, took, target time.Duration) {
	if done == 0 {
		return
	}
	factor := float64(target) / float64(max(took, 1))
	// A short shard at the edge of a gap says little against a larger size.
	if size := float64(done) * min(factor, maxGrowth); factor < 1 || size > p.size {
		p.size = size
	}
}

// Next is the size of the next shard, a multiple of the grain. It leaves a share
// of the free indexes to each of the slots, so that they finish together.
func (p *Pace) Next(s Shape, free uint64, slots int) uint64 {
	size := free / uint64(max(slots, 1))
	if p.size < float64(size) {
		size = uint64(p.size)
	}
	return max(size-size%s.Grain, s.Grain)
}
