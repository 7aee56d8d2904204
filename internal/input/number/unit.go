package number

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Measured is a cell whose numbers have a unit of measure, as in 11.2 ms.
type Measured struct {
	Cell
	Unit, SpreadUnit string // of the value, and of what follows it
}

// ParseMeasured reads a text that Parse does not: a number, or two with ± between
// them, and a unit after the last or after each.
func ParseMeasured(text string) (m Measured, ok bool) {
	if len(text) > longestMeasured {
		return m, false
	}
	text = strings.Trim(strings.Map(plainRune, text), " *")
	left, right, paired := strings.Cut(strings.ReplaceAll(text, "+/-", "±"), "±")
	if !paired {
		n, unit, ok := withUnit(left)
		return Measured{Cell: single(n), Unit: unit, SpreadUnit: unit}, ok && unit != ""
	}
	spread, spreadUnit, ok := withUnit(right)
	if left == "" {
		return Measured{Cell: spreadOf(PlusMinus, spread, spread), Unit: spreadUnit, SpreadUnit: spreadUnit}, ok && spreadUnit != ""
	}
	value, unit, leftOK := withUnit(left)
	m = Measured{Cell: single(value), Unit: cmp.Or(unit, spreadUnit), SpreadUnit: cmp.Or(spreadUnit, unit)}
	m.Spread, m.Low, m.High = PlusMinus, spread, spread
	return m, ok && leftOK && m.Unit != "" && !math.IsInf(spread.Value, 0)
}

const longestMeasured = 64

// withUnit reads a number and the one word after it, if there is one.
func withUnit(s string) (n Number, unit string, ok bool) {
	n, unit, ok = scan(strings.TrimSpace(s))
	if !ok || unit == "" {
		return n, "", ok
	}
	first, _ := utf8.DecodeRuneInString(unit)
	isOdd := func(r rune) bool { return !unicode.IsLetter(r) && !strings.ContainsRune("/°²³×", r) }
	return n, unit, !n.Percent && first != '/' && !strings.ContainsFunc(unit, isOdd) && !strings.Contains(" st nd rd th ", " "+unit+" ")
}

// scale is the size of a unit, in the smallest of its dimension.
type scale struct {
	dimension string
	size      float64
}

// scaleOf knows the units whose size is beyond doubt. A kB or KB may be 1,000 bytes or 1,024.
func scaleOf(unit string) (scale, bool) {
	switch unit {
	case "ps":
		return scale{"time", 1}, true
	case "ns":
		return scale{"time", 1e3}, true
	case "us", "µs", "μs":
		return scale{"time", 1e6}, true
	case "ms":
		return scale{"time", 1e9}, true
	case "s", "sec":
		return scale{"time", 1e12}, true
	case "min":
		return scale{"time", 60e12}, true
	case "h", "hr":
		return scale{"time", 3600e12}, true
	case "B":
		return scale{"bytes", 1}, true
	case "KiB":
		return scale{"bytes", 1 << 10}, true
	case "MiB":
		return scale{"bytes", 1 << 20}, true
	case "GiB":
		return scale{"bytes", 1 << 30}, true
	case "mm":
		return scale{"length", 1}, true
	case "cm":
		return scale{"length", 10}, true
	case "m":
		return scale{"length", 1e3}, true
	case "km":
		return scale{"length", 1e6}, true
	case "mg":
		return scale{"mass", 1}, true
	case "g":
		return scale{"mass", 1e3}, true
	case "kg":
		return scale{"mass", 1e6}, true
	}
	return scale{}, false
}

// IsUnit recognises the name of a unit of measure, such as ms, ns/op or ops/s.
func IsUnit(text string) bool {
	for part := range strings.SplitSeq(text, "/") {
		if _, known := scaleOf(part); known || slices.Contains([]string{"kB", "KB", "MB", "GB"}, part) {
			return true
		}
	}
	return false
}

// Factor is a conversion. It divides where it can, so that 1200 ns is exactly the 1.2 of "1.2 µs".
type Factor struct{ times, over float64 }

// Apply converts a value.
func (f Factor) Apply(x float64) float64 { return float64(x*f.times) / f.over }

// Convert gives the factor from one unit to another, such as from ms/op to ns/op.
func Convert(from, to string) (Factor, bool) {
	fromTop, fromBottom, _ := strings.Cut(from, "/")
	toTop, toBottom, _ := strings.Cut(to, "/")
	top, topOK := convert(fromTop, toTop)
	bottom, bottomOK := convert(fromBottom, toBottom)
	return Factor{top.times * bottom.over, top.over * bottom.times}, topOK && bottomOK
}

func convert(from, to string) (Factor, bool) {
	a, aOK := scaleOf(from)
	b, bOK := scaleOf(to)
	if from == to || !aOK || !bOK || a.dimension != b.dimension {
		return Factor{1, 1}, from == to
	}
	least := min(a.size, b.size)
	return Factor{a.size / least, b.size / least}, true
}
