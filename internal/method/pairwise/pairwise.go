// Package pairwise builds rank intervals from comparisons of pairs: Tukey's
// method and its step-down form.
//
// At a critical value c, unit i is significantly above unit j when
//
//	y_i - y_j > c sqrt(se_i² + se_j²).
//
// A unit's interval runs from 1 plus the number of units significantly below it
// to n minus the number significantly above. Tukey's c is the 1 - alpha quantile
// of the largest (Y_i - Y_j) / sqrt(se_i² + se_j²) under equal means. Step-down
// takes that maximum again over the directed pairs still unrejected, until c
// stops falling. A pair is settled once it is rejected.
//
// A slot is one normal of a draw, the null is what the draws show under equal means, a crew
// is the threads that make them, and a band is units of similar se.
package pairwise

import (
	"context"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Options say what to compute.
type Options struct {
	Alpha    float64 // at least 1e-100, and below 1
	Stepdown bool
	Seed     uint64
	Draws    int
}

// Critical is the value c behind an answer.
type Critical struct {
	Value    float64
	StdError float64 // of the simulation
	Draws    int     // 0 if Value owes nothing to simulation
}

// Solver computes intervals. It remembers its last few simulations, which depend
// on the se but not on the estimates, so a study of many tables pays for one.
// No answer depends on what it remembers. The zero value is ready, and safe for
// concurrent use.
type Solver struct {
	recent recent
}

// Solve returns the intervals by sorted position. They do not depend on the
// number of threads. It fails as Check does, or with ctx's error.
func (v *Solver) Solve(ctx context.Context, s *lr.Sample, o Options, threads int) (merge.Bounds, Critical, error) {
	if err := Check(s, o); err != nil {
		return merge.Bounds{}, Critical{}, err
	}
	t := newTable(s)
	critical, err := v.critical(ctx, t, o, threads)
	if err != nil {
		return merge.Bounds{}, Critical{}, err
	}
	bounds, err := t.intervals(ctx, critical.Value, threads)
	return bounds, critical, err
}

func (v *Solver) critical(ctx context.Context, t *table, o Options, threads int) (Critical, error) {
	m := t.model(o)
	null := v.recent.find(m)
	if null == nil {
		var err error
		if null, err = newNull(ctx, m, threads); err != nil {
			return Critical{}, err
		}
		v.recent.add(null)
	}
	if !o.Stepdown || !m.simulated {
		return null.tukey, nil
	}
	return stepDown(null, redrawing(ctx, t, null, threads))
}
