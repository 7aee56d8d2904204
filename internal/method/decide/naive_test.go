package decide

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
	"github.com/rankspan/rankspan/pkg/merge"
)

func labels(n int) []string {
	all := make([]string, n)
	for k := range all {
		all[k] = strconv.Itoa(k)
	}
	return all
}

// made makes n units of a kind, whose true values are spread over about the given number of se.
// Coarse data has ties, known values and scores that do not vary.
func made(kind data.Kind, n int, spread float64, coarse bool, rng *rand.Rand) (Table, error) {
	truth, names := make([]float64, n), labels(n)
	for k := range truth {
		truth[k] = spread * rng.Float64()
	}
	grain := func(x float64) float64 {
		if coarse {
			return math.Round(x)
		}
		return x
	}
	var t reduce.Table
	var err error
	switch kind {
	case data.Independent:
		for _, mean := range truth {
			t.Estimates, t.SEs = append(t.Estimates, grain(mean+rng.NormFloat64())), append(t.SEs, grain(0.3*math.Pow(10, rng.Float64())))
		}
		t.Units = make([]int, n)
		for k := range t.Units {
			t.Units[k] = k
		}
	case data.Covariance:
		loadings, matrix := make([][]float64, n), make([][]float64, n)
		factors := 1 + rng.IntN(2*n)
		for i := range n {
			truth[i] = grain(truth[i])
			for range factors {
				loadings[i] = append(loadings[i], grain(rng.NormFloat64())/math.Sqrt(float64(factors)))
			}
		}
		for i := range n {
			for j := range n {
				matrix[i] = append(matrix[i], dot(loadings[i], loadings[j]))
			}
		}
		t, err = reduce.Covariance(names, truth, nil, matrix)
	case data.Paired, data.Unpaired:
		d, items := reduce.ScoreData{Units: names}, 2+rng.IntN(20)
		if kind == data.Paired {
			d.Items = labels(items)
		}
		for unit, mean := range truth {
			if kind == data.Unpaired {
				items = 2 + rng.IntN(20)
			}
			sd := 2 * rng.Float64()
			for item := range items {
				d.Scores = append(d.Scores, reduce.Score{Unit: int32(unit), Item: int32(item), Value: grain(mean/3 + sd*rng.NormFloat64())})
			}
		}
		t, err = reduce.Scores(d)
	case data.Matches:
		d := reduce.MatchData{Units: names}
		if coarse {
			d.Clusters = labels(25)
		}
		for range 40 * n {
			m := reduce.Match{First: rng.Int32N(int32(n)), Second: rng.Int32N(int32(n)), Cluster: rng.Int32N(25)}
			if rng.Float64() > 1/(1+math.Exp((truth[m.Second]-truth[m.First])/4)) {
				m.Outcome = reduce.SecondWins
			}
			d.Matches = append(d.Matches, m)
		}
		t, err = reduce.Matches(d)
	case data.Counts:
		for k, root := range truth {
			truth[k] = math.Round(root*root/4 + rng.Float64())
		}
		t, err = reduce.Counts(truth)
	}
	return Table{data.Pick(names, t.Units), t.Estimates, t.SEs, t.Evidence}, err
}

func drawRequest(t *rapid.T, maxUnits int, procedures ...data.Procedure) (Table, Options) {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	kind := data.Kinds()[rng.IntN(len(data.Kinds()))]
	table, err := made(kind, 1+rng.IntN(maxUnits), 20*rng.Float64(), rng.IntN(2) == 0, rng)
	if err != nil {
		t.Skip(err)
	}
	if kind <= data.Covariance && rng.IntN(2) == 0 {
		table.Evidence.DF = 1 + 20*rng.Float64()
	}
	o := Options{
		Question:  Question{Marginal: rng.IntN(2) == 0, Claims: Claims(rng.IntN(3))},
		Procedure: procedures[rng.IntN(len(procedures))],
		Alpha:     []float64{0.01, 0.05, 0.05, 0.3, 0.9}[rng.IntN(5)],
		Seed:      rng.Uint64(),
		Draws:     []int{99, 203, 1030}[rng.IntN(3)],
	}
	if n := len(table.Estimates); rng.IntN(2) == 0 {
		o.Only = rng.Perm(n)[:1+rng.IntN(n)]
	}
	return table, o
}

type claim struct{ i, j int }

// claimsOf lists a family from its definition.
func claimsOf(n int, members []int, side Claims) (all []claim) {
	for i := range n {
		for j := range n {
			if i != j && (side != Below && slices.Contains(members, i) || side != Above && slices.Contains(members, j)) {
				all = append(all, claim{i, j})
			}
		}
	}
	return all
}

// naiveIntervals runs a procedure on each family, and counts its decisions.
func naiveIntervals(p *Problem, procedure func(members []int, family []claim) []claim) merge.Bounds {
	bounds, families := merge.All(p.n), [][]int{p.asked.members}
	if p.options.Marginal {
		families = slices.Collect(slices.Chunk(p.asked.members, 1))
	}
	for _, members := range families {
		for _, c := range procedure(members, claimsOf(p.n, members, p.options.Claims)) {
			if p.options.Claims != Below && slices.Contains(members, c.i) {
				bounds.Lower[c.i]++
			}
			if p.options.Claims != Above && slices.Contains(members, c.j) {
				bounds.Upper[c.j]--
			}
		}
	}
	return bounds
}

// naiveHolm walks through the sorted p-values.
func naiveHolm(p *Problem, family []claim) []claim {
	size := len(family)
	family = slices.DeleteFunc(family, func(c claim) bool { return p.statistic(c.i, c.j) <= 0 })
	slices.SortFunc(family, func(a, b claim) int { return int(math.Copysign(1, p.p(a.i, a.j)-p.p(b.i, b.j))) })
	for k, c := range family {
		if p.p(c.i, c.j) > p.options.Alpha/float64(size-k)*(1+1e-12) {
			return family[:k]
		}
	}
	return family
}

// naiveCritical searches every claim of every draw at every step.
func naiveCritical(m *model, family []claim) float32 {
	o, d, z := m.options, m.newDrawer(), make([]float32, m.n)
	statistics := make([][]float32, o.Draws)
	for draw := range statistics {
		d.fill(draw, z)
		for _, c := range family {
			a, b := m.slotOf[c.i], m.slotOf[c.j]
			gap := float64(z[a])*m.sd[a] - float64(z[b])*m.sd[b]
			if m.weight != nil {
				gap *= m.weight[a*m.n+b]
			} else if gap != 0 {
				gap /= math.Hypot(m.sd[a], m.sd[b])
			}
			statistics[draw] = append(statistics[draw], float32(gap))
		}
	}
	for critical := float32(math.Inf(1)); ; {
		maxima := slices.Repeat([]float32{m.lowestFloor()}, o.Draws)
		for k, c := range family {
			if o.Procedure == data.Tukey || float32(m.observed(c.i, c.j)) <= critical {
				for draw := range maxima {
					maxima[draw] = max(maxima[draw], statistics[draw][k])
				}
			}
		}
		slices.Sort(maxima)
		next := maxima[o.Draws-m.rank()]
		if next == critical {
			return critical
		}
		critical = next
	}
}

// tester is a test or a property.
type tester interface {
	Helper()
	Context() context.Context
	Fatal(...any)
}

func solved(t tester, table Table, o Options) (*Comparisons, merge.Bounds) {
	t.Helper()
	c, err := Solve(t.Context(), table, o)
	if err != nil {
		t.Fatal(err)
	}
	bounds, err := c.Intervals(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	return c, bounds
}
