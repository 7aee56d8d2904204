package decide

import (
	"cmp"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/method/data"
)

// search finds a family's staircase in one draw after another. It serves one goroutine.
//
// Between independent units a squared statistic is at most z_i² + z_j², by
// Cauchy-Schwarz, so nearly all pairs need not be tried.
type search struct {
	*model
	family family
	floor  float32
	found  staircases

	z     []float32
	bar   float64 // the floor, or the draw's largest statistic so far that is never decided
	steps []step  // of this draw, in no order
}

// slack keeps rounding from ruling out a pair by its bound.
const slack = 1 - 1e-9

func (s *search) begin(z []float32) { s.z, s.bar, s.steps = z, float64(s.floor), s.steps[:0] }

func (s *search) end() {
	if len(s.steps) > 0 {
		slices.SortFunc(s.steps, func(a, b step) int { return cmp.Compare(b.Simulated, a.Simulated) })
		s.steps[0].Simulated *= -1
		s.found = append(s.found, s.steps...)
	}
}

// consider takes the statistic of slot a against slot b, whose size is beyond the bar.
func (s *search) consider(a, b int, statistic float64) {
	i, j := s.rowAt[a], s.rowAt[b]
	if statistic < 0 {
		i, j, statistic = j, i, -statistic
	}
	if !s.family.holds(i, j) {
		return
	}
	next := step{Simulated: float32(statistic)}
	if s.options.Procedure == data.Stepdown {
		next.Observed = float32(s.observed(i, j))
	}
	if next.Observed <= s.floor {
		next.Observed, s.bar = 0, statistic
	}
	if !slices.ContainsFunc(s.steps, next.passedBy) {
		s.steps = append(slices.DeleteFunc(s.steps, func(old step) bool { return old.passedBy(next) }), next)
	}
}

func (s step) passedBy(other step) bool {
	return other.Simulated >= s.Simulated && other.Observed <= s.Observed
}

// against tries slot a with the slots from start to end.
func (s *search) against(a, start, end int) {
	y := float64(float64(s.z[a]) * s.sd[a])
	z, sd, bar := s.z[start:end], s.sd[start:end], s.bar
	if s.weight != nil {
		for k, weight := range s.weight[a*s.n:][start:end] {
			if statistic := (y - float64(float64(z[k])*sd[k])) * weight; math.Abs(statistic) > bar {
				s.consider(a, start+k, statistic)
				bar = s.bar
			}
		}
		return
	}
	own := float64(s.sd[a] * s.sd[a])
	for k := range z {
		gap, variance := y-float64(float64(z[k])*sd[k]), own+float64(sd[k]*sd[k])
		if gap*gap > bar*bar*variance {
			s.consider(a, start+k, gap/math.Sqrt(variance))
			bar = s.bar
		}
	}
}

// joint searches a draw for a family of any members.
func (s *search) joint(z []float32) {
	s.begin(z)
	switch members := s.family.members; {
	case s.weight == nil:
		// Starting from the largest |z| raises the bar at once.
		top, most := 0, float32(0)
		for a, value := range z {
			if value*value > most {
				top, most = a, value*value
			}
		}
		s.leading(top)
		for a, value := range z {
			if size := float64(value); 2*size*size > s.bar*s.bar*slack && a != top {
				s.leading(a)
			}
		}
	case 2*len(members) > s.n:
		for a := range z {
			s.against(a, 0, a)
		}
	default:
		for _, row := range members {
			s.against(s.slotOf[row], 0, s.n)
		}
	}
	s.end()
}

// leading tries a slot with all that it shares a claim with. Each pair that matters has one slot with 2z² > bar².
func (s *search) leading(a int) {
	if s.family.has(s.rowAt[a]) {
		s.against(a, 0, s.n)
		return
	}
	for _, row := range s.family.members {
		s.against(a, s.slotOf[row], s.slotOf[row]+1)
	}
}

// extreme is a slot of a draw, with its |z| in the upper half so that extremes sort by size.
type extreme uint64

// extremeFrom is the |z| beyond which a slot is an extreme: about one in eight.
const extremeFrom = 1.5

func (e extreme) slot() int     { return int(uint32(e)) }
func (e extreme) size() float64 { return float64(math.Float32frombits(uint32(e >> 32))) }

// extremesOf lists a draw's extremes, largest first. Scratch is room for all slots.
func extremesOf(z []float32, scratch []extreme) []extreme {
	scratch = scratch[:0]
	for slot, value := range z {
		if size := float32(math.Abs(float64(value))); size > extremeFrom {
			scratch = append(scratch, extreme(math.Float32bits(size))<<32|extreme(slot))
		}
	}
	slices.Sort(scratch)
	slices.Reverse(scratch)
	return slices.Clone(scratch)
}

// marginal searches a draw for the family of the unit in slot a, whose z is own.
func (s *search) marginal(z []float32, extremes []extreme, a int, own float64) {
	s.begin(z)
	reaches := func(size float64) bool { return s.weight != nil || own*own+size*size > s.bar*s.bar*slack }
	for _, e := range extremes {
		if !reaches(e.size()) {
			break
		}
		s.against(a, e.slot(), e.slot()+1)
	}
	if reaches(extremeFrom) {
		s.against(a, 0, s.n)
	}
	s.end()
}
