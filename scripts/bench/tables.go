package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/text"
)

var errNoData = errors.New("no reference data")

// source is a file of the reference data, or a generated one.
type source struct {
	name, header string
	rows         int // 0 for reference data
	row          func(k int, random *rand.Rand) string
	covariance   *source
}

// generated has se log-uniform on 0.3..3.
func generated(kind string, units int, estimate func(k int, uniform float64) float64) source {
	return source{name: kind + " " + text.Count(units), header: "name,estimate,se", rows: units, row: func(k int, random *rand.Rand) string {
		return fmt.Sprintf("u%d,%.6f,%.6f", k+1, estimate(k, random.Float64()), 0.3*math.Pow(10, random.Float64()))
	}}
}

// dense has estimates uniform on 0..1000.
func dense(units int) source {
	return generated("dense", units, func(_ int, u float64) float64 { return 1000 * u })
}

// sparse has estimates that are 3 apart on average.
func sparse(units int) source {
	return generated("sparse", units, func(_ int, u float64) float64 { return 3 * float64(units) * u })
}

// tied has whole estimates from 0 to 999.
func tied(units int) source {
	return generated("tied", units, func(_ int, u float64) float64 { return math.Floor(1000 * u) })
}

// even has estimates 1 apart, and se 1.
func even(units int) source {
	return source{name: "even " + text.Count(units), header: "name,estimate,se", rows: units, row: func(k int, _ *rand.Rand) string {
		return fmt.Sprintf("u%d,%d,1", k+1, k)
	}}
}

// hard has estimates uniform on 0..20 and se log-uniform on 0.5..1.5, which leaves many hypotheses near their critical value.
func hard(units int) source {
	return source{name: "hard " + text.Count(units), header: "name,estimate,se", rows: units, row: func(k int, random *rand.Rand) string {
		return fmt.Sprintf("u%d,%.6f,%.6f", k+1, 20*random.Float64(), 0.5*math.Pow(3, random.Float64()))
	}}
}

// groups is dense tables of 50 units, with estimates on 0..50.
func groups(count int) source {
	s := generated("", 50*count, func(_ int, u float64) float64 { return 50 * u })
	unit := s.row
	s.name, s.header = text.Count(count)+" groups of 50", s.header+",group"
	s.row = func(k int, random *rand.Rand) string { return fmt.Sprintf("%s,g%d", unit(k, random), k/50) }
	return s
}

// correlated has estimates uniform on 0..units/5, with variance 1 and the correlation 0.5^|i-j|.
func correlated(units int) source {
	name, header := "correlated "+text.Count(units), "name"
	for k := range units {
		header += fmt.Sprint(",u", k+1)
	}
	return source{
		name: name, header: "name,estimate,se", rows: units,
		row: func(k int, random *rand.Rand) string {
			return fmt.Sprintf("u%d,%.6f,1", k+1, random.Float64()*float64(units)/5)
		},
		covariance: &source{name: name + " covariance", header: header, rows: units, row: func(i int, _ *rand.Rand) string {
			row := fmt.Append(nil, "u", i+1)
			for j := range units {
				row = fmt.Appendf(row, ",%.10f", math.Pow(0.5, math.Abs(float64(i-j))))
			}
			return string(row)
		}},
	}
}

// scores has a row for each unit on each item. Items differ far more than units.
func scores(units, items int) source {
	return source{
		name: fmt.Sprintf("%s units by %s items", text.Count(units), text.Count(items)), header: "name,item,score", rows: units * items,
		row: func(k int, random *rand.Rand) string {
			unit, item := k/items, k%items
			return fmt.Sprintf("u%d,i%d,%.4f", unit+1, item+1, float64(unit)/100+float64(item%17)+random.NormFloat64())
		},
	}
}

// matches pairs units at random. Neighbours differ by 0.01 in strength.
func matches(count, units int) source {
	return source{
		name: fmt.Sprintf("%s matches of %d units", text.Count(count), units), header: "first,second,winner", rows: count,
		row: func(_ int, random *rand.Rand) string {
			first := random.IntN(units)
			second := (first + 1 + random.IntN(units-1)) % units
			winner := second
			if random.Float64() < 1/(1+math.Exp(float64(second-first)/100)) {
				winner = first
			}
			return fmt.Sprintf("u%d,u%d,u%d", first, second, winner)
		},
	}
}

// counts are uniform on 0..999.
func counts(units int) source {
	return source{name: text.Count(units) + " counts", header: "name,count", rows: units, row: func(k int, random *rand.Rand) string {
		return fmt.Sprintf("u%d,%d", k+1, random.IntN(1000))
	}}
}

// file returns the path of a table. It generates one row by row: a child's peak
// memory, as the system reports it, is at least its parent's.
func (b *bench) file(s source) (string, error) {
	if s.rows == 0 {
		path := filepath.Join(b.data, s.name+".csv")
		if _, err := os.Stat(path); err != nil {
			return "", errNoData
		}
		return path, nil
	}
	path := filepath.Join(b.work, s.name+".csv")
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	return path, atomicfile.Write(path, func(w io.Writer) error {
		random := rand.New(rand.NewPCG(1, 2))
		_, err := fmt.Fprintln(w, s.header)
		for k := 0; k < s.rows && err == nil; k++ {
			_, err = fmt.Fprintln(w, s.row(k, random))
		}
		return err
	})
}

// files returns the path of a table, and that of its covariance if it has one.
func (b *bench) files(s source) (paths []string, err error) {
	for next := &s; next != nil; next = next.covariance {
		path, err := b.file(*next)
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}
