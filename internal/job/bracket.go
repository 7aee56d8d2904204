package job

import (
	"context"

	"github.com/rankspan/rankspan/internal/method/ordered"
)

// bracketMethod bounds the ordered answer from both sides, in one shard.
type bracketMethod struct{}

func (bracketMethod) plan(*Plan) (Shape, error) { return Shape{Size: 1, Measure: Steps}, nil }

func (bracketMethod) open(_ context.Context, p *Plan, _ int) (runFunc, error) {
	return whole(func(ctx context.Context, threads int) (Partial, error) {
		inner, outer, err := ordered.Bracket(ctx, p.sample, p.Critical, !p.Spec.Unadjusted, threads)
		return Partial{Inner: inner, Outer: outer}, err
	}), nil
}

func (bracketMethod) finish(_ context.Context, p *Plan, f merged, r *Result) error {
	return p.setBracketed(r, f.Inner, f.Outer)
}
