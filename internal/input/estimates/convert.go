package estimates

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rankspan/rankspan/internal/base/seratio"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/role"
	"github.com/rankspan/rankspan/internal/input/table"
)

func (f *field) values() []float64 {
	if f == nil {
		return nil
	}
	return f.Values()
}

func (g *gathering) faultAt(unit int, c *table.Column, format string, args ...any) error {
	return fmt.Errorf("row %d, column %s: %s", g.rows[unit], c, fmt.Sprintf(format, args...))
}

// convert gives each unit its estimate and se.
func (g *gathering) convert(n *note.Notes) (estimates, ses []float64, err error) {
	estimates, first, second := g.estimates.values(), g.firsts.values(), g.seconds.values()
	g.warnOfCodes(estimates, n)
	if g.Options.N != nil {
		second = slices.Repeat([]float64{float64(*g.Options.N)}, len(g.rows))
	}
	ses = first
	switch g.Form {
	case role.FromSigma:
		ses = slices.Repeat([]float64{*g.Options.Sigma}, len(estimates))
	case role.FromRelative:
		for k := range ses {
			ses[k] *= math.Abs(estimates[k]) / 100
		}
	case role.FromVariance, role.FromSD:
		err = g.fromDispersion(ses, second)
	case role.FromCounts:
		estimates, ses, err = g.fromCounts(estimates, first, second)
	case role.FromRatio:
		estimates, ses, err = g.fromRatio(estimates, first, second, n)
	case role.FromMargin, role.FromLimits:
		estimates, ses, err = g.fromIntervals(estimates, first, second, n)
	}
	if err != nil {
		return nil, nil, err
	}
	for k, se := range ses {
		if math.IsInf(se, 0) || math.IsInf(estimates[k], 0) {
			return nil, nil, g.faultAt(k, cmp.Or(g.First, g.Estimate), "the result is not a finite number")
		}
	}
	if excess, found := seratio.Check(ses); found {
		return nil, nil, g.faultAt(excess.Least, cmp.Or(g.First, g.Second, g.Estimate), "the se %s", excess.Explain(int(g.rows[excess.Most])))
	}
	return estimates, ses, nil
}

// warnOfCodes points out a -99 or the like among estimates that are otherwise not negative.
func (g *gathering) warnOfCodes(estimates []float64, n *note.Notes) {
	var codes note.Tally
	for k, x := range estimates {
		if x == -99 || x == -999 || x == -9999 {
			codes.Add(int(g.rows[k]), g.names[k])
		} else if x < 0 {
			return
		}
	}
	if codes.Count > 0 {
		n.Warn("the estimate in %s looks like a code for a missing value, but is ranked; write NA to leave a row out", codes)
	}
}

// fromDispersion turns an sd or a variance into an se, in place. With no sample
// sizes, the variance is the estimate's own.
func (g *gathering) fromDispersion(spreads, sizes []float64) error {
	for k := range spreads {
		if g.Form == role.FromVariance {
			spreads[k] = math.Sqrt(spreads[k])
		}
		if sizes == nil {
			continue
		}
		if !g.isSize(sizes[k]) {
			return g.faultAt(k, g.Second, "%v is not a sample size", sizes[k])
		}
		spreads[k] /= math.Sqrt(sizes[k])
	}
	return nil
}

// isSize reports whether n can be a sample size.
func (g *gathering) isSize(n float64) bool {
	return n >= 1 && (n == math.Trunc(n) || role.IsEffectiveSize(g.Second))
}

// fromRatio gives a Poisson count o with expectation e the estimate o/e and the se
// sqrt(o)/e. A count of 0 gets the se of 1, as it would otherwise be a known value.
// On the log scale they are log(o/e) and 1/sqrt(o). A table may also show the ratio.
func (g *gathering) fromRatio(shown, observed, expected []float64, n *note.Notes) (estimates, ses []float64, err error) {
	estimates, ses = make([]float64, len(observed)), make([]float64, len(observed))
	for k, o := range observed {
		estimates[k], ses[k] = o/expected[k], g.RatioScale*math.Sqrt(max(o, 1))/expected[k]
		if shown != nil {
			estimates[k] = shown[k]
		}
		switch {
		case o != math.Trunc(o):
			return nil, nil, g.faultAt(k, g.First, "%v is not a count", o)
		case !g.Options.LogScale:
		case o == 0 || estimates[k] <= 0:
			return nil, nil, g.faultAt(k, g.First, "the ratio is not positive, so it has no logarithm")
		default:
			estimates[k], ses[k] = math.Log(estimates[k]), 1/math.Sqrt(o)
		}
	}
	g.noteLogScale(n)
	return estimates, ses, nil
}

func (g *gathering) noteLogScale(n *note.Notes) {
	if g.Options.LogScale {
		n.Add("the estimates and their se are natural logarithms")
		g.scales = append(g.scales, "natural logarithm")
	}
}

// fromCounts gives x events in n trials the estimate x/n and the se sqrt(p(1-p)/n),
// with Agresti and Coull's p = (x+2)/(n+4). With p = x/n, no events or all would be
// a known value. A table may also give x/n in place of x.
func (g *gathering) fromCounts(shares, events, trials []float64) (estimates, ses []float64, err error) {
	scale := 1.0
	if shares == nil {
		shares = make([]float64, len(trials))
	} else if g.Options.Percent == role.PercentPoints || g.Options.Percent == "" && (g.estimates.Percent.Row > 0 || g.Estimate.Percent) {
		scale = 100
	}
	ses = make([]float64, len(trials))
	for k, n := range trials {
		x := shares[k] / scale * n
		switch {
		case !g.isSize(n):
			return nil, nil, g.faultAt(k, g.Second, "%v is not a number of trials", n)
		case events != nil && events[k] > n:
			return nil, nil, g.faultAt(k, g.First, "%v events are more than the %v trials", events[k], n)
		case events != nil && 0 < events[k] && events[k] < 1 && events[k] != 0.5:
			return nil, nil, g.faultAt(k, g.First, "%v is not a count; for a proportion give --estimate in place of --events", events[k])
		case events != nil:
			x, shares[k] = events[k], events[k]/n
		case x < 0 || x > n:
			return nil, nil, g.faultAt(k, g.Estimate, "%v is not between 0 and %v; for percentages give --percent points, and for counts --events %s", shares[k], scale, g.Ref(g.Estimate))
		}
		p := (float64(x) + 2) / (n + 4)
		ses[k] = scale * math.Sqrt(p*(1-p)/n)
	}
	return shares, ses, nil
}
