package estimates

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/note"
)

const totalReason = "it is a total; --keep-totals ranks it"

// totalKind is how surely a name marks a summary of the other rows.
type totalKind uint8

const (
	noTotal   totalKind = iota
	aggregate           // often a summary, and often ranked on purpose
	summary             // a summary in the last rows; elsewhere perhaps a unit called Mean
	total               // a summary in the first or last rows; elsewhere perhaps the company
	surelyTotal
)

func isTotal(name string) totalKind {
	var buffer [32]byte
	if len(name) > len(buffer) {
		return noTotal
	}
	for name != "" && strings.IndexByte(":* ", name[len(name)-1]) >= 0 {
		name = name[:len(name)-1]
	}
	lower := buffer[:0]
	for _, c := range []byte(name) {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		lower = append(lower, c)
	}
	switch string(lower) {
	case "grand total", "subtotal", "sub-total", "oecd average", "oecd total", "oecd - average", "oecd - total",
		"national average", "international average", "eu average":
		return surelyTotal
	case "total", "totals", "gesamt", "insgesamt", "summe", "totaal", "totale":
		return total
	case "sum", "all", "overall", "average", "mean":
		return summary
	case "world", "oecd", "national", "european union", "euro area", "eu27", "eu28", "eu27_2020", "ea19", "ea20", "(intercept)", "_cons":
		return aggregate
	}
	// "All schools", but not "All Saints".
	if strings.HasPrefix(name, "All ") && len(name) > 4 && name[4] >= 'a' || bytes.HasPrefix(lower, []byte("total ")) ||
		bytes.HasSuffix(lower, []byte(" total")) || bytes.HasSuffix(lower, []byte(" average")) {
		return aggregate
	}
	return noTotal
}

// isNation recognises the first row of a national agency's table of its areas.
func isNation(name string) bool { return name == "United States" || name == "England" }

// dropTotals leaves out the rows that summarise the others, and warns of those that may.
func (g *gathering) dropTotals(n *note.Notes) {
	if g.Options.KeepTotals || g.isOwnOutput() || len(g.totals) == len(g.rows) {
		return
	}
	var sure []int
	var doubtful note.Tally
	fits := g.summaryTest()
	for at, k := range g.totals {
		first, last := k == at, len(g.rows)-k == len(g.totals)-at
		if kind := g.totalKinds[at]; kind == surelyTotal || (kind == total && first || kind >= summary && last) && fits(k, kind) {
			sure = append(sure, k)
		} else {
			if doubtful.Add(int(g.rows[k]), g.names[k]); doubtful.Count == 1 {
				g.suspected = append(g.suspected, g.rows[k])
			}
		}
	}
	if len(sure) > 0 {
		g.remove(sure, totalReason)
	}
	if doubtful.Count > 0 {
		n.Warn("ranked, but perhaps not a unit like the others: %s; --where 'COLUMN!=NAME' leaves a row out", doubtful)
	}
}

// summaryTest gives a test of whether a unit's numbers suit a summary of the others.
// A plain table was most likely made for this program, so there they must show it.
func (g *gathering) summaryTest() func(unit int, kind totalKind) bool {
	if g.estimates == nil || len(g.totals) == 0 {
		return func(int, totalKind) bool { return true }
	}
	others := func(f *field) (least, most, sum float64) {
		least, most = math.Inf(1), math.Inf(-1)
		for _, n := range without(slices.Clone(f.Numbers), g.totals) {
			x := n.Value
			least, most, sum = min(least, x), max(most, x), sum+x
		}
		return least, most, sum
	}
	const rounding = 0.005
	least, most, sum := others(g.estimates)
	mean := sum / float64(len(g.rows)-len(g.totals))
	isSum := func(y float64) bool { return math.Abs(y-sum) <= rounding*math.Abs(sum) }
	if !g.IsPlain() {
		return func(unit int, kind totalKind) bool {
			y := g.estimates.Numbers[unit].Value
			return kind == total || least <= y && y <= most || isSum(y)
		}
	}
	leastSE, mostSE, _ := others(g.firsts)
	return func(unit int, _ totalKind) bool {
		y, se := g.estimates.Numbers[unit].Value, g.firsts.Numbers[unit].Value
		return isSum(y) && se > mostSE || least <= y && y <= most && (se < leastSE || math.Abs(y-mean) <= rounding*(most-least))
	}
}

// IsTotal reports whether a name such as Total or Mean marks a summary of other rows or columns.
func IsTotal(name string) bool { return isTotal(name) >= summary }
