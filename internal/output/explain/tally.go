package explain

import (
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/decide"
	"github.com/rankspan/rankspan/internal/output/view"
)

// Tally explains an interval that counts other units: its lower end is 1 plus those
// ahead of the unit, and its upper end is n less those behind.
type Tally struct {
	Row                 int   // of the unit
	Ahead, Open, Behind []int // the other rows, by rank
	Notes               view.Notes

	result      *job.Result
	comparisons *decide.Comparisons // nil if the result has a certificate
	round       func(float64) string
}

// Counts reports whether a method's intervals are explained by a Tally.
func Counts(m job.Method) bool { return m.Has(job.Decides) || m.Has(job.BreaksTies) }

// TallyOf explains a row of a result whose method Counts.
func TallyOf(r *job.Result, row int) (*Tally, error) {
	d, err := view.New(view.RecordOf(r), view.Options{}, "")
	if err != nil {
		return nil, err
	}
	t := &Tally{Row: row, result: r, round: rounder(r.Table.SEs), Notes: d.Notes().Captions().Without(view.RanksTopic, view.SkippedTopic)}
	// larger and smaller are the rows counted on each side of the unit's value.
	n := r.Table.Len()
	larger, smaller := make([]bool, n), make([]bool, n)
	if c := r.Certificate; c != nil {
		below, above := c.Counted(r.Table.Estimates, row)
		for _, other := range below {
			smaller[other] = true
		}
		for _, other := range above {
			larger[other] = true
		}
	} else {
		ran := *r
		if fallback := r.Fallback(); fallback != "" {
			ran.Spec.Method = fallback
		}
		if t.comparisons = ran.Comparisons(); t.comparisons == nil {
			return nil, fault.Invalidf("method %s compares no pairs", r.Spec.Method)
		}
		for other := range n {
			smaller[other], larger[other] = t.comparisons.Of(row, other)
		}
	}
	ahead, behind := smaller, larger
	if r.Spec.Descending {
		ahead, behind = larger, smaller
	}
	for _, other := range (&view.Facts{N: n, Rank: r.Rank}).ByRank() {
		switch {
		case other == row:
		case ahead[other]:
			t.Ahead = append(t.Ahead, other)
		case behind[other]:
			t.Behind = append(t.Behind, other)
		default:
			t.Open = append(t.Open, other)
		}
	}
	return t, nil
}

// Lower is the lower end of the unit's interval.
func (t *Tally) Lower() int { return 1 + len(t.Ahead) }

// Upper is the upper end.
func (t *Tally) Upper() int { return t.result.Table.Len() - len(t.Behind) }

// pair tests the claim that the estimates suggest. Its difference is the other's estimate less the unit's.
func (t *Tally) pair(other int) decide.Pair {
	p := t.comparisons.Pair(other, t.Row)
	if p.Difference < 0 {
		p.P = t.comparisons.Pair(t.Row, other).P
	}
	return p
}

// margin is how far from the unit's another estimate must lie to be counted.
func (t *Tally) margin(other int) float64 {
	return t.result.Certificate.Own[t.Row] + t.result.Certificate.Other[other]
}

func (t *Tally) difference(other int) float64 {
	return t.result.Table.Estimates[other] - t.result.Table.Estimates[t.Row]
}
