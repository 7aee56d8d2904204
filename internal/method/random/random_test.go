package random

import (
	"math"
	"testing"
)

func first(seed uint64, purpose Purpose, draw uint64) uint64 {
	s := New(seed, purpose)
	s.Seek(draw)
	return s.Uint64()
}

func TestDrawDoesNotDependOnEarlierOnes(t *testing.T) {
	s := New(7, Tables)
	s.Seek(3)
	s.NormFloat64()
	if s.Seek(5); s.Uint64() != first(7, Tables, 5) {
		t.Error("draw 5 changed after draw 3")
	}
}

func TestStreamsDiffer(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(20) {
		for purpose := Tables; purpose <= Design; purpose++ {
			for draw := range uint64(20) {
				x := first(seed, purpose, draw)
				if seen[x] {
					t.Fatalf("seed %d, purpose %d, draw %d repeats a stream", seed, purpose, draw)
				}
				seen[x] = true
			}
		}
	}
}

func TestNeighbouringDrawsAreUncorrelated(t *testing.T) {
	const draws = 100_000
	s := New(1, Tables)
	var sum, squares, products, last float64
	for draw := range uint64(draws) {
		s.Seek(draw)
		z := s.NormFloat64()
		sum, squares, products, last = sum+z, squares+z*z, products+z*last, z
	}
	limit := 4 * math.Sqrt(draws)
	if math.Abs(sum) > limit || math.Abs(products) > limit || math.Abs(squares-draws) > limit*math.Sqrt2 {
		t.Errorf("sum %v, squares %v, lagged products %v", sum, squares, products)
	}
}
