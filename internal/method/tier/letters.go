package tier

import (
	"iter"
	"math/bits"
	"slices"
	"strconv"
)

// Letters returns the places that have each letter, for n places. The first letter has place 0.
//
// Each letter is a set in which no unit beats another, and to which no unit can be added.
// Piepho's insert and absorb lists all such sets, which can be exponentially many. This takes
// only enough of them to hold every pair that must share one: all of them, where beating is
// not overlapping. It needs n² bits.
func Letters(n int, beats Beats) [][]int {
	alike, open := make([]set, n), make([]set, n)
	for j := range n {
		alike[j] = newSet(n)
		for i := range j {
			if !beats(i, j) {
				alike[i].add(j)
				alike[j].add(i)
			}
		}
	}
	// A pair is open until it shares a letter. So is a unit with itself.
	for i := range n {
		open[i] = slices.Clone(alike[i])
		open[i].add(i)
	}
	var letters [][]int
	for i := range n {
		for !open[i].empty() {
			letter := grow(i, alike, open[i])
			for j := range letter.all() {
				open[j].removeAll(letter)
			}
			letters = append(letters, slices.Collect(letter.all()))
		}
	}
	slices.SortFunc(letters, slices.Compare)
	return letters
}

// grow makes a letter around place i. It takes the wanted places first.
func grow(i int, alike []set, wanted set) set {
	letter, fits := newSet(len(alike)), slices.Clone(alike[i])
	letter.add(i)
	for _, candidates := range []set{wanted, alike[i]} {
		for j := range candidates.all() {
			if fits.has(j) {
				letter.add(j)
				fits.keep(alike[j])
			}
		}
	}
	return letter
}

// Alphabet is the names of the first letters. Later ones add a number: a2, b2 and so on.
const Alphabet = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

// Spell writes the letters of each of n places. With more than the Alphabet, spaces part them.
func Spell(n int, letters [][]int) []string {
	spelled := make([][]byte, n)
	for k, letter := range letters {
		name := []byte{Alphabet[k%len(Alphabet)]}
		if round := k / len(Alphabet); round > 0 {
			name = strconv.AppendInt(name, int64(round+1), 10)
		}
		for _, place := range letter {
			if len(letters) > len(Alphabet) && len(spelled[place]) > 0 {
				spelled[place] = append(spelled[place], ' ')
			}
			spelled[place] = append(spelled[place], name...)
		}
	}
	words := make([]string, n)
	for place, word := range spelled {
		words[place] = string(word)
	}
	return words
}

// set is some places, a bit for each.
type set []uint64

func newSet(n int) set { return make(set, (n+63)/64) }

func (s set) add(place int)      { s[place/64] |= 1 << (place % 64) }
func (s set) has(place int) bool { return s[place/64]&(1<<(place%64)) != 0 }
func (s set) empty() bool        { return slices.Max(s) == 0 }

func (s set) keep(other set) {
	for k := range s {
		s[k] &= other[k]
	}
}

func (s set) removeAll(other set) {
	for k := range s {
		s[k] &^= other[k]
	}
}

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for k, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*k + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
