package pairwise

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// A stair is stored as the bits of its square and its two slots, little-endian.
const stairBytes = 16

// Simulation gives Solver's answer from draws that can be made anywhere, in any order.
//
// A draw's stairs are its maximum at every critical value: the largest statistic, then the
// largest of the pairs still unsettled at the c that settles the first, and so on to a pair
// that no c settles. At least half the pairs are of that sort, so a draw has about two stairs.
// It is safe for concurrent use.
type Simulation struct {
	table    *table
	model    model
	stepdown bool
	drawers  sync.Pool
}

// Simulates reports whether the critical value needs draws.
func Simulates(s *lr.Sample, o Options) bool { return censusOf(s).simulated(o.Stepdown) }

// NewSimulation takes a sample and options that pass Check and Simulates.
func NewSimulation(s *lr.Sample, o Options) *Simulation {
	t := newTable(s)
	return &Simulation{table: t, model: t.model(o), stepdown: o.Stepdown}
}

// Draw returns the stairs of a draw, encoded. Tukey's method needs only the first.
func (s *Simulation) Draw(draw uint32) (stairs []byte) {
	d, reused := s.drawers.Get().(*drawer)
	if !reused {
		d = newDrawer(s.model)
	}
	defer s.drawers.Put(d)
	d.begin(draw)
	for settled := settledNone; ; {
		m := d.maximum(0, settled)
		stairs = binary.LittleEndian.AppendUint64(stairs, math.Float64bits(m.square))
		stairs = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(stairs, uint32(m.high)), uint32(m.low))
		if !s.stepdown || !s.table.settled(m.pair, 0) {
			return stairs
		}
		c := s.table.settledUpTo(m.pair)
		settled = func(p pair) bool { return s.table.settled(p, c) }
	}
}

// settledUpTo is the largest c that settles a pair, which 0 must settle. Floats that are
// not negative have the order of their bits.
func (t *table) settledUpTo(p pair) float64 {
	yes, no := uint64(0), math.Float64bits(math.Inf(1))
	for no-yes > 1 {
		if middle := yes + (no-yes)/2; t.settled(p, math.Float64frombits(middle)) {
			yes = middle
		} else {
			no = middle
		}
	}
	return math.Float64frombits(yes)
}

// Solve returns the intervals by sorted position, given what Draw returned for each draw.
func (s *Simulation) Solve(ctx context.Context, encoded [][]byte, threads int) (merge.Bounds, Critical, error) {
	stairs, err := s.decode(encoded)
	if err != nil {
		return merge.Bounds{}, Critical{}, err
	}
	n := &null{model: s.model}
	for _, own := range stairs {
		n.tail = append(n.tail, own[0])
	}
	n.trim()
	n.conclude()
	critical := n.tukey
	if s.stepdown {
		critical, err = stepDown(n, func(maxima []maximum, c float64) error {
			for k, m := range maxima {
				own := stairs[m.draw]
				maxima[k] = maximum{square: n.floor, draw: m.draw}
				if next := slices.IndexFunc(own, func(m maximum) bool { return !s.table.settled(m.pair, c) }); next >= 0 && own[next].square > n.floor {
					maxima[k] = own[next]
				}
			}
			return ctx.Err()
		})
		if err != nil {
			return merge.Bounds{}, Critical{}, err
		}
	}
	bounds, err := s.table.intervals(ctx, critical.Value, threads)
	return bounds, critical, err
}

func (s *Simulation) decode(encoded [][]byte) ([][]maximum, error) {
	if len(encoded) != s.model.draws {
		return nil, fmt.Errorf("%d draws of %d", len(encoded), s.model.draws)
	}
	stairs, slots := make([][]maximum, len(encoded)), uint32(len(s.model.se))
	for draw, bytes := range encoded {
		if len(bytes) == 0 || len(bytes)%stairBytes != 0 {
			return nil, fmt.Errorf("draw %d has %d bytes", draw, len(bytes))
		}
		for stair := range slices.Chunk(bytes, stairBytes) {
			square := math.Float64frombits(binary.LittleEndian.Uint64(stair))
			high, low := binary.LittleEndian.Uint32(stair[8:]), binary.LittleEndian.Uint32(stair[12:])
			if !(square >= 0) || high >= slots || low >= slots {
				return nil, fmt.Errorf("draw %d has the square %v for slots %d and %d", draw, square, high, low)
			}
			stairs[draw] = append(stairs[draw], maximum{square, pair{int32(high), int32(low)}, uint32(draw)})
		}
	}
	return stairs, nil
}
