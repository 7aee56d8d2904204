package input

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

func (f *field) values() []float64 {
	if f == nil {
		return nil
	}
	values := make([]float64, len(f.numbers))
	for k, n := range f.numbers {
		values[k] = n.Value
	}
	return values
}

func (g *gathering) faultAt(unit int, c *column, format string, args ...any) error {
	return fmt.Errorf("row %d, column %s: %s", g.rows[unit], c, fmt.Sprintf(format, args...))
}

// convert gives each unit its estimate and se.
func (g *gathering) convert(n *notes) (estimates, ses []float64, err error) {
	estimates, first, second := g.estimates.values(), g.firsts.values(), g.seconds.values()
	g.warnOfCodes(estimates, n)
	ses = first
	switch g.form {
	case fromSigma:
		ses = slices.Repeat([]float64{*g.options.Sigma}, len(estimates))
	case fromRelative:
		for k := range ses {
			ses[k] *= math.Abs(estimates[k]) / 100
		}
	case fromVariance, fromSD:
		err = g.fromDispersion(ses, second)
	case fromCounts:
		estimates, ses, err = g.fromCounts(estimates, first, second)
	case fromMargin, fromLimits:
		estimates, ses, err = g.fromIntervals(estimates, first, second, n)
	}
	if err != nil {
		return nil, nil, err
	}
	for k, se := range ses {
		if math.IsInf(se, 0) || math.IsInf(estimates[k], 0) {
			return nil, nil, g.faultAt(k, g.first, "the result is not a finite number")
		}
	}
	return estimates, ses, g.checkRatio(ses)
}

// maxSERatio is the limit of package lr, whose error cannot name the file's rows.
const maxSERatio = 1e100

func (g *gathering) checkRatio(ses []float64) error {
	least, most := -1, 0
	for k, se := range ses {
		if se > 0 && (least < 0 || se < ses[least]) {
			least = k
		}
		if se > ses[most] {
			most = k
		}
	}
	if least < 0 || ses[most]/ses[least] <= maxSERatio {
		return nil
	}
	return g.faultAt(least, cmp.Or(g.first, g.second), "the se %v is over %g times smaller than row %d's %v; write 0 for a known value",
		ses[least], maxSERatio, g.rows[most], ses[most])
}

// warnOfCodes points out a -99 or the like among estimates that are otherwise not negative.
func (g *gathering) warnOfCodes(estimates []float64, n *notes) {
	var codes tally
	for k, x := range estimates {
		if x == -99 || x == -999 || x == -9999 {
			codes.add(int(g.rows[k]), g.names[k])
		} else if x < 0 {
			return
		}
	}
	if codes.count > 0 {
		n.warn("the estimate in %s looks like a code for a missing value, but is ranked; write NA to leave a row out", codes)
	}
}

// fromDispersion turns an sd or a variance into an se, in place. With no sample
// sizes, the variance is the estimate's own.
func (g *gathering) fromDispersion(spreads, sizes []float64) error {
	for k := range spreads {
		if g.form == fromVariance {
			spreads[k] = math.Sqrt(spreads[k])
		}
		if sizes == nil {
			continue
		}
		if sizes[k] < 1 {
			return g.faultAt(k, g.second, "%v is not a sample size", sizes[k])
		}
		spreads[k] /= math.Sqrt(sizes[k])
	}
	return nil
}

// fromCounts gives x events in n trials the estimate x/n and the se sqrt(p(1-p)/n),
// with Agresti and Coull's p = (x+2)/(n+4). With p = x/n, no events or all would be
// a known value. A table may also give x/n in place of x.
func (g *gathering) fromCounts(shares, events, trials []float64) (estimates, ses []float64, err error) {
	scale := 1.0
	if shares == nil {
		shares = make([]float64, len(trials))
	} else if g.options.Percent == PercentPoints || g.options.Percent == "" && (g.estimates.percent.row > 0 || g.estimate.Percent) {
		scale = 100
	}
	ses = make([]float64, len(trials))
	for k, n := range trials {
		x := shares[k] / scale * n
		switch {
		case n < 1:
			return nil, nil, g.faultAt(k, g.second, "%v is not a number of trials", n)
		case events != nil && events[k] > n:
			return nil, nil, g.faultAt(k, g.first, "%v events are more than the %v trials in column %s", events[k], n, g.second)
		case events != nil && 0 < events[k] && events[k] < 1 && events[k] != 0.5:
			return nil, nil, g.faultAt(k, g.first, "%v is not a count; for a proportion give --estimate and --trials", events[k])
		case events != nil:
			x, shares[k] = events[k], events[k]/n
		case x < 0 || x > n:
			return nil, nil, g.faultAt(k, g.estimate, "%v is not between 0 and %v; for percentages give --percent points", shares[k], scale)
		}
		p := (float64(x) + 2) / (n + 4)
		ses[k] = scale * math.Sqrt(p*(1-p)/n)
	}
	return shares, ses, nil
}
