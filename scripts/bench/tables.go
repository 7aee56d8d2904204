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

// source is a table of the reference data, or one generated with se log-uniform on 0.3..3.
type source struct {
	name     string
	units    int                           // 0 for reference data
	estimate func(uniform float64) float64 // from a number in [0, 1)
}

func generated(kind string, units int, estimate func(float64) float64) source {
	return source{kind + " " + text.Count(units), units, estimate}
}

// dense has estimates uniform on 0..1000.
func dense(units int) source {
	return generated("dense", units, func(u float64) float64 { return 1000 * u })
}

// sparse has estimates that are 3 apart on average.
func sparse(units int) source {
	return generated("sparse", units, func(u float64) float64 { return 3 * float64(units) * u })
}

// tied has whole estimates from 0 to 999.
func tied(units int) source {
	return generated("tied", units, func(u float64) float64 { return math.Floor(1000 * u) })
}

// file returns the path of a table. It generates one row by row: a child's peak
// memory, as the system reports it, is at least its parent's.
func (b *bench) file(s source) (string, error) {
	if s.units == 0 {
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
		_, err := fmt.Fprintln(w, "name,estimate,se")
		for k := 1; k <= s.units && err == nil; k++ {
			_, err = fmt.Fprintf(w, "u%d,%.6f,%.6f\n", k, s.estimate(random.Float64()), 0.3*math.Pow(10, random.Float64()))
		}
		return err
	})
}
