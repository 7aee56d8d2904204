package chart

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// Size is the outer size of a sheet.
type Size struct {
	width, height vg.Length
	inPixels      bool
}

// pixel is that of CSS.
const pixel = vg.Inch / 96

// Limits on a size.
const (
	leastWidth  = 3 * vg.Inch
	leastHeight = 2 * vg.Inch
	mostPixels  = 10_000 // of either side
)

var lengthUnits = map[string]vg.Length{"px": pixel, "pt": 1, "in": vg.Inch, "cm": vg.Centimeter, "mm": vg.Millimeter}

// ParseSize reads WxH with an optional unit. Bare numbers are pixels, or inches if both are too small to be pixels.
func ParseSize(s string) (Size, error) {
	const side, mostInches = `\s*(\d+(?:\.\d+)?)\s*(px|pt|in|cm|mm)?\s*`, 50
	m := regexp.MustCompile(`^` + side + `[x×]` + side + `$`).FindStringSubmatch(strings.ToLower(s))
	if m == nil || m[2] != "" && m[2] != m[4] {
		return Size{}, fmt.Errorf("%q must be a width and a height in one unit, such as 1200x800 (pixels), 7x5in, 18x12cm or 180x120mm", s)
	}
	// Only a number out of range fails, and that is refused below.
	w, _ := strconv.ParseFloat(m[1], 64)
	h, _ := strconv.ParseFloat(m[3], 64)
	unit := lengthUnits[m[4]]
	switch {
	case unit == 0 && max(w, h) <= mostInches:
		unit = vg.Inch
	case unit == 0 || unit == pixel:
		unit, w, h = pixel, math.Round(w), math.Round(h)
	}
	size := Size{vg.Length(w) * unit, vg.Length(h) * unit, unit == pixel}
	if size.width < leastWidth || size.height < leastHeight || max(size.width, size.height) > mostPixels*pixel {
		return Size{}, fmt.Errorf("%q must be at least 3x2in (288x192 pixels), and at most 10,000 pixels (104in) each way", s)
	}
	return size, nil
}
