// Package random gives every simulated draw its own stream of numbers, so that a
// result does not depend on which worker makes which draw.
package random

import "math/rand/v2"

// Purpose keeps apart the streams of simulations that share a seed. The values
// decide results, so they never change.
type Purpose uint64

// The purposes.
const (
	Tables        Purpose = 1 // estimates drawn around a truth
	CriticalValue Purpose = 2 // Tukey's maximum
	Mixture       Purpose = 3 // weights of a chi-square mixture
	Design        Purpose = 4 // true values of a study's design
)

// Stream is the numbers of one draw. It serves one goroutine.
type Stream struct {
	*rand.Rand
	source *rand.PCG
	key    uint64
}

// New returns a stream placed at draw 0.
func New(seed uint64, purpose Purpose) Stream {
	source := new(rand.PCG)
	s := Stream{rand.New(source), source, mix(mix(seed) + uint64(purpose))}
	s.Seek(0)
	return s
}

// Seek moves to the start of a draw.
func (s Stream) Seek(draw uint64) {
	high := mix(s.key + draw)
	s.source.Seed(high, mix(high^s.key))
}

// mix is one step of SplitMix64. Neighbouring PCG states give related streams;
// scrambled ones do not.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
