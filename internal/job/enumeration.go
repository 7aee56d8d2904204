package job

import (
	"github.com/rankspan/rankspan/internal/fault"
	"github.com/rankspan/rankspan/pkg/hypspace"
)

// codeGrain is a few milliseconds of hypotheses at the very most.
const codeGrain = 1 << 12

func enumerationMethod(a Algorithm) (method, error) {
	switch a {
	case Binary:
		return binaryMethod{}, nil
	case Levels:
		return levelsMethod{}, nil
	default:
		return nil, fault.Invalidf("unknown algorithm %q: choose auto, binary, levels or blocks", a)
	}
}

// codeShape has one index for each hypothesis.
func codeShape(p *Plan) (Shape, error) {
	n := p.sample.Len()
	if n > hypspace.MaxCodeUnits {
		return Shape{}, fault.Invalidf("algorithm %s numbers the hypotheses in 64 bits, which allows %d units; the table has %d, "+
			"and so 2^%d hypotheses. Use --algorithm auto, which gives the same intervals",
			p.Spec.Algorithm, hypspace.MaxCodeUnits, n, n-1)
	}
	return Shape{Size: hypspace.Codes(n), Grain: codeGrain, Measure: Hypotheses}, nil
}

// scanned is the shard as package hypspace sees it.
func (s Shard) scanned() hypspace.Shard {
	return hypspace.Shard{Start: s.Start, End: s.End, Known: s.Known.Inner, Yield: s.yielded}
}
