package decide

import (
	"context"

	"github.com/rankspan/rankspan/internal/method/data"
)

// openHolm serves the procedures that need no draws.
func (p *Problem) openHolm() func(threads int) piece {
	c := newCounter(p.tests)
	return func(threads int) piece {
		return func(ctx context.Context, start, end int, records []byte) ([]byte, error) {
			for index := start; index < end; index++ {
				f := p.asked
				if p.options.Marginal {
					f = f.of(f.members[index])
				}
				threshold, err := p.holm(ctx, c, &f, threads)
				if err != nil {
					return nil, err
				}
				records = threshold.appendTo(records)
			}
			return records, nil
		}
	}
}

// holm raises the level to alpha over the number of undecided claims, until that
// decides no more. It ends where the walk through the sorted p-values does, in a few
// passes and with no list of them. Tukey and Stepdown on two units take its first step.
func (p *Problem) holm(ctx context.Context, c *counter, f *family, threads int) (Threshold, error) {
	size := f.size(p.n)
	for before := 0.0; ; {
		threshold := p.at(p.options.Alpha / max(size-before, 1))
		if p.options.Procedure != data.Holm {
			return threshold, nil
		}
		decided, err := c.decided(ctx, f, threshold, threads)
		if err != nil || decided <= before {
			return threshold, err
		}
		before = decided
	}
}
