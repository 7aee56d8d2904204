package pairwise

import (
	"cmp"
	"math"
	"slices"

	"github.com/rankspan/rankspan/pkg/lr"
)

// table is a sample in the order of (se, estimate).
//
// A simulation draws one normal per slot. Each unit with a positive se has a slot
// of its own, and all known values share slot 0, since they draw no noise. Slots
// follow the se, so tables that differ only in their estimates share their draws.
type table struct {
	census
	units []unit
	scale float64 // the largest se
}

type unit struct {
	estimate float64
	se       float64 // over the table's scale: 0, or from 1e-100 to 1, so its square is safe
	position int32   // in the sample
}

func newTable(s *lr.Sample) *table {
	t := &table{census: censusOf(s), units: make([]unit, s.Len()), scale: math.SmallestNonzeroFloat64}
	for k := range t.units {
		t.scale = max(t.scale, s.SE(k))
	}
	for k := range t.units {
		t.units[k] = unit{s.Estimate(k), s.SE(k) / t.scale, int32(k)}
	}
	slices.SortFunc(t.units, func(a, b unit) int {
		return cmp.Or(cmp.Compare(a.se, b.se), cmp.Compare(a.position, b.position))
	})
	return t
}

// highest is the unit of a slot that has the largest estimate.
func (t *table) highest(slot int32) unit { return t.units[len(t.units)-t.slots+int(slot)] }

// lowest is the unit of a slot that has the smallest estimate.
func (t *table) lowest(slot int32) unit {
	if slot == 0 {
		return t.units[0]
	}
	return t.highest(slot)
}

// settled reports whether every unit of slot p.high is significantly above every
// unit of slot p.low, so that the pair has left the step-down maximum.
func (t *table) settled(p pair, c float64) bool {
	return t.above(t.lowest(p.high), t.highest(p.low), c)
}

// above reports whether a is significantly above b.
func (t *table) above(a, b unit, c float64) bool {
	return t.apart(a.estimate, b.estimate, margin(a.se, b.se, c))
}

// margin is how far apart two estimates may lie, in units of the scale. Like
// apart, it is monotone in each argument, rounding included.
func margin(se1, se2, c float64) float64 {
	return c * math.Sqrt(float64(se1*se1)+float64(se2*se2))
}

// apart reports whether high exceeds low by more than the margin.
func (t *table) apart(high, low, margin float64) bool {
	switch distance := high - low; {
	case margin == 0: // the quotient below could underflow
		return distance > 0
	case distance > math.MaxFloat64:
		return high/t.scale-low/t.scale > margin
	default:
		return distance/t.scale > margin
	}
}

func (t *table) model(o Options) model {
	m := model{se: make([]float64, t.slots)}
	m.settings = settings{o.Alpha, o.Seed, o.Draws, t.integrated(), t.simulated(o.Stepdown)}
	for slot := range m.se {
		m.se[slot] = t.highest(int32(slot)).se
	}
	return m
}
