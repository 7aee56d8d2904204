package main

import (
	"math"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// design draws data whose true values are all equal. Its size is the degrees of freedom, the
// items, the clusters if it has any, or else the scores, matches or answers of a unit.
type design struct {
	name string
	draw func(rng *rand.Rand, size int) (reduce.Table, error)
}

var designs = []design{
	{"covariance with `--df`", covariance},
	{"paired, normal, unequal spread", scores(unequal, true)},
	{"paired, normal, near copies", scores(nearCopies, true)},
	{"paired, 0 or 1", scores(binary, true)},
	{"paired, log-normal", scores(logNormal, true)},
	{"paired, exponential, unequal spread", scores(exponential, true)},
	{"paired, uneven clusters", clusteredScores},
	{"unpaired, normal, unequal spread", scores(unequal, false)},
	{"unpaired, exponential, unequal spread", scores(exponential, false)},
	{"matches", matches},
	{"matches, uneven clusters", clusteredMatches},
	{"counts", counts},
}

// item is the scores of all units on one item.
type item func(*rand.Rand) []float64

// spread runs from 1 to 4.
func spread(unit int) float64 { return math.Pow(4, float64(unit)/float64(units-1)) }

func each(score func(unit int) float64) []float64 {
	all := make([]float64, units)
	for unit := range all {
		all[unit] = score(unit)
	}
	return all
}

func unequal(rng *rand.Rand) []float64 {
	return each(func(unit int) float64 { return spread(unit) * rng.NormFloat64() })
}

// nearCopies has three families, whose members differ by a tenth of what the families do.
func nearCopies(rng *rand.Rand) []float64 {
	families := [...]float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
	return each(func(unit int) float64 { return families[unit%3] + 0.1*rng.NormFloat64() })
}

func binary(rng *rand.Rand) []float64 {
	ease := rng.Float64()
	return each(func(int) float64 { return math.Floor(ease + rng.Float64()) })
}

func logNormal(rng *rand.Rand) []float64 {
	return each(func(int) float64 { return math.Exp(rng.NormFloat64()) })
}

func exponential(rng *rand.Rand) []float64 {
	return each(func(unit int) float64 { return spread(unit) * (rng.ExpFloat64() - 1) })
}

func labels(n int) []string {
	all := make([]string, n)
	for k := range all {
		all[k] = strconv.Itoa(k)
	}
	return all
}

// covariance has the correlations of nearCopies, and a variance that is estimated.
func covariance(rng *rand.Rand, df int) (reduce.Table, error) {
	estimates, scale := nearCopies(rng), distuv.ChiSquared{K: float64(df), Src: rng}.Rand()/float64(df)
	matrix := make([][]float64, units)
	for i := range matrix {
		matrix[i] = make([]float64, units)
		for j := i % 3; j < units; j += 3 {
			matrix[i][j] = scale
		}
		matrix[i][i] *= 1.01
	}
	t, err := reduce.Covariance(nil, estimates, nil, matrix)
	t.Evidence.DF = float64(df)
	return t, err
}

func scores(next item, paired bool) func(*rand.Rand, int) (reduce.Table, error) {
	return func(rng *rand.Rand, items int) (reduce.Table, error) {
		d := reduce.ScoreData{Units: labels(units)}
		if paired {
			d.Items = labels(items)
		}
		for k := range int32(items) {
			for unit, value := range next(rng) {
				d.Scores = append(d.Scores, reduce.Score{Unit: int32(unit), Item: k, Value: value})
			}
		}
		return reduce.Scores(d)
	}
}

// clusteredScores has clusters of 1, 2, 4 and 8 items, which share half their variance.
func clusteredScores(rng *rand.Rand, clusters int) (reduce.Table, error) {
	d, items := reduce.ScoreData{Units: labels(units), Clusters: labels(clusters)}, int32(0)
	for cluster := range int32(clusters) {
		shared := unequal(rng)
		for range 1 << (cluster % 4) {
			for unit, value := range unequal(rng) {
				d.Scores = append(d.Scores, reduce.Score{Unit: int32(unit), Item: items, Cluster: cluster, Value: shared[unit] + value})
			}
			items++
		}
	}
	d.Items = labels(int(items))
	return reduce.Scores(d)
}

// round has each unit play one match, against a random other.
func round(rng *rand.Rand, d *reduce.MatchData, cluster int32, form []float64) {
	seats := rng.Perm(units)
	for k := 0; k+1 < units; k += 2 {
		m := reduce.Match{First: int32(seats[k]), Second: int32(seats[k+1]), Cluster: cluster}
		if rng.Float64() > 1/(1+math.Exp(form[m.Second]-form[m.First])) {
			m.Outcome = reduce.SecondWins
		}
		d.Matches = append(d.Matches, m)
	}
}

func matches(rng *rand.Rand, rounds int) (reduce.Table, error) {
	d := reduce.MatchData{Units: labels(units)}
	for range rounds {
		round(rng, &d, 0, make([]float64, units))
	}
	return reduce.Matches(d)
}

// clusteredMatches has voters with tastes of their own, each of whom judges 1, 2, 4 or 8 rounds.
func clusteredMatches(rng *rand.Rand, voters int) (reduce.Table, error) {
	d := reduce.MatchData{Units: labels(units), Clusters: labels(voters)}
	for voter := range int32(voters) {
		taste := each(func(int) float64 { return rng.NormFloat64() })
		for range 1 << (voter % 4) {
			round(rng, &d, voter, taste)
		}
	}
	return reduce.Matches(d)
}

func counts(rng *rand.Rand, answers int) (reduce.Table, error) {
	all := make([]float64, units)
	for range units * answers {
		all[rng.IntN(units)]++
	}
	return reduce.Counts(all)
}
