package decide

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/random"
)

// lanes is how many draws share one pass over the factor.
const lanes = 8

// model is the distribution of the estimates when all true values are equal. A draw
// is a standard value z for each slot, whose estimate is then z × sd. Slots are the
// rows in an order that the table's own does not affect. It is immutable.
type model struct {
	*Problem
	rowAt, slotOf []int
	sd            []float64
	ceiling       float64 // observed statistics beyond it all count as this

	// For dependent units only, both n by n:
	factor []float64 // the lower Cholesky factor of the correlation of z
	weight []float64 // 1 over the sd of each difference, or 0 where it has none
}

func newModel(ctx context.Context, p *Problem) (*model, error) {
	m := &model{Problem: p, rowAt: make([]int, p.n), slotOf: make([]int, p.n)}
	for row := range m.rowAt {
		m.rowAt[row] = row
	}
	slices.SortFunc(m.rowAt, func(i, j int) int {
		sign := m.compare(i, j)
		if sign == 0 && len(m.Names) > 0 {
			sign = cmp.Compare(m.Names[i], m.Names[j])
		}
		return cmp.Or(sign, i-j)
	})
	for slot, row := range m.rowAt {
		m.slotOf[row] = slot
	}
	// No step comes near a hundredth of Bonferroni's level, and if one did it would only keep claims in.
	m.ceiling = quantile(p.options.Alpha/100/float64(p.n)/float64(p.n), p.drawnDF())
	if p.relative == nil {
		return m, m.factorize(ctx)
	}
	m.sd = data.Pick(p.relative, m.rowAt)
	if p.Evidence.Kind == data.Unpaired {
		// Scores that happen not to vary are no known value, so two such units still draw a statistic.
		for slot, sd := range m.sd {
			m.sd[slot] = max(sd, 1e-100)
		}
	}
	return m, nil
}

// compare orders two rows by their numbers.
func (t *tests) compare(i, j int) int {
	sign := cmp.Or(cmp.Compare(t.SEs[i], t.SEs[j]), cmp.Compare(t.Estimates[i], t.Estimates[j]))
	if sign == 0 && len(t.Evidence.DFs) > 0 {
		return cmp.Compare(t.Evidence.DFs[i], t.Evidence.DFs[j])
	}
	return sign
}

// drawnDF is the degrees of freedom of a simulated statistic. Only a pooled variance
// is simulated. Any other test is put on the normal scale through its p-value.
func (t *tests) drawnDF() float64 {
	if t.Evidence.Pooled() {
		return t.Evidence.DF
	}
	return 0
}

// direct reports whether observed statistics are on the scale of simulated ones.
func (t *tests) direct() bool { return t.alike() && t.Evidence.DF == t.drawnDF() }

// observed is the claim's statistic on the scale of the draws.
func (m *model) observed(i, j int) float64 {
	statistic := m.statistic(i, j)
	if statistic > 0 && !m.direct() {
		statistic = deviate(m.p(i, j))
	}
	return min(statistic, m.ceiling)
}

// factorize sets the covariance of each unit's difference from a central one, which
// gives every difference its variance. A little independent noise, a billionth of each
// variance unless rounding needs more, makes a singular covariance definite.
func (m *model) factorize(ctx context.Context) error {
	n := m.n
	gaps := make([]float64, n*n) // the se of the differences, over the largest
	largest := max(slices.Max(m.Evidence.DifferenceSEs), math.SmallestNonzeroFloat64)
	centre, least := 0, math.Inf(1)
	for i := range n {
		sum := 0.0
		for j := range n {
			if i != j {
				gaps[i*n+j] = m.se(m.rowAt[i], m.rowAt[j]) / largest
				sum += gaps[i*n+j]
			}
		}
		if sum < least {
			centre, least = i, sum
		}
	}
	m.sd, m.factor = slices.Clone(gaps[centre*n:][:n]), make([]float64, n*n)
	for _, noise := range []float64{1e-9, 1e-7, 1e-5, 1e-3} {
		if !m.cholesky(ctx, gaps, noise) {
			continue
		}
		for k, gap := range gaps {
			if a, b := m.sd[k/n], m.sd[k%n]; gap > 0 {
				gaps[k] = 1 / math.Sqrt(float64(gap*gap)+float64(noise*(float64(a*a)+float64(b*b))))
			}
		}
		m.weight = gaps
		return nil
	}
	return cmp.Or(ctx.Err(), fault.Invalidf("the se of the differences fit no covariance that can be simulated. Method holm needs none"))
}

