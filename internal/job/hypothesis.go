package job

import (
	"context"
	"fmt"
	"math"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
	"github.com/rankspan/rankspan/internal/method/random"
)

// Verdict is the test of one hypothesis.
type Verdict struct {
	hypothesis.Fit
	Critical float64 // q(DF)
	// PValue is from the chi-square distribution with DF degrees of freedom.
	PValue  float64
	Mixture MixtureTest
}

// Rejected reports whether the LR is above its critical value.
func (v *Verdict) Rejected() bool { return v.LR() > v.Critical }

// MixtureTest is the p-value from the least favourable chi-square mixture.
type MixtureTest struct {
	PValue   float64
	StdError float64   // of the simulation
	Draws    int       // 0 if the weights are exact
	Weights  []float64 // the chance of l levels, at index l-1; any beyond are 0
}

// hypothesisMethod has an index for each draw behind the mixture's weights, and
// counts the draws with l levels in counter l-1. With exact weights it has one idle index.
type hypothesisMethod struct{}

func (hypothesisMethod) plan(p *Plan) (Shape, error) {
	const grain = 256
	h := p.Spec.Hypothesis
	if err := h.Validate(p.Table.Names); err != nil {
		return Shape{}, fault.Invalid(err)
	}
	if h.Mixture(p.Table.SEs).Stirling() {
		return Shape{Size: 1, Measure: Steps}, nil
	}
	return Shape{Size: uint64(p.Spec.Draws), Grain: grain, Counters: len(h.Blocks), Measure: Draws}, nil
}

func (hypothesisMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	const pollEvery = 64
	mixture := p.Spec.Hypothesis.Mixture(p.Table.SEs)
	return func(ctx context.Context, s Shard) (Partial, uint64, error) {
		if mixture.Stirling() {
			return Partial{}, s.End, nil
		}
		found, stream := Partial{Counts: make([]uint64, p.Shape.Counters)}, random.New(p.Spec.Seed, random.Mixture)
		for draw := s.Start; draw < s.End; draw++ {
			if (draw-s.Start)%pollEvery == pollEvery-1 && s.over(ctx) {
				return found, draw, nil
			}
			stream.Seek(draw)
			found.Counts[mixture.Levels(stream.NormFloat64)-1]++
		}
		return found, s.End, nil
	}, nil
}

func (hypothesisMethod) finish(_ context.Context, p *Plan, f merged, r *Result) error {
	h := p.Spec.Hypothesis
	fit, mixture := h.Fit(p.Table.Estimates, p.Table.SEs), h.Mixture(p.Table.SEs)
	v := &Verdict{Fit: fit, Critical: p.Critical[fit.DF()], PValue: fit.P()}
	r.Verdict, r.Exact = v, true
	if mixture.Stirling() {
		v.Mixture.Weights = mixture.StirlingWeights()
		v.Mixture.PValue, _ = mixture.P(fit.LR(), v.Mixture.Weights)
		return nil
	}

	draws, counted := p.Spec.Draws, uint64(0)
	for _, count := range f.Counts {
		if counted < uint64(draws) {
			v.Mixture.Weights = append(v.Mixture.Weights, float64(count)/float64(draws))
		}
		counted += count
	}
	if counted != uint64(draws) {
		return fmt.Errorf("the job's reports count %d of %d draws", counted, draws)
	}
	pValue, spread := mixture.P(fit.LR(), v.Mixture.Weights)
	v.Mixture.PValue, v.Mixture.StdError, v.Mixture.Draws = pValue, spread/math.Sqrt(float64(draws)), draws
	return nil
}
