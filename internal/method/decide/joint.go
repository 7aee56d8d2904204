package decide

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"
)

// openJoint makes each index a draw, whose record is its staircase. Before the
// first draw's comes a step that holds the floor.
func (m *model) openJoint(ctx context.Context, threads int) (func(int) piece, error) {
	floor := m.lowestFloor()
	pilots := make([]staircases, m.options.pilot()/lanes)
	err := inParallel(ctx, len(pilots), threads, func() func(int) {
		find := m.jointFinder(floor)
		return func(k int) { pilots[k] = slices.Clone(find(k*lanes, (k+1)*lanes)) }
	})
	floor = m.options.raisedFloor(slices.Concat(pilots...), floor)
	return func(int) piece {
		find := m.jointFinder(floor)
		return func(_ context.Context, start, end int, records []byte) ([]byte, error) {
			found := find(start, end)
			if start == 0 {
				found = slices.Concat(staircases{{Simulated: floor}}, found)
			}
			return binary.Append(records, binary.LittleEndian, []step(found))
		}
	}, err
}

// jointFinder returns a function for one goroutine, which finds the staircases
// of up to lanes draws. They are valid until its next call.
func (m *model) jointFinder(floor float32) func(start, end int) staircases {
	together := 1
	if m.factor != nil {
		together = lanes
	}
	d, s, z := m.newDrawer(), search{model: m, family: m.asked, floor: floor}, make([]float32, together*m.n)
	return func(start, end int) staircases {
		s.found = s.found[:0]
		for ; start < end; start += together {
			draws := z[:min(together, end-start)*m.n]
			d.fill(start, draws)
			for draw := range slices.Chunk(draws, m.n) {
				s.joint(draw)
			}
		}
		return s.found
	}
}

func (p *Problem) finishJoint(records []byte) ([]Threshold, error) {
	steps := make([]step, len(records)/binary.Size(step{}))
	read, err := binary.Decode(records, binary.LittleEndian, steps)
	unsound := func(s step) bool { return !(s.Observed >= 0 && s.Simulated > -1e38 && s.Simulated < 1e38) }
	if err != nil || read != len(records) || len(steps) == 0 || slices.ContainsFunc(steps, unsound) {
		return nil, fmt.Errorf("%d bytes of records do not hold the maxima of the draws", len(records))
	}
	return []Threshold{p.descend(steps[1:], steps[0].Simulated)}, nil
}

// inParallel shares the tasks from 0 to count among goroutines, each of which gets its own function from newWorker.
func inParallel(ctx context.Context, count, threads int, newWorker func() func(task int)) error {
	var group errgroup.Group
	for thread := range min(threads, count) {
		group.Go(func() error {
			work := newWorker()
			for task := thread; task < count && ctx.Err() == nil; task += threads {
				work(task)
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}
