package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rankspan/rankspan/internal/base/text"
)

// tickRoom is the height of an axis's numbers.
const tickRoom vg.Length = 14

// axis is a horizontal scale.
type axis struct {
	least, most float64
	whole       bool // it counts ranks or tiers
	left, right vg.Length
	ticks       []tick
}

type tick struct {
	value float64
	label string
}

// x places a value, or the nearer end for one beyond the axis. Halves cannot overflow.
func (a *axis) x(value float64) vg.Length {
	share := (min(max(value, a.least), a.most)/2 - a.least/2) / (a.most/2 - a.least/2)
	return a.left + vg.Length(share)*(a.right-a.left)
}

// place puts the axis between two edges, with as many round numbers as can be read.
func (a *axis) place(left, right vg.Length, with pen) {
	a.left, a.right = left, right
	mostSteps := 8.0
	if a.whole && a.most < 16 {
		mostSteps = 16 // every rank
	}
	power := int(math.Floor(math.Log10(a.most/mostSteps - a.least/mostSteps)))
	if a.whole {
		power = max(power, 0)
	}
	for ; ; power++ {
		for _, digit := range []float64{1, 2, 5} {
			step := digit * math.Pow10(power)
			if a.most/step-a.least/step > mostSteps {
				continue
			}
			if a.ticks = a.ticksAt(step, power); !a.crowded(with) {
				if a.whole && a.least > 0 && step > 1 {
					a.ticks = slices.Insert(a.ticks, 0, tick{1, "1"})
					if a.crowded(with) { // rank 1 matters more than the round number next to it
						a.ticks = slices.Delete(a.ticks, 1, 2)
					}
				}
				return
			}
		}
	}
}

// labelX is the centre of a tick's label, which stays within the axis.
func (a *axis) labelX(t tick, with pen) vg.Length {
	half := with.measure(t.label) / 2
	return min(max(a.x(t.value), a.left+half-gap/2), a.right-half)
}

func (a *axis) crowded(with pen) bool {
	for k := 1; k < len(a.ticks); k++ {
		first, second := a.ticks[k-1], a.ticks[k]
		if a.labelX(second, with)-a.labelX(first, with) < (with.room(first.label)+with.room(second.label))/2+gap {
			return true
		}
	}
	return false
}

// ticksAt marks the multiples of step, whose only digit stands for 10^power.
func (a *axis) ticksAt(step float64, power int) (ticks []tick) {
	for k := math.Ceil(a.least / step); k*step <= a.most; k++ {
		value := k * step
		size := math.Abs(value)
		label := strconv.FormatFloat(size, 'f', max(-power, 0), 64)
		switch {
		case size > 0 && (power < -6 || size >= 1e9):
			label = strconv.FormatFloat(size, 'g', max(int(math.Log10(size))-power+2, 1), 64)
		case power >= 0 || power < -6:
			label = text.Count(int(math.Round(size)))
		}
		if value < 0 {
			label = "-" + label
		}
		ticks = append(ticks, tick{value, strings.ReplaceAll(label, "-", "−")})
	}
	return ticks
}

// draw draws the grid, with the numbers above and below it.
func (a *axis) draw(c draw.Canvas, with pen, top, bottom vg.Length) {
	for _, t := range a.ticks {
		c.StrokeLine2(gridLine, a.x(t.value), bottom, a.x(t.value), top)
		x := a.labelX(t, with)
		with.drawCentred(c, x, top+tickRoom/2, t.label)
		with.drawCentred(c, x, bottom-tickRoom/2, t.label)
	}
	c.StrokeLine2(ruleLine, a.left, top, a.right, top)
	c.StrokeLine2(ruleLine, a.left, bottom, a.right, bottom)
}
