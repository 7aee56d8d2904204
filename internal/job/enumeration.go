package job

import (
	"context"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/pkg/hypspace"
)

// useAuto ends every refusal of a table that is too large.
const useAuto = "Use --algorithm auto, which gives the same intervals"

// codeGrain is some microseconds of hypotheses: fewer cost as much to set out on as to decide.
const codeGrain = 1 << 12

// codeShape has one index for each hypothesis.
func codeShape(p *Plan) (Shape, error) {
	n := p.sample.Len()
	if n > hypspace.MaxCodeUnits {
		return Shape{}, fault.Invalidf("algorithm %s numbers the hypotheses in 64 bits, which allows %d units; the table has %d, "+
			"and so 2^%d hypotheses. %s", p.Spec.Algorithm, hypspace.MaxCodeUnits, n, n-1, useAuto)
	}
	return Shape{Size: hypspace.Codes(n), Grain: codeGrain, Measure: Hypotheses}, nil
}

// scanned is the shard as package hypspace sees it.
func (s Shard) scanned() hypspace.Shard {
	return hypspace.Shard{Start: s.Start, End: s.End, Known: s.Known.Inner, Yield: s.yielded}
}

// scanning is the runFunc of a scan that finds only bounds.
func scanning(scan func(context.Context, hypspace.Shard) (hypspace.Result, error)) runFunc {
	return func(ctx context.Context, s Shard) (Partial, uint64, error) {
		found, err := scan(ctx, s.scanned())
		return Partial{Inner: found.Bounds}, found.End, err
	}
}
