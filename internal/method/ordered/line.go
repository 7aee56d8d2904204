package ordered

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/rankspan/rankspan/internal/method/chain"
	"github.com/rankspan/rankspan/pkg/lr"
)

// parallelFrom is the n from which a second goroutine pays for itself.
const parallelFrom = 2000

// problem is a sample, read from both ends, and its critical values.
type problem struct {
	q                 lr.Critical
	forward, backward chain.Chain
	threads           int
}

func newProblem(s *lr.Sample, q lr.Critical, threads int) *problem {
	c := chain.New(s)
	return &problem{q: q, forward: c, backward: c.Mirror(), threads: threads}
}

// line stands in for q with a straight line of the given slope. Against a line,
// the best hypothesis around a block is the best prefix beside the best suffix.
type line struct {
	slope float64
	// above is the least intercept that puts the line on or above q everywhere.
	above          float64
	prefix, suffix clustering
}

func (p *problem) newLine(ctx context.Context, slope float64) (*line, error) {
	l := &line{slope: slope, above: math.Inf(-1)}
	for d, critical := range p.q {
		if gap := critical - float64(slope*float64(d)); gap > l.above {
			l.above = gap
		}
	}
	prefix := func() (err error) { l.prefix, err = cluster(ctx, p.forward, slope); return err }
	suffix := func() (err error) { l.suffix, err = cluster(ctx, p.backward, slope); return err }
	if p.threads < 2 || len(p.q) < parallelFrom {
		if err := prefix(); err != nil {
			return nil, err
		}
		return l, suffix()
	}
	var both errgroup.Group
	both.Go(prefix)
	both.Go(suffix)
	return l, both.Wait()
}

// block is the units [start, end) with their LR.
type block struct {
	start, end int
	lr         float64
}

// fit is the hypothesis that, among those containing a block, has the least
// LR - slope*d, its contribution.
type fit struct {
	d            int
	lr           float64
	contribution float64
}

func (l *line) fit(b block) fit {
	n := len(l.prefix.cost) - 1
	others := int(l.prefix.blocks[b.start] + l.suffix.blocks[n-b.end])
	cost := l.prefix.cost[b.start] + l.suffix.cost[n-b.end]
	return fit{
		d:            n - 1 - others,
		lr:           cost - float64(l.slope*float64(others)) + b.lr,
		contribution: cost - float64(l.slope*float64(n-1)) + b.lr,
	}
}

// verdict is what a test says of a block.
type verdict int

const (
	rejected verdict = iota
	unrejected
	hopeless // rejected, as is every longer block from the same start
)

// against tests a fit against the line with the given intercept. Cutting a block
// in two costs at most the slope, so if a block misses by more than that, a
// longer one cannot pass.
func (l *line) against(f fit, intercept float64) verdict {
	switch {
	case f.contribution > intercept+l.slope:
		return hopeless
	case f.contribution > intercept:
		return rejected
	}
	return unrejected
}

// sweep finds the blocks that pass a test. It never asks about a single unit, or
// about a block within one that passed, so both pointers move only forward but
// for a short look ahead.
func (p *problem) sweep(ctx context.Context, test func(block) (verdict, error)) (reach, error) {
	const pollEvery = 1 << 10
	n, reached := len(p.q), 0
	ends, window := make(reach, n), chain.NewWindow(p.forward)
	for start := 0; start < n && reached < n; start++ {
		if start%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		reached = max(reached, start+1)
		if window.Pivot() <= start && reached < n {
			window.Move(reached)
		}
		for end := reached + 1; end <= n; end++ {
			window.Cover(start, end)
			v, err := test(block{start, end, window.LR(start, end)})
			if err != nil {
				return nil, err
			}
			if v == hopeless {
				break
			}
			if v == unrejected {
				reached = end
			}
		}
		ends[start] = int32(reached)
	}
	return ends, nil
}

// tangent is the slope of q from d to d+1, or its last slope at the far end.
func tangent(q lr.Critical, d int) float64 {
	d = min(d, len(q)-2)
	return q[d+1] - q[d]
}
