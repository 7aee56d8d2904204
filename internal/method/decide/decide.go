// Package decide turns tests of pairs into rank intervals, for every kind of data.
//
// A claim says that one unit's true value is above another's. A procedure keeps the
// chance of any false claim within a family of claims at most alpha, and the claims
// that it makes are its decisions. In ascending ranks, unit i's interval runs from
// 1 + #{j: i is decided above j} to n - #{j: j is decided above i}.
//
// A family is the claims that touch its members. A joint question has one family,
// and a marginal question has one for each unit that it asks about.
//
// Holm decides a claim whose p-value is at most alpha over the number of claims still
// undecided. Tukey decides those beyond the 1 - alpha quantile of the family's largest
// statistic under equal true values, which is simulated. Stepdown takes that quantile
// again over the undecided claims, until it stops falling. A draw's staircase is the
// few statistics that are the largest at some step, and a search's floor is a value
// below which the quantile is not looked for.
package decide

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/rankspan/rankspan/internal/method/data"
)

// Table is the units, by row. Its estimates and se must pass lr.NewSample.
type Table struct {
	Names          []string // only order the draws of units that are otherwise alike; may be nil
	Estimates, SEs []float64
	Evidence       data.Evidence
}

// Claims says which claims about its members a family holds.
type Claims int

// The choices.
const (
	Both  Claims = iota
	Above        // that a member is above another unit, which raises the lower end of its ascending rank
	Below        // that a member is below another unit
)

// Question says which families there are.
type Question struct {
	Marginal bool
	Only     []int // the rows asked about; none for all
	Claims   Claims
}

// Options say what to compute.
type Options struct {
	Question
	Procedure data.Procedure
	Alpha     float64
	Seed      uint64
	Draws     int
}

// Problem is a checked request, with its work numbered. An index is a unit if the
// question is marginal, a draw if it is joint and simulated, and otherwise all the work.
// It is immutable.
type Problem struct {
	*tests
	options Options
	asked   family
}

// New checks a request. Its errors are fault.ErrInvalid.
func New(t Table, o Options) (*Problem, error) {
	if err := t.Evidence.Check(len(t.Estimates)); err != nil {
		return nil, err
	}
	asked, err := newFamily(len(t.Estimates), o.Question)
	if err != nil {
		return nil, err
	}
	p := &Problem{newTests(t), o, asked}
	return p, p.check()
}

// Simulated reports whether the procedure needs draws. Two units have one
// difference, so the quantile is that of a single test.
func (p *Problem) Simulated() bool { return p.options.Procedure != data.Holm && p.n > 2 }

// ByDraws reports whether an index is a draw.
func (p *Problem) ByDraws() bool { return p.Simulated() && !p.options.Marginal }

// Size is the number of indexes.
func (p *Problem) Size() int {
	switch {
	case p.options.Marginal:
		return len(p.asked.members)
	case p.Simulated():
		return p.options.Draws
	}
	return 1
}

// Grain is the fewest indexes that are worth running together.
func (p *Problem) Grain() int {
	if p.options.Marginal {
		return searchedTogether
	}
	return lanes
}

// Shard is a range of indexes for a Run.
type Shard struct {
	Start, End int
	Threads    int         // for work that is a single index
	Yield      func() bool // asks to stop at the next convenient index; may be nil
}

// Run works from the start of a shard until it is done, yields or ctx ends, and returns
// the records of the indexes before end. The records of neighbouring ranges join
// into those of their union. It is safe for concurrent use.
type Run func(ctx context.Context, s Shard) (records []byte, end int, err error)

// piece appends the records of a few indexes, or fails with ctx's error.
type piece func(ctx context.Context, start, end int, records []byte) ([]byte, error)

// Open builds what all shards share.
func (p *Problem) Open(ctx context.Context, threads int) (Run, error) {
	newPiece, err := p.open(ctx, max(threads, 1))
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, s Shard) (records []byte, end int, _ error) {
		run := newPiece(max(s.Threads, 1))
		for end = s.Start; end < s.End && ctx.Err() == nil; {
			next := min(end+p.Grain(), s.End)
			more, err := run(ctx, end, next, records)
			if err != nil && !errors.Is(err, ctx.Err()) {
				return nil, s.Start, err
			}
			if err == nil {
				records, end = more, next
			}
			if s.Yield != nil && s.Yield() {
				break
			}
		}
		return records, end, nil
	}, nil
}

func (p *Problem) open(ctx context.Context, threads int) (func(threads int) piece, error) {
	if !p.Simulated() {
		return p.openHolm(), nil
	}
	m, err := newModel(ctx, p)
	if err != nil {
		return nil, err
	}
	if p.options.Marginal {
		return m.openMarginal(ctx, threads)
	}
	return m.openJoint(ctx, threads)
}

// Finish turns the records of all indexes into one threshold, or for a marginal
// question into one for each row. Those of rows not asked about are zero.
func (p *Problem) Finish(records []byte) ([]Threshold, error) {
	if p.ByDraws() {
		return p.finishJoint(records)
	}
	found := make([]Threshold, p.Size())
	if read, err := binary.Decode(records, binary.LittleEndian, found); err != nil || read != len(records) || slices.ContainsFunc(found, Threshold.unsound) {
		return nil, fmt.Errorf("%d bytes of records do not hold %d thresholds", len(records), len(found))
	}
	if !p.options.Marginal {
		return found, nil
	}
	byRow := make([]Threshold, p.n)
	for k, row := range p.asked.members {
		byRow[row] = found[k]
	}
	return byRow, nil
}

// Solve does all the work on the calling goroutine.
func Solve(ctx context.Context, t Table, o Options) (*Comparisons, error) {
	p, err := New(t, o)
	if err != nil {
		return nil, err
	}
	run, err := p.Open(ctx, 1)
	if err != nil {
		return nil, err
	}
	records, _, err := run(ctx, Shard{End: p.Size()})
	if err := errors.Join(err, ctx.Err()); err != nil {
		return nil, err
	}
	thresholds, err := p.Finish(records)
	if err != nil {
		return nil, err
	}
	return NewComparisons(t, o.Question, thresholds)
}
