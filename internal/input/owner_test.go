package input_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/input"
)

// measure is a column of estimates whose true se are known.
type measure struct {
	label          string
	estimates, ses []float64
}

// randomTable has one or two measures, each followed by one or two forms of its
// uncertainty, and other columns around them.
func randomTable(r *rand.Rand) (file string, measures []measure) {
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	lines := make([][]string, 1+[]int{4, 8, 25}[r.IntN(3)])
	add := func(label string, cell func(k int) string) {
		lines[0] = append(lines[0], label)
		for k := range lines[1:] {
			lines[k+1] = append(lines[k+1], cell(k))
		}
	}
	numbers := func(label string, value func(k int) float64) {
		add(label, func(k int) string { return fmt.Sprintf("%.9g", value(k)) })
	}
	other := func() {
		switch r.IntN(10) {
		case 0:
			numbers("Year", func(int) float64 { return 2031 })
		case 1:
			numbers(pick("Votes", "df", "Population"), func(k int) float64 { return float64(100 + k*371%917) })
		case 2:
			add("Licence", func(k int) string { return []string{"MIT", "", "GPL"}[k%3] })
		}
	}
	add(pick("name", "Hospital", "Variety"), func(k int) string { return fmt.Sprint("unit ", k) })
	for _, label := range []string{pick("estimate", "mean", "Score", "math", "Math score"), pick("reading", "Reading score", "Latency")}[:1+r.IntN(2)] {
		m := measure{label: label}
		scale, centre, noise := math.Pow10(r.IntN(6)-2), []float64{0, 3, 20}[r.IntN(3)], []float64{0.02, 0.3, 1}[r.IntN(3)]
		for range lines[1:] {
			se := scale * noise * math.Exp(r.NormFloat64()/3)
			m.estimates, m.ses = append(m.estimates, scale*(centre+r.NormFloat64())+se*r.NormFloat64()), append(m.ses, se)
		}
		other()
		numbers(label, func(k int) float64 { return m.estimates[k] })
		prefix := pick("", "", label+"_")
		const z = 1.959964
		for _, form := range r.Perm(4)[:1+r.IntN(2)] {
			switch form {
			case 0:
				numbers(prefix+pick("se", "std.error"), func(k int) float64 { return m.ses[k] })
			case 1:
				numbers(prefix+"95% CI", func(k int) float64 { return z * m.ses[k] })
			case 2:
				labels := strings.Fields(pick("lower95 upper95", "2.5% 97.5%", "q025 q975"))
				numbers(prefix+labels[0], func(k int) float64 { return m.estimates[k] - z*m.ses[k] })
				numbers(prefix+labels[1], func(k int) float64 { return m.estimates[k] + z*m.ses[k] })
			case 3:
				numbers(prefix+"sd", func(k int) float64 { return 10 * m.ses[k] })
				numbers(prefix+"n", func(int) float64 { return 100 })
			}
		}
		measures = append(measures, m)
	}
	for _, line := range lines {
		file += strings.Join(line, ",") + "\n"
	}
	return file, measures
}

func TestAnEstimateNeverGetsAnothersUncertainty(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-4*math.Abs(b) }
	tables := 1500
	if testing.Short() {
		tables = 200
	}
	var tried, read, wrong int
	for range tables {
		file, measures := randomTable(r)
		for _, m := range measures {
			table, notes, err := input.Read(strings.NewReader(file), options{Columns: columns{Estimate: m.label}})
			if tried++; err != nil {
				continue
			}
			if read++; !near(table.Estimates[0], m.estimates[0]) || !near(table.SEs[0], m.ses[0]) {
				if wrong++; wrong <= 5 {
					t.Errorf("--estimate %q: %s\n%s", m.label, notes[0], strings.SplitN(file, "\n", 2)[0])
				}
			}
		}
	}
	if wrong > 0 || 100*read < 95*tried {
		t.Errorf("of %d measures, %d were read, and %d wrongly", tried, read, wrong)
	}
}
