package pairwise

import (
	"math"
	"reflect"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// The peers differ from us by simulation noise and nothing else: each of their
// answers is ours, end for end, at a critical value within two standard errors of
// the difference. That noise can move an end by two ranks where estimates are close.
func TestPeersDifferOnlyByTheirCriticalValue(t *testing.T) {
	for _, peer := range []struct {
		kind     string
		stepdown bool
		draws    float64
	}{{"icranks-tukey", false, 10_000}, {"icranks-seqtukey", true, 10_000}, {"csranks", true, 1000}} {
		for _, name := range testkit.Datasets(t, peer.kind) {
			data, byRow := testkit.Dataset(t, name), testkit.Expected(t, name, peer.kind)
			s, want := sample(t, data.Estimates, data.SEs), byRow.Clone()
			for k := range s.Len() {
				want.Lower[k], want.Upper[k] = byRow.Lower[s.Row(k)], byRow.Upper[s.Row(k)]
			}
			ours := solve(t, s, defaults(peer.stepdown))
			reach := 2 * ours.StdError * math.Sqrt(1+float64(ours.Draws)/peer.draws)
			matched := false
			for c := ours.Value - reach; c <= ours.Value+reach && !matched; c += 0.001 {
				got, err := newTable(s).intervals(t.Context(), c, 1)
				matched = err == nil && reflect.DeepEqual(got, want)
			}
			if !matched {
				t.Errorf("%s, %s: no critical value within %v of %v gives the peer's answer", name, peer.kind, reach, ours.Value)
			}
		}
	}
}
