package decide

import "context"

// searchedTogether is how many units are searched in a draw while it is in the cache.
const searchedTogether = 16

// held is all the draws, which the families of a marginal question share. It is immutable.
type held struct {
	*model
	z        []float32
	extremes [][]extreme // by draw; empty for dependent units
}

// openMarginal makes each index a unit, whose record is its threshold.
func (m *model) openMarginal(ctx context.Context, threads int) (func(int) piece, error) {
	draws := m.options.Draws
	h := &held{m, make([]float32, draws*m.n), make([][]extreme, draws)}
	err := inParallel(ctx, (draws+lanes-1)/lanes, threads, func() func(int) {
		d, scratch := m.newDrawer(), make([]extreme, m.n)
		return func(k int) {
			start, end := k*lanes, min((k+1)*lanes, draws)
			d.fill(start, h.z[start*m.n:end*m.n])
			for draw := start; draw < end && m.weight == nil; draw++ {
				h.extremes[draw] = extremesOf(h.draw(draw), scratch)
			}
		}
	})
	return func(int) piece { return h.thresholds }, err
}

func (h *held) draw(k int) []float32 { return h.z[k*h.n:][:h.n] }

func (h *held) thresholds(ctx context.Context, start, end int, records []byte) ([]byte, error) {
	searches, floor := make([]*search, end-start), h.lowestFloor()
	for k, row := range h.asked.members[start:end] {
		searches[k] = &search{model: h.model, family: h.asked.of(h.firstCopy(row)), floor: floor}
	}
	h.run(ctx, searches, h.options.pilot())
	for _, s := range searches {
		s.floor, s.found = h.options.raisedFloor(s.found, floor), s.found[:0]
	}
	h.run(ctx, searches, h.options.Draws)
	for _, s := range searches {
		records = h.descend(s.found, s.floor).appendTo(records)
	}
	return records, ctx.Err()
}

func (h *held) run(ctx context.Context, searches []*search, draws int) {
	var slots [searchedTogether]int
	for k, s := range searches {
		slots[k] = h.slotOf[s.family.members[0]]
	}
	for draw := 0; draw < draws && ctx.Err() == nil; draw++ {
		// Fetching all their values first lets the waits for memory overlap.
		var own [searchedTogether]float32
		z := h.draw(draw)
		for k, slot := range slots {
			own[k] = z[slot]
		}
		for k, s := range searches {
			s.marginal(z, h.extremes[draw], slots[k], float64(own[k]))
		}
	}
}

// firstCopy is the first row, in the order of the slots, that no test tells from this one.
// Copies share its draws, so that chance gives them no different intervals.
func (m *model) firstCopy(row int) int {
	first := row
	for slot := m.slotOf[row] - 1; slot >= 0 && m.compare(m.rowAt[slot], row) == 0; slot-- {
		if m.weight == nil || m.se(m.rowAt[slot], row) == 0 {
			first = m.rowAt[slot]
		}
	}
	return first
}
