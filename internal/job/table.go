package job

import (
	"unicode/utf8"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/pkg/lr"
)

// Limits on a table, for every method and driver.
const (
	MaxUnits     = 2_000_000
	MaxNameBytes = 64 << 10
)

// Table is the units of a job, in input order. Its three columns have one length.
type Table struct {
	Names     []string
	Estimates []float64
	SEs       []float64
	Skipped   []Skipped
}

// Skipped is a row of the user's file that was left out.
type Skipped struct {
	Row    int // line or row of the file, from 1
	Name   string
	Reason string
}

// Len is the number of units.
func (t Table) Len() int { return len(t.Estimates) }

// sample checks the table and sorts it.
func (t Table) sample() (*lr.Sample, error) {
	if t.Len() > MaxUnits {
		return nil, fault.Invalidf("too many units: the table has %d, and the limit is %d", t.Len(), MaxUnits)
	}
	if len(t.Names) != t.Len() {
		return nil, fault.Invalidf("%d names for %d estimates", len(t.Names), t.Len())
	}
	for row, name := range t.Names {
		if len(name) > MaxNameBytes {
			return nil, fault.Invalidf("row %d, column name: %d bytes long, and the limit is %d", row+1, len(name), MaxNameBytes)
		}
		if !utf8.ValidString(name) {
			return nil, fault.Invalidf("row %d, column name: %q is not valid UTF-8", row+1, name)
		}
	}
	s, err := lr.NewSample(t.Estimates, t.SEs)
	return s, fault.Invalid(err)
}
