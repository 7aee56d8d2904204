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

// warnOfParents names the rows that may be parents, unless a name has already marked them.
// No evidence of one is proof, so they are ranked.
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

// pooling lists the units whose numbers suit pooled estimates of the others. A nation
// and its regions may all be there, so each gap among the smallest se is tried.
func pooling(estimates, ses []float64) []int {
	const mostParents = 60
	var least []int // the units with the smallest positive se, in order
	for k, se := range ses {
		if se > 0 && (len(least) <= mostParents || se < ses[least[mostParents]]) {
			at, _ := slices.BinarySearchFunc(least, se, func(k int, se float64) int { return cmp.Compare(ses[k], se) })
			least = slices.Insert(least, at, k)
			least = least[:min(len(least), mostParents+1)]
		}
	}
	for count := len(least) - 1; count > 0; count-- {
		parents, smallest := least[:count], ses[least[count]]
		gap := smallest / ses[parents[count-1]]
		if gap < 1.18 || count > fewParents && gap < farSmaller {
			continue
		}
		if c := describeChildren(estimates, ses, smallest); c.arePooledBy(parents, gap, estimates, ses) {
			return slices.Sorted(slices.Values(parents))
		}
	}
	return nil
}

const (
	fewParents = 3
	farSmaller = 3
)

// children sums up the units whose se is at least some size.
type children struct {
	count                     int
	mean, weightedMean        float64
	spread, least, most       float64 // of the estimates
	pooledSE, leastRelativeSE float64
}

func describeChildren(estimates, ses []float64, smallest float64) children {
	c := children{least: math.Inf(1), most: math.Inf(-1), leastRelativeSE: math.Inf(1)}
	var weight, squares float64
	for k, y := range estimates {
		if ses[k] < smallest {
			continue
		}
		// Running means keep their digits where the estimates lie far from 0.
		w, step := (smallest/ses[k])*(smallest/ses[k]), y-c.mean
		c.count, weight = c.count+1, weight+w
		if c.mean += step / float64(c.count); weight > 0 {
			c.weightedMean += (y - c.weightedMean) * w / weight
		}
		squares += step * (y - c.mean)
		c.least, c.most, c.leastRelativeSE = min(c.least, y), max(c.most, y), min(c.leastRelativeSE, ses[k]/math.Abs(y))
	}
	c.spread, c.pooledSE = math.Sqrt(squares/float64(c.count-1)), smallest/math.Sqrt(weight)
	return c
}

// arePooledBy reports whether parents weigh about as much as the children or more, and
// lie near their middle. The least gap between the two sets' se is given. A wide one
// needs only a rough fit, and a narrow one a close fit.
func (c children) arePooledBy(parents []int, gap float64, estimates, ses []float64) bool {
	offset := func(k int) float64 {
		return min(math.Abs(estimates[k]-c.mean), math.Abs(estimates[k]-c.weightedMean)) / c.spread
	}
	count, k := len(parents), parents[len(parents)-1]
	isAmid := c.least <= estimates[k] && estimates[k] <= c.most
	// With few rows, only a place at an end of the table tells a fit from chance.
	atEnd := k < count || k >= len(ses)-count
	// Each level of parents that is counted among the children adds their weight again.
	share := ses[k] / c.pooledSE
	switch {
	case c.count < 3 || c.count == 3 && (!atEnd || !isAmid || gap < farSmaller):
		return false
	case count > fewParents:
		var weight, squares float64
		for _, k := range parents {
			precision, off := c.pooledSE/ses[k], offset(k)
			weight, squares = weight+precision*precision, squares+off*off
		}
		return 2*count <= c.count && weight >= 0.25 && squares <= 0.6*float64(count)
	// Where the se grow with the estimates, the least of both are no evidence.
	case gap >= farSmaller && share <= 2*math.Sqrt(float64(count)) && offset(k) <= 2:
		return isAmid || farSmaller*ses[k]/math.Abs(estimates[k]) <= c.leastRelativeSE
	case c.count >= 8 && gap >= 2 && share <= 1.8:
	case c.count < 8 && !atEnd, share > 1.15:
		return false
	}
	return isAmid && offset(k) <= 0.15
}
