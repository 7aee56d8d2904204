package pairwise

import (
	"slices"

	"github.com/rankspan/rankspan/internal/method/random"
)

// pair is two slots, and stands for the statistic (Y_high - Y_low) / sqrt(se_high² + se_low²).
// The zero pair is never settled.
type pair struct{ high, low int32 }

// maximum is the largest statistic of one draw.
type maximum struct {
	square float64 // of the statistic
	pair           // that attains it; zero if the search ended at its floor
	draw   uint32
}

// In a large table the maximum is all but always a pair of loud slots, whose |z| is above quietZ.
const (
	quietZ       = 2
	minLoudSlots = 2048
)

// slack keeps rounding from dropping the best pair.
const slack = 1 + 1e-12

func settledNone(pair) bool { return false }

// drawer makes draws and searches them. It serves one goroutine.
type drawer struct {
	se     []float64
	stream random.Stream

	draw    uint32
	quiet   float64 // a slot whose z² is below this was left out of kept
	largest float64 // z²
	kept    []noise
	scratch []noise
}

// noise is a slot's draw Y = z se.
type noise struct {
	z    float64
	slot int32
}

func newDrawer(m model) *drawer {
	return &drawer{se: m.se, stream: random.New(m.seed, random.CriticalValue)}
}

// begin makes a draw.
func (d *drawer) begin(draw uint32) {
	if d.draw = draw; len(d.se) < minLoudSlots {
		d.fill(0)
	} else {
		d.fill(quietZ * quietZ)
	}
}

func (d *drawer) fill(quiet float64) {
	d.stream.Seek(uint64(d.draw))
	d.quiet, d.largest, d.kept = quiet, 0, d.kept[:0]
	for slot := range d.se {
		if z := d.stream.NormFloat64(); z*z >= quiet {
			d.kept, d.largest = append(d.kept, noise{z, int32(slot)}), max(d.largest, z*z)
		}
	}
}

// maximum finds the largest positive statistic of the draw, over the pairs that are
// not settled. It reports floor if no statistic's square is larger.
//
// By Cauchy-Schwarz a pair's squared statistic is at most z_i² + z_j². Where that
// leaves a quiet slot a chance, the draw is made again with all its slots.
func (d *drawer) maximum(floor float64, settled func(pair) bool) maximum {
	best := d.search(maximum{square: floor, draw: d.draw}, settled)
	if d.quiet > 0 && best.square < (max(d.largest, d.quiet)+d.quiet)*slack {
		d.fill(0)
		best = d.search(best, settled)
	}
	return best
}

// search improves on best with the slots that were kept. Each round takes the slot with the
// largest z², tries it with the slots that could still beat the best, and drops it and
// all the others. Few survive the first round.
func (d *drawer) search(best maximum, settled func(pair) bool) maximum {
	d.scratch = append(d.scratch[:0], d.kept...)
	top := slices.IndexFunc(d.scratch, func(n noise) bool { return n.z*n.z == d.largest })
	for rest := d.scratch; len(rest) > 1; {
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
