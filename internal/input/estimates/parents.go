package estimates

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/input/note"
)

// A parent is a row, such as a state among its counties, that pools other rows. No
// evidence of one is proof, so it is ranked, with a warning.

// warnOfParents names the rows that may be parents, unless a name has already marked them.
func (g *gathering) warnOfParents(estimates, ses []float64, n *note.Notes) {
	if g.Options.KeepTotals || g.isOwnOutput() {
		return
	}
	warn := func(units []int, evidence string) {
		units = slices.DeleteFunc(units, func(k int) bool { return slices.Contains(g.suspected, g.rows[k]) })
		if len(units) == 0 {
			return
		}
		advice := ""
		if len(g.Names) > 0 {
			advice = fmt.Sprintf("; --where %s leaves out the first", g.excluding(units[0]))
		}
		n.Warn("ranked, but perhaps a total of other rows, as %s: %s%s", evidence, note.List(len(units), 5, func(at int) string {
			return strings.TrimSuffix(note.Example{Row: int(g.rows[units[at]]), Text: g.names[units[at]]}.String(), ` ""`)
		}), advice)
		for _, k := range units[:min(len(units), maxSuspected)] {
			g.suspected = append(g.suspected, g.rows[k])
		}
	}
	unitsOf := func(rows []int32) (units []int) {
		for _, row := range rows {
			if k, found := slices.BinarySearch(g.rows, row); found {
				units = append(units, k)
			}
		}
		return units
	}
	if unnamed := unitsOf(g.unnamed); 2*len(unnamed) <= len(g.rows) && !g.IsPlain() {
		warn(unnamed, "it has no name")
	}
	if g.Parent != nil {
		warn(unitsOf(g.namedAsParent), "its name is that in column "+g.Parent.String())
	}
	warn(pooling(estimates, ses), "its se is far smaller than theirs and its estimate is near their mean")
}

// maxSuspected bounds the rows that are remembered so as not to be named twice.
const maxSuspected = 100

// excluding is the argument of --where that drops a unit's row, quoted for a shell.
func (g *gathering) excluding(unit int) string {
	label, name := g.Ref(g.Names[0]), g.names[unit]
	if slices.Contains(g.unnamed, g.rows[unit]) {
		name = ""
	} else if len(g.Names) > 1 || note.Quote(name) != `"`+name+`"` {
		name = "NAME"
	}
	if strings.Contains(label, "=") {
		label = strconv.Itoa(g.Names[0].At + 1)
	}
	return "'" + strings.ReplaceAll(strings.Trim(label, `"`)+"!="+name, "'", `'\''`) + "'"
}

// pooling lists the units whose numbers suit a pooled estimate of all the others: the se
// is at most about that of their weighted mean, and the estimate lies near their middle.
// A state and its nation may both be there, so the few smallest se are tried.
func pooling(estimates, ses []float64) []int {
	const mostParents, fewestChildren = 3, 4
	var least []int // the units with the smallest positive se, in order
	for k, se := range ses {
		if se > 0 && (len(least) <= mostParents || se < ses[least[mostParents]]) {
			at, _ := slices.BinarySearchFunc(least, se, func(k int, se float64) int { return cmp.Compare(ses[k], se) })
			least = slices.Insert(least, at, k)
			least = least[:min(len(least), mostParents+1)]
		}
	}
	for count := len(least) - 1; count > 0; count-- {
		parents, k, smallest := least[:count], least[count-1], ses[least[count]]
		if ses[k] > 0.85*smallest {
			continue
		}
		below, above, relative := math.Inf(1), math.Inf(-1), math.Inf(1)
		var children, weight, weighted, sum, squares float64
		for j, se := range ses {
			if se > 0 && !slices.Contains(parents, j) {
				w, y := (smallest/se)*(smallest/se), estimates[j]-estimates[k]
				children, weight, weighted, sum, squares = children+1, weight+w, weighted+w*y, sum+y, squares+y*y
				below, above, relative = min(below, y), max(above, y), min(relative, se/math.Abs(estimates[j]))
			}
		}
		pooled, mean := smallest/math.Sqrt(weight), sum/children
		spread := math.Sqrt(max(0, squares-sum*mean) / (children - 1))
		off := min(math.Abs(mean), math.Abs(weighted/weight)) / spread
		// With few rows, only a place at an end of the table tells a close fit from chance.
		atEnd := k < count || k >= len(ses)-count
		// Where the se grow with the estimates, the least of both are no evidence.
		isAmid := below <= 0 && 0 <= above
		isFarSmaller := ses[k] <= smallest/3 && ses[k] <= 2*pooled && off <= 2 && (isAmid || ses[k]/math.Abs(estimates[k]) <= relative/3)
		isPool := (atEnd || children >= 8) && ses[k] <= 1.15*pooled && off <= 0.15 && isAmid
		if children >= fewestChildren && (isFarSmaller || isPool) {
			return slices.Sorted(slices.Values(parents))
		}
	}
	return nil
}
