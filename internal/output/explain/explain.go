// Package explain says why one unit's interval is as wide as it is, in terms that a reader
// can check by hand. An Explanation gives a witness for each end: an unrejected hypothesis
// under which the unit holds that rank. A Tally lists the other units that each end counts.
package explain

import (
	"context"
	"slices"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/full"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
	"github.com/rankspan/rankspan/internal/method/ordered"
)

// Explanation says why a unit's interval is no narrower.
type Explanation struct {
	Spec         job.Spec
	Table        job.Table
	Row          int // of the unit
	Lower, Upper End
}

// End is a rank, and an unrejected hypothesis that lets the unit hold it.
type End struct {
	Rank     int
	Blocks   []Block // from rank 1 on
	LR       float64
	DF       int
	Critical float64
}

// Block is the units that a hypothesis makes equal. Each may hold the ranks First to Last.
type Block struct {
	hypothesis.Level
	First, Last int
}

// CheckMethod refuses the methods that have no reasons to show.
func CheckMethod(m job.Method) error {
	if !m.Has(job.Explainable) {
		return fault.Invalidf("cannot explain method %q: choose %s", m, job.NamesWith(job.Explainable, "or"))
	}
	return nil
}

// Unit explains the interval that the spec gives the unit with this name, for a method that tests hypotheses.
func Unit(ctx context.Context, spec job.Spec, table job.Table, name string, threads int) (*Explanation, error) {
	search, ok := searches[spec.Method]
	if !ok {
		return nil, fault.Invalidf("method %q has no hypothesis to show", spec.Method)
	}
	row, err := Find(spec, table, name)
	if err != nil {
		return nil, err
	}
	plan, err := job.NewPlan(spec, table)
	if err != nil {
		return nil, err
	}
	position := 0
	for plan.Sample().Row(position) != row {
		position++
	}
	lower, upper, err := search(ctx, plan, position, threads)
	if err != nil {
		return nil, err
	}
	if spec.Descending {
		lower, upper = upper, lower
	}
	e := &Explanation{Spec: spec, Table: table, Row: row, Lower: describe(plan, lower), Upper: describe(plan, upper)}
	e.Lower.Rank, e.Upper.Rank = e.Lower.blockOf(row).First, e.Upper.blockOf(row).Last
	return e, nil
}

// witness is a hypothesis's blocks, as sorted positions, from the lowest mean up.
type witness = [][]int

var searches = map[job.Method]func(ctx context.Context, p *job.Plan, position, threads int) (lower, upper witness, err error){
	job.Ordered: orderedWitnesses,
	job.Full:    fullWitnesses,
}

func fullWitnesses(ctx context.Context, p *job.Plan, position, _ int) (lower, upper witness, err error) {
	solver, err := full.New(ctx, p.Sample(), p.Critical)
	if err != nil {
		return nil, nil, err
	}
	if lower, err = solver.Witness(ctx, full.Lower, position); err != nil {
		return nil, nil, err
	}
	upper, err = solver.Witness(ctx, full.Upper, position)
	return lower, upper, err
}

func orderedWitnesses(ctx context.Context, p *job.Plan, position, threads int) (lower, upper witness, err error) {
	s := p.Sample()
	bounds, err := ordered.Solve(ctx, s, p.Critical, threads)
	if err != nil {
		return nil, nil, err
	}
	// Units equal in estimate and se are interchangeable, so for each end this one trades
	// places with the outermost of them.
	around := func(start, end, step int) (witness, error) {
		cuts, err := ordered.Witness(ctx, s, p.Critical, start, end, threads)
		if err != nil {
			return nil, err
		}
		positions := make([]int, s.Len())
		for k := range positions {
			positions[k] = k
		}
		twin := outermostTwin(p, position, step)
		positions[position], positions[twin] = twin, position
		blocks := make(witness, len(cuts)-1)
		for k := range blocks {
			blocks[k] = positions[cuts[k]:cuts[k+1]]
		}
		return blocks, nil
	}
	// The units that reach one rank from one side are those of a single unrejected block.
	least, most := bounds.Lower[outermostTwin(p, position, -1)], bounds.Upper[outermostTwin(p, position, 1)]
	end, _ := slices.BinarySearch(bounds.Lower, least+1)
	start, _ := slices.BinarySearch(bounds.Upper, most)
	if lower, err = around(int(least)-1, end, -1); err != nil {
		return nil, nil, err
	}
	upper, err = around(start, int(most), 1)
	return lower, upper, err
}

// outermostTwin is the last position, going by step, with the same estimate and se.
func outermostTwin(p *job.Plan, position, step int) int {
	s := p.Sample()
	for k := position + step; k >= 0 && k < s.Len() && s.Estimate(k) == s.Estimate(position) && s.SE(k) == s.SE(position); k += step {
		position = k
	}
	return position
}

// describe fits each block afresh from the table, and lists everything in rank order.
func describe(p *job.Plan, w witness) End {
	if p.Spec.Descending {
		slices.Reverse(w)
	}
	df := p.Table.Len() - len(w)
	e, ranked := End{Blocks: make([]Block, len(w)), DF: df, Critical: p.Critical[df]}, 0
	for k, positions := range w {
		rows := make([]int, len(positions))
		for j, position := range slices.Sorted(slices.Values(positions)) {
			rows[j] = p.Sample().Row(position)
		}
		if p.Spec.Descending {
			slices.Reverse(rows)
		}
		block := hypothesis.Hypothesis{Blocks: [][]int{rows}}
		e.Blocks[k] = Block{block.Fit(p.Table.Estimates, p.Table.SEs).Levels[0], ranked + 1, ranked + len(rows)}
		e.LR, ranked = e.LR+e.Blocks[k].LR, ranked+len(rows)
	}
	return e
}

func (e End) blockOf(row int) Block {
	return e.Blocks[slices.IndexFunc(e.Blocks, func(b Block) bool { return slices.Contains(b.Rows, row) })]
}
