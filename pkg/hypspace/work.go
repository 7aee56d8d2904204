package hypspace

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// Work estimates the steps, of about ten nanoseconds each, in a scan of all the codes. It
// follows a fixed sample of codes down their families, which takes milliseconds.
func (b *Binary) Work() float64 {
	const samples = 1 << 13
	// searched reports whether count does more than one comparison for a family.
	searched := func(f family) bool { return b.holdsUnrejected(f) && f.lr > b.all[f.free][f.d] }
	random, steps := rand.NewPCG(1, 1), 0.0
	for range samples {
		code := random.Uint64()
		for f := (family{free: b.n}); f.free >= len(b.low) && searched(f); f = b.narrow(f, bits.Len64(code%familySize(f))) {
			own := f.free
			for start := range len(b.low) {
				if searched(b.narrow(f, start)) {
					own += start
				}
			}
			// Each of the family's codes bears an equal share.
			steps += float64(own) / float64(familySize(f))
		}
	}
	return steps / samples * float64(Codes(b.n))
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
			accepted := c.hasWitness() || slices.ContainsFunc(c.doubtfulLevels(), func(levels levelRange) bool {
				return c.search(ctx, levels, 0, partBits)
			})
			if steps += b.n + c.steps; accepted {
				break
			}
		}
	}
	return float64(steps) / float64(tried) * float64(b.n), ctx.Err()
}
