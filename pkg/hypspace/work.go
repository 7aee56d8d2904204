package hypspace

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/rankspan/rankspan/pkg/merge"
)

// Work estimates the steps, of about ten nanoseconds each, in a scan of all the codes. It
// rehearses the batches of a fixed sample of codes, which takes about a second at most.
func (b *Binary) Work() float64 {
	const samples, rehearsals = 1 << 13, 12
	dry := &batch{Binary: b, mostLRs: b.batchLRs, dry: true}
	size, random := min(dry.mostCodes(), Codes(b.n)), rand.NewPCG(1, 1)
	var batched []uint64 // the sampled codes that no single comparison decides
	for range samples {
		code, f := random.Uint64()%Codes(b.n), family{free: b.n}
		for familySize(f) > size {
			f = b.narrow(f, bits.Len64(code%familySize(f)))
		}
		if b.holdsUnrejected(f) && b.holdsRejected(f) {
			batched = append(batched, code)
		}
	}
	slices.Sort(batched)
	perCode, rates := 0.0, map[uint64]float64{}
	for k := 0; k < rehearsals && len(batched) > 0; k++ {
		first := batched[(2*k+1)*len(batched)/(2*rehearsals)] / size * size
		if _, ok := rates[first]; !ok {
			rates[first] = b.searchesPerCode(dry, Shard{Start: first, End: first + size})
		}
		perCode += rates[first] / rehearsals
	}
	return perCode * float64(len(batched)) / samples * float64(Codes(b.n))
}

// searchesPerCode rehearses a shard that fits in one batch.
func (b *Binary) searchesPerCode(dry *batch, s Shard) float64 {
	scan := b.newScan(cursor{ctx: context.Background(), shard: s, Result: Result{s.End, merge.All(b.n)}}, dry)
	scan.visit(family{free: b.n}, 0)
	codes := dry.codes
	dry.searches = 0
	scan.flush()
	return float64(dry.searches) / float64(max(codes, 1))
}

// Work estimates the steps, of about a nanosecond each, in a scan of all the blocks. It
// checks those from a fixed sample of starts, which takes about a second at most. It
// fails if ctx ends first.
func (b *Blocks) Work(ctx context.Context) (float64, error) {
	const samples, enough = 64, 1 << 28
	random, steps, tried := rand.NewPCG(1, 1), 0, 0
	for ; tried < samples && steps < enough; tried++ {
		start := int(random.Uint64() % uint64(b.n))
		for end := int(b.outer.Upper[start]); end > int(b.inner.Upper[start]) && steps < enough; end-- {
			c := b.candidate(start, end)
			accepted, _ := c.decide(ctx, 0, parts)
			if steps += b.n + c.steps; accepted {
				break
			}
		}
	}
	return float64(steps) / float64(tried) * float64(b.n), ctx.Err()
}
