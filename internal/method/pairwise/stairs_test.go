package pairwise

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/testing/testkit"
	"github.com/rankspan/rankspan/pkg/lr"
)

// spread makes a table whose se lie within a ratio, with a known value among every so many units.
func spread(seed uint64, n int, width, ratio float64, knownEvery int) *lr.Sample {
	random := rand.New(rand.NewPCG(seed, 0))
	estimates, ses := make([]float64, n), make([]float64, n)
	for k := range n {
		if estimates[k] = math.Round(10*width*random.Float64()) / 10; (k+1)%knownEvery != 0 {
			ses[k] = math.Pow(ratio, -random.Float64())
		}
	}
	s, err := lr.NewSample(estimates, ses)
	if err != nil {
		panic(err)
	}
	return s
}

func TestStairsGiveTheSolversAnswer(t *testing.T) {
	testkit.Check(t, 100, func(t *rapid.T) {
		s := spread(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(4, 40).Draw(t, "n"), rapid.Float64Range(0, 40).Draw(t, "width"),
			rapid.SampledFrom([]float64{1, 3, 1e6}).Draw(t, "ratio"), rapid.SampledFrom([]int{5, 100}).Draw(t, "known"))
		o := Options{
			Alpha: rapid.SampledFrom([]float64{0.01, 0.05, 0.6}).Draw(t, "alpha"), Stepdown: rapid.Bool().Draw(t, "stepdown"),
			Seed: 3, Draws: rapid.SampledFrom([]int{100, 700}).Draw(t, "draws"),
		}
		if !Simulates(s, o) {
			return
		}
		want, wantCritical, err := new(Solver).Solve(t.Context(), s, o, 1)
		if err != nil {
			t.Fatal(err)
		}
		simulation, stairs := NewSimulation(s, o), make([][]byte, o.Draws)
		for draw := range slices.Backward(stairs) {
			stairs[draw] = simulation.Draw(uint32(draw))
		}
		got, critical, err := NewSimulation(s, o).Solve(t.Context(), stairs, 2)
		if err != nil || critical != wantCritical || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, %v, %v; want %v, %v", got, critical, err, want, wantCritical)
		}
		for _, damaged := range [][]byte{nil, stairs[0][1:], slices.Repeat([]byte{0xff}, stairBytes)} {
			if _, _, err := simulation.Solve(t.Context(), append([][]byte{damaged}, stairs[1:]...), 1); err == nil {
				t.Fatalf("accepted the stairs %v", damaged)
			}
		}
	})
}

func TestQuietSlotsChangeNoMaximum(t *testing.T) {
	for _, ratio := range []float64{1, 3, 1e90} {
		table := newTable(spread(1, minLoudSlots+500, 30, ratio, 50))
		m := table.model(Options{Alpha: 0.05, Seed: 1, Draws: 100})
		fast, plain, refilled := newDrawer(m), newDrawer(m), 0
		// The last leaves few pairs, so that quiet slots matter.
		for _, settled := range []func(pair) bool{
			settledNone, func(p pair) bool { return table.settled(p, 4) }, func(p pair) bool { return p.high%97 != 0 || p.low%3 != 0 },
		} {
			for plain.draw = 0; plain.draw < 20; plain.draw++ {
				fast.begin(plain.draw)
				plain.fill(0)
				if got, want := fast.maximum(0, settled), plain.maximum(0, settled); got.square != want.square {
					t.Fatalf("ratio %g: got %+v, want %+v", ratio, got, want)
				}
				if fast.quiet == 0 {
					refilled++
				}
			}
		}
		if refilled == 0 || refilled == 60 {
			t.Errorf("ratio %g: %d of 60 draws needed all their slots, so one way was not tested", ratio, refilled)
		}
	}
}
