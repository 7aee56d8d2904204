package reduce

import (
	"math"
	"math/rand/v2"
	"testing"
)

func BenchmarkPaired(b *testing.B) {
	const units, items = 200, 10_000
	rng, d := rand.New(rand.NewPCG(1, 1)), ScoreData{Units: labels(units), Items: labels(items)}
	for k := range int32(units * items) {
		d.Scores = append(d.Scores, Score{Unit: k / items, Item: k % items, Value: rng.NormFloat64()})
	}
	b.ReportAllocs()
	for b.Loop() {
		must(Scores(d))
	}
}

func BenchmarkMatches(b *testing.B) {
	const units = 300
	rng, d := rand.New(rand.NewPCG(1, 1)), MatchData{Units: labels(units)}
	for range 2_000_000 {
		m := Match{First: rng.Int32N(units), Second: rng.Int32N(units)}
		if rng.Float64() > 1/(1+math.Exp(float64(m.Second-m.First)/100)) {
			m.Outcome = SecondWins
		}
		d.Matches = append(d.Matches, m)
	}
	b.ReportAllocs()
	for b.Loop() {
		must(Matches(d))
	}
}
