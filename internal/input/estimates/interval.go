package estimates

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/role"
	"github.com/rankspan/rankspan/internal/input/table"
)

// fromIntervals gives an interval of width w the se w/2z, where z is the
// quantile of its level. With no estimates, it takes the midpoints.
func (g *gathering) fromIntervals(estimates, lows, highs []float64, n *note.Notes) (_, ses []float64, err error) {
	if estimates == nil {
		estimates = make([]float64, len(lows))
		for k := range estimates {
			if estimates[k] = float64(lows[k]/2) + float64(highs[k]/2); g.Options.LogScale && lows[k] > 0 && highs[k] > 0 {
				estimates[k] = max(lows[k], min(highs[k], math.Sqrt(lows[k])*math.Sqrt(highs[k])))
			}
		}
	}
	below, above, err := g.arms(estimates, lows, highs, n)
	if err != nil {
		return nil, nil, err
	}
	level, err := g.confidenceLevel(n)
	if err != nil {
		return nil, nil, err
	}
	z := g.quantile(level, n)
	if !g.Options.LogScale {
		g.warnIfLopsided(estimates, below, above, n)
	}
	ses = make([]float64, len(estimates))
	for k, y := range estimates {
		width := below[k] + above[k]
		if g.Options.LogScale {
			if y <= below[k] {
				return nil, nil, g.faultAt(k, g.First, "the lower limit is not positive, so it has no logarithm")
			}
			estimates[k], width = math.Log(y), math.Log(y+above[k])-math.Log(y-below[k])
		}
		ses[k] = width / (2 * z)
	}
	g.noteLogScale(n)
	return estimates, ses, nil
}

// quantile is how many se lie between an estimate and a limit: Student's t with --df, and otherwise the normal z.
func (g *gathering) quantile(level float64, n *note.Notes) float64 {
	if df := g.Options.DF; df != nil {
		t := distuv.StudentsT{Sigma: 1, Nu: *df}.Quantile(0.5 + level/200)
		n.Add("the intervals in the table are Student's on %v degrees of freedom, and so reach %.4g se to each side", *df, t)
		return t
	}
	for _, c := range g.Filter(func(c *table.Column) bool {
		return c.IsExact() && (c.Role == heading.Size || c.Mentions("df")) && c.HasValues()
	}) {
		if !slices.ContainsFunc(g.Numbers(c), func(size float64) bool { return size >= fewObservations }) {
			n.Add("the intervals in the table are read as normal, but the numbers in column %s are small; if the intervals are Student's, give --df", c)
			break
		}
	}
	return math.Sqrt2 * math.Erfinv(level/100)
}

// fewObservations is where Student's t comes within 5% of z, at the 95% level.
const fewObservations = 30

// arms gives the distances from each estimate down and up to its limits.
func (g *gathering) arms(estimates, lows, highs []float64, n *note.Notes) (below, above []float64, err error) {
	spread := func(k int) number.Spread {
		if g.Form == role.FromLimits {
			return number.Limits
		}
		return g.spreads[k]
	}
	// Some leaderboards write offsets as a pair: 82.6 (-1.9, 2.0).
	straddle, outside := true, 0
	for k, y := range estimates {
		if spread(k) == number.Limits {
			straddle = straddle && lows[k] <= 0 && highs[k] >= 0
			if y < lows[k] || y > highs[k] {
				outside++
			}
		}
	}
	offsets := straddle && 2*outside > len(estimates)
	if offsets {
		n.Add("the limits lie around 0 and not around the estimates, so they are read as offsets")
	}
	below, above = make([]float64, len(estimates)), make([]float64, len(estimates))
	for k, y := range estimates {
		switch {
		case spread(k) != number.Limits || offsets:
			below[k], above[k] = math.Abs(lows[k]), math.Abs(highs[k])
		case lows[k] > highs[k]:
			return nil, nil, g.faultAt(k, g.First, "the lower limit %v is above the upper limit %v", lows[k], highs[k])
		case y < lows[k] || y > highs[k]:
			return nil, nil, g.faultAt(k, g.Estimate, "%v is outside its limits, %v to %v", y, lows[k], highs[k])
		default:
			below[k], above[k] = y-lows[k], highs[k]-y
		}
	}
	return below, above, nil
}

// confidenceLevel is the level of the margins or limits, in percent. It is never a default.
func (g *gathering) confidenceLevel(n *note.Notes) (float64, error) {
	stated := g.First.Level
	if g.Second != nil {
		if stated != 0 && g.Second.Level != 0 && g.Second.Level != stated && g.Options.Level == nil {
			return 0, fmt.Errorf("the labels %s and %s give different confidence levels; choose with --lower and --upper, or give --level", g.First, g.Second)
		}
		stated = cmp.Or(stated, g.Second.Level)
	}
	if level := g.Options.LevelPercent(); level != 0 {
		if stated != 0 && stated != level {
			n.Warn("--level %v overrides the %v%% in the header", level, stated)
		}
		return level, nil
	}
	level, source := stated, "as the header says"
	switch {
	case stated != 0:
	case g.First.Census:
		level, source = 90, "as the US Census publishes them"
	case table.SameLabel(g.First.Label, "Lower Estimate") && g.HasLabel("Compared to National"):
		level, source = 95, "as CMS publishes them"
	default:
		level, source = g.levelInProse()
	}
	if level == 0 {
		return 0, fmt.Errorf("column %s does not say its confidence level; give --level, such as --level 95, or --level 90 for the US Census", g.First)
	}
	n.Add("the intervals in the table are taken to be at %v%%, %s; --level overrides that", level, source)
	return level, nil
}

// levelInProse is the one level that the titles and notes state, or 0.
func (g *gathering) levelInProse() (level float64, source string) {
	for _, line := range slices.Concat(g.Titles, g.walk.Footer) {
		for _, stated := range heading.Levels(line.Text) {
			if level != 0 && stated != level {
				return 0, ""
			}
			level, source = stated, fmt.Sprintf("as row %d says", line.Row)
		}
	}
	return level, source
}

// warnIfLopsided warns of intervals whose arms differ by a quarter, and by more than rounding explains.
func (g *gathering) warnIfLopsided(estimates, below, above []float64, n *note.Notes) {
	step := lastDigit(estimates, below, above)
	var lopsided note.Tally
	positive := true
	for k, y := range estimates {
		short, long := min(below[k], above[k]), max(below[k], above[k])
		positive = positive && y > below[k]
		// Arms that are long beside the estimate, as in 2 (1, 4), are no accident of rounding.
		if long > 1.25*short && (long-short > 2.5*step || long > 1.9*short && long > math.Abs(y)/2) {
			lopsided.Add(int(g.rows[k]), g.names[k])
		}
	}
	if lopsided.Count == 0 {
		return
	}
	advice := "for ratios and rates, give --log-scale"
	if !positive {
		advice = "--log-scale may help, but needs positive limits"
	}
	n.Warn("lopsided limits in %s, so a normal estimate with one se fits poorly; %s", lopsided, advice)
}

// lastDigit is the place value to which all the numbers seem rounded, or 0.
func lastDigit(columns ...[]float64) float64 {
	const finest = 1e6
	scale := 1.0
	for _, values := range columns {
		for _, x := range values {
			for math.Abs(x*scale-math.Round(x*scale)) > 1e-6*min(1, math.Abs(x*scale)) {
				if scale *= 10; scale > finest {
					return 0
				}
			}
		}
	}
	return 1 / scale
}
