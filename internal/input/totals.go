package input

import (
	"bytes"
	"strings"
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
	lower := buffer[:0]
	for _, c := range []byte(strings.TrimRight(name, ":* ")) {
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

// dropTotals leaves out the rows that summarise the others, and warns of those that may.
func (g *gathering) dropTotals(n *notes) {
	if g.options.KeepTotals || g.isOwnOutput() || len(g.totals) == len(g.rows) {
		return
	}
	var sure []int
	var doubtful tally
	for at, k := range g.totals {
		first, last := k == at, len(g.rows)-k == len(g.totals)-at
		if kind := isTotal(g.names[k]); kind == surelyTotal || kind == total && first || kind >= summary && last {
			sure = append(sure, k)
		} else {
			doubtful.add(int(g.rows[k]), g.names[k])
		}
	}
	if len(sure) > 0 {
		g.remove(sure, totalReason)
	}
	if doubtful.count > 0 {
		n.warn("ranked, but perhaps not a unit like the others: %s; --where 'COLUMN!=NAME' leaves a row out", doubtful)
	}
}
