package job

import (
	"fmt"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// setIntervals fills in an exact answer from bounds by sorted position.
func (p *Plan) setIntervals(r *Result, b merge.Bounds) error {
	if err := b.Validate(p.sample.Len()); err != nil {
		return fmt.Errorf("the job's reports hold no answer: %w", err)
	}
	r.Rank = ranksByRow(p.sample, p.Spec.Descending)
	r.Intervals = boundsByRow(p.sample, b, p.Spec.Descending)
	r.Exact = true
	return nil
}

// setBracketed fills in an answer that lies between two bounds.
func (p *Plan) setBracketed(r *Result, inner, outer merge.Bounds) error {
	if err := p.setIntervals(r, outer); err != nil {
		return err
	}
	if !outer.Contains(inner) {
		return errContradiction
	}
	r.Inner = boundsByRow(p.sample, inner, p.Spec.Descending)
	r.Exact = r.Met() == p.sample.Len()
	return nil
}

// boundsByRow moves bounds from sorted positions to input rows. Units equal in
// estimate and se get the union of their intervals, so row order changes nothing.
func boundsByRow(s *lr.Sample, b merge.Bounds, descending bool) merge.Bounds {
	n := s.Len()
	rows := merge.Bounds{Lower: make([]int32, n), Upper: make([]int32, n)}
	for start, end := 0, 0; start < n; start = end {
		lower, upper := b.Lower[start], b.Upper[start]
		for ; end < n && s.Estimate(end) == s.Estimate(start) && s.SE(end) == s.SE(start); end++ {
			lower, upper = min(lower, b.Lower[end]), max(upper, b.Upper[end])
		}
		if descending {
			lower, upper = int32(n+1)-upper, int32(n+1)-lower
		}
		for k := start; k < end; k++ {
			rows.Lower[s.Row(k)], rows.Upper[s.Row(k)] = lower, upper
		}
	}
	return rows
}

func ranksByRow(s *lr.Sample, descending bool) []int32 {
	n := s.Len()
	ranks := make([]int32, n)
	for start, end := 0, 0; start < n; start = end {
		for end < n && s.Estimate(end) == s.Estimate(start) {
			end++
		}
		rank := start + 1
		if descending {
			rank = n + 1 - end
		}
		for k := start; k < end; k++ {
			ranks[s.Row(k)] = int32(rank)
		}
	}
	return ranks
}
