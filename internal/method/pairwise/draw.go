package pairwise

import "github.com/rankspan/rankspan/internal/method/random"

// pair is two slots, and stands for the statistic (Y_high - Y_low) / sqrt(se_high² + se_low²).
// The zero pair is never settled.
type pair struct{ high, low int32 }

// maximum is the largest statistic of one draw.
type maximum struct {
	square float64 // of the statistic
	pair           // that attains it; zero if the search ended at its floor
	draw   uint32
}

// drawer makes draws and searches them. It serves one goroutine.
type drawer struct {
	se     []float64
	stream random.Stream
	noise  []noise
}

// noise is a slot's draw Y = z se.
type noise struct {
	z    float64
	slot int32
}

func newDrawer(m model) *drawer {
	return &drawer{m.se, random.New(m.seed, random.CriticalValue), make([]noise, len(m.se))}
}

// maximum finds the largest positive statistic of a draw, over the pairs that are
// not settled. It reports floor if no statistic's square is larger.
//
// By Cauchy-Schwarz a pair's squared statistic is at most z_i² + z_j². So each
// round takes the slot with the largest z², tries it with the slots that could
// still beat the best, and drops it and all the others. Few survive the first round.
func (d *drawer) maximum(draw uint32, floor float64, settled func(pair) bool) maximum {
	const slack = 1 + 1e-12 // rounding must not drop the best pair
	best := maximum{square: floor, draw: draw}
	for rest, top := d.noise, d.fill(draw); len(rest) > 1; {
		a := rest[top]
		if 2*a.z*a.z*slack < best.square {
			break
		}
		rest[top] = rest[len(rest)-1]
		seA := d.se[a.slot]
		yA, varianceA := float64(a.z*seA), float64(seA*seA)
		need, kept, largest := best.square/slack-a.z*a.z, 0, -1.0
		for _, b := range rest[:len(rest)-1] {
			size := b.z * b.z
			if size < need {
				continue
			}
			if size > largest {
				top, largest = kept, size
			}
			rest[kept] = b
			kept++

			seB := d.se[b.slot]
			distance := yA - float64(b.z*seB)
			square := distance * distance / (varianceA + float64(seB*seB))
			if square <= best.square {
				continue
			}
			p := pair{a.slot, b.slot}
			if distance < 0 {
				p = pair{b.slot, a.slot}
			}
			if !settled(p) {
				best.square, best.pair = square, p
				need = square/slack - a.z*a.z
			}
		}
		rest = rest[:kept]
	}
	return best
}

// fill makes a draw and returns the index of its largest z².
func (d *drawer) fill(draw uint32) (top int) {
	d.stream.Seek(uint64(draw))
	largest := 0.0
	for slot := range d.noise {
		z := d.stream.NormFloat64()
		d.noise[slot] = noise{z, int32(slot)}
		if z*z > largest {
			top, largest = slot, z*z
		}
	}
	return top
}
