package tier

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// naivePeel follows the definition.
func naivePeel(n int, beats Beats) []int32 {
	of := make([]int32, n)
	for tier := int32(1); slices.Contains(of, 0); tier++ {
		left := slices.Clone(of)
		for j := range n {
			beaten := false
			for i := range j {
				beaten = beaten || left[i] == 0 && beats(i, j)
			}
			if left[j] == 0 && !beaten {
				of[j] = tier
			}
		}
	}
	return of
}

// insertAndAbsorb is Piepho's algorithm, for up to 64 places.
func insertAndAbsorb(n int, beats Beats) [][]int {
	columns := []uint64{1<<n - 1}
	for j := range n {
		for i := range j {
			if !beats(i, j) {
				continue
			}
			var split []uint64
			for _, c := range columns {
				if both := uint64(1<<i | 1<<j); c&both == both {
					split = append(split, c&^(1<<i), c&^(1<<j))
				} else {
					split = append(split, c)
				}
			}
			columns = nil
			for _, c := range slices.Compact(slices.Sorted(slices.Values(split))) {
				if !slices.ContainsFunc(split, func(other uint64) bool { return other != c && other&c == c }) {
					columns = append(columns, c)
				}
			}
		}
	}
	var letters [][]int
	for _, c := range columns {
		letters = append(letters, slices.Collect(set{c}.all()))
	}
	slices.SortFunc(letters, slices.Compare)
	return letters
}

func anyRelation(random *rand.Rand, n int) Beats {
	density, pairs := random.Float64(), make([]bool, n*n)
	for k := range pairs {
		pairs[k] = random.Float64() < density
	}
	return func(i, j int) bool { return pairs[i*n+j] }
}

// byMargins is Tukey's relation on estimates that fall, with ties.
func byMargins(random *rand.Rand, se []float64, step float64) (Beats, Reach) {
	y := make([]float64, len(se))
	for k := 1; k < len(y); k++ {
		y[k] = y[k-1] - step*float64(random.IntN(3))
	}
	const c = 2.77
	return func(i, j int) bool { return y[i]-y[j] > c*math.Hypot(se[i], se[j]) },
		Reach{se, func(i int, key float64) float64 { return y[i] - c*math.Hypot(se[i], key) }}
}

func TestTiersFollowTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		n := random.IntN(80)
		beats := anyRelation(random, n)
		if got, want := Peel(n, beats), naivePeel(n, beats); !slices.Equal(got, want) {
			t.Fatalf("tiers %v, want %v", got, want)
		}
		se, kinds := make([]float64, n), 1+random.IntN(100)
		for k := range se {
			se[k] = 5 * float64(random.IntN(kinds)) / float64(kinds)
		}
		if random.IntN(2) == 0 { // then no unit outdoes a later one at every key
			slices.Sort(se)
			slices.Reverse(se)
		}
		beats, reach := byMargins(random, se, random.Float64())
		if got, want := PeelByReach(beats, reach), naivePeel(n, beats); !slices.Equal(got, want) {
			t.Fatalf("tiers by reach %v, want %v", got, want)
		}
	}
}

func TestALetterIsSharedExactlyWhenNeitherBeats(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 60 {
		n := 1 + random.IntN(70)
		beats := anyRelation(random, n)
		letters := Letters(n, beats)
		between := ""
		if len(letters) > len(Alphabet) {
			between = " "
		}
		words := Spell(n, letters)
		for j := range n {
			own := strings.Split(words[j], between)
			for i := range j + 1 {
				shared := slices.ContainsFunc(strings.Split(words[i], between), func(l string) bool { return slices.Contains(own, l) })
				if shared == (i < j && beats(i, j)) {
					t.Fatalf("places %d and %d have %q and %q", i, j, words[i], words[j])
				}
			}
		}
	}
}

func TestLettersAreThoseOfInsertAndAbsorb(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		n := 1 + random.IntN(12)
		beats := anyRelation(random, n)
		all := insertAndAbsorb(n, beats)
		for _, letter := range Letters(n, beats) {
			if _, found := slices.BinarySearchFunc(all, letter, slices.Compare); !found {
				t.Fatalf("%v is not among %v", letter, all)
			}
		}
		lower, upper := make([]int, n), make([]int, n)
		for k := range n {
			lower[k], upper[k] = k-random.IntN(4), k+random.IntN(4)
		}
		apart := func(i, j int) bool { return upper[i] < lower[j] }
		if got, want := Letters(n, apart), insertAndAbsorb(n, apart); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("letters %v, want %v", got, want)
		}
	}
}

func TestSpell(t *testing.T) {
	if got := Spell(4, Letters(4, func(i, j int) bool { return j-i > 1 })); !slices.Equal(got, []string{"a", "ab", "bc", "c"}) {
		t.Errorf("got %q", got)
	}
	if got := Spell(55, Letters(55, func(i, j int) bool { return j-i > 1 })); !slices.Equal(got[51:], []string{"Y Z", "Z a2", "a2 b2", "b2"}) {
		t.Errorf("got %q", got[51:])
	}
}

func BenchmarkMillionTiers(b *testing.B) {
	se := make([]float64, 1_000_000)
	for k := range se {
		se[k] = 2 - float64(k)/float64(len(se))
	}
	beats, reach := byMargins(rand.New(rand.NewPCG(1, 2)), se, 1e-4)
	for b.Loop() {
		PeelByReach(beats, reach)
	}
}
