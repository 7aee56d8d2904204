package view

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"github.com/rankspan/rankspan/internal/base/text"
)

func appendInt(b []byte, x int32) []byte { return strconv.AppendInt(b, int64(x), 10) }

// precision is how a column of numbers is shown to a reader.
type precision struct {
	format byte
	digits int
}

func (p precision) append(b []byte, x float64) []byte {
	return strconv.AppendFloat(b, x, p.format, p.digits, 64)
}

// precisions suits the table's columns. Short numbers stay as typed, and long ones
// are rounded where the least se has three digits.
func precisions(estimates, ses []float64) (estimate, se precision) {
	const typed, longest = 4, 12 // decimals
	least := math.Inf(1)
	for _, se := range ses {
		if se > 0 {
			least = min(least, se)
		}
	}
	enough := longest
	if !math.IsInf(least, 1) {
		_, exponent, _ := bytes.Cut(strconv.AppendFloat(nil, least, 'e', -1, 64), []byte("e"))
		power, _ := strconv.Atoi(string(exponent))
		enough = max(2-power, 0)
	}
	fit := func(column []float64, scientific int) precision {
		decimals, largest := 0, 0.0
		var b []byte
		for _, x := range column {
			largest = max(largest, math.Abs(x))
			if decimals <= max(enough, typed) {
				b = strconv.AppendFloat(b[:0], x, 'f', -1, 64)
				_, fraction, _ := bytes.Cut(b, []byte("."))
				decimals = max(decimals, len(fraction))
			}
		}
		if decimals > max(enough, typed) {
			decimals = enough
		}
		if decimals > longest || largest >= 1e15 || largest > 0 && largest < 1e-9 {
			return precision{'g', scientific}
		}
		return precision{'f', decimals}
	}
	return fit(estimates, -1), fit(ses, 3)
}

// Level is the confidence level 1 - alpha, never rounded to 100%.
func Level(alpha float64) string {
	if alpha < 1e-9 {
		return fmt.Sprintf("1 - %g", alpha)
	}
	return fmt.Sprintf("%.11g%%", 100*(1-alpha))
}

// share is part of whole in percent, rounded down so that only all is 100%.
func share(part, whole int) string {
	return fmt.Sprintf("%g%%", float64(1000*int64(part)/int64(whole))/10)
}

// counted is a number with its noun: 1 unit, 1,200 units.
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return text.Count(n) + " " + noun
}
