package grid

import (
	"math"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/input/number"
)

// numberCell makes a cell of a number that a sheet stores, and of how it is shown.
func numberCell(stored, shown string) Cell {
	cell := Cell{Text: strings.ToValidUTF8(trim(shown), "\ufffd")}
	switch {
	case stored != shown && isDateOrTruth(shown):
		return cell
	case strings.Contains(shown, "E+"):
		cell.Text = stored // a long code keeps its digits
	}
	cell.Stored = stored
	if !strings.Contains(shown, "%") {
		return cell
	}
	if n := number.Stored(stored); n.HasValue && !n.Value.Percent {
		if scaled := 100 * n.Value.Value; showsAs(scaled, shown) {
			// Excel keeps 15 digits, and the rounding removes the product's error.
			cell.Stored = strconv.FormatFloat(scaled, 'g', 15, 64)
		}
		cell.Stored += "%"
	}
	return cell
}

// showsAs reports whether shown is value rounded, but for its sign. It tells a
// percent format from one that only appends the sign.
func showsAs(value float64, shown string) bool {
	figures := strings.Map(func(r rune) rune {
		if r == '.' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, shown)
	rounded, err := strconv.ParseFloat(figures, 64)
	_, decimals, _ := strings.Cut(figures, ".")
	return err != nil || math.Abs(math.Abs(value)-rounded) <= 0.51*math.Pow10(-len(decimals))+1e-12*rounded
}

// isDateOrTruth recognises cells whose stored number the user never meant, such as
// a 1.5 that the spreadsheet took for the first of May.
func isDateOrTruth(shown string) bool {
	for k := 1; k+1 < len(shown); k++ {
		if strings.IndexByte("-/:", shown[k]) >= 0 && '0' <= shown[k-1] && shown[k-1] <= '9' && isAlphanumeric(shown[k+1]) {
			return true
		}
	}
	for word := range strings.FieldsSeq("TRUE FALSE Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec") {
		if strings.Contains(shown, word) {
			return true
		}
	}
	return strings.Count(shown, ".") > 1
}