// cholesky reports whether the correlation is definite with this noise. It is written
// out because gonum's sums differ between architectures, and workers must draw alike.
func (m *model) cholesky(ctx context.Context, gaps []float64, noise float64) bool {
	n := m.n
	for i, a := range m.sd {
		row := m.factor[i*n:][:i+1]
		for j, b := range m.sd[:i] {
			correlation := 0.0
			if gap := gaps[i*n+j]; a > 0 && b > 0 {
				long, short := max(a, b), min(a, b)
				correlation = ((long-gap)/short*((long+gap)/long) + short/long) / 2
			}
			row[j] = (correlation - dot(row[:j], m.factor[j*n:])) / m.factor[j*n+j]
		}
		pivot := 1 + noise - dot(row[:i], row)
		if !(pivot > noise/2) || ctx.Err() != nil {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// dot runs over the length of a.
func dot(a, b []float64) float64 {
	var even, odd float64
	b = b[:len(a)]
	for k := 1; k < len(a); k += 2 {
		even += float64(a[k-1] * b[k-1])
		odd += float64(a[k] * b[k])
	}
	if last := len(a) - 1; last%2 == 0 {
		even += float64(a[last] * b[last])
	}
	return even + odd
}

// drawer makes draws. It serves one goroutine.
type drawer struct {
	*model
	stream random.Stream
	normal [][lanes]float64 // by slot, for dependent units
}

func (m *model) newDrawer() *drawer {
	d := &drawer{model: m, stream: random.New(m.options.Seed, random.CriticalValue)}
	if m.factor != nil {
		d.normal = make([][lanes]float64, m.n)
	}
	return d
}

// fill writes up to lanes draws, from the given one on, into z, one after another.
func (d *drawer) fill(first int, z []float32) {
	n, count := d.n, len(z)/d.n
	for lane := range count {
		d.stream.Seek(uint64(first + lane))
		stretch := 1.0
		if df := d.drawnDF(); df > 0 {
			stretch = math.Sqrt(df / max(distuv.ChiSquared{K: df, Src: d.stream}.Rand(), 1e-30))
		}
		for slot := range n {
			if value := d.stream.NormFloat64() * stretch; d.normal != nil {
				d.normal[slot][lane] = value
			} else if z[lane*n+slot] = 0; d.sd[slot] > 0 {
				z[lane*n+slot] = float32(value)
			}
		}
	}
	for slot := range d.normal {
		sums := combine(d.factor[slot*n:][:slot+1], d.normal)
		for lane, sum := range sums[:count] {
			z[lane*n+slot] = float32(sum)
		}
	}
}

// combine multiplies a row of the factor into every lane.
func combine(row []float64, normal [][lanes]float64) [lanes]float64 {
	var a, b, c, d, e, f, g, h float64
	normal = normal[:len(row)]
	for k, x := range row {
		v := &normal[k]
		a, b, c, d = a+float64(x*v[0]), b+float64(x*v[1]), c+float64(x*v[2]), d+float64(x*v[3])
		e, f, g, h = e+float64(x*v[4]), f+float64(x*v[5]), g+float64(x*v[6]), h+float64(x*v[7])
	}
	return [lanes]float64{a, b, c, d, e, f, g, h}
}
