package decide

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/rankspan/rankspan/internal/method/data"
)

func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		kind      data.Kind
		n         int
		procedure data.Procedure
		marginal  bool
	}{
		{data.Covariance, 100, data.Stepdown, false},
		{data.Covariance, 1000, data.Stepdown, false},
		{data.Independent, 3000, data.Stepdown, true},
		{data.Independent, 3000, data.Holm, true},
		{data.Independent, 200_000, data.Holm, false},
		{data.Unpaired, 3000, data.Holm, false},
		{data.Counts, 100_000, data.Holm, false},
	} {
		b.Run(fmt.Sprintf("%v/%d/%s/marginal=%v", c.kind, c.n, c.procedure, c.marginal), func(b *testing.B) {
			table, o := must(made(c.kind, c.n, 20, false, rand.New(rand.NewPCG(1, 1)))), standard(c.procedure)
			o.Marginal = c.marginal
			for b.Loop() {
				solved(b, table, o)
			}
		})
	}
}
