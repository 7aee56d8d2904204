// Package input reads a user's table into units with estimates and standard errors.
package input

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/fault"
	"github.com/rankspan/rankspan/internal/job"
)

// Options name the columns.
type Options struct {
	Name, Estimate, SE string
}

// Read reads a CSV table with a header.
func Read(r io.Reader, o Options) (job.Table, error) {
	var table job.Table
	reader := csv.NewReader(r)
	reader.ReuseRecord = true
	header, err := reader.Read()
	if errors.Is(err, io.EOF) {
		return table, fault.Invalidf("the table has no rows")
	} else if err != nil {
		return table, fault.Invalid(err)
	}
	wanted := [3]string{o.Name, o.Estimate, o.SE}
	var at [3]int
	for k, want := range wanted {
		at[k] = slices.IndexFunc(header, func(h string) bool { return strings.EqualFold(strings.TrimSpace(h), want) })
		if at[k] < 0 {
			return table, fault.Invalidf("no column %q; the columns are %q", want, header)
		}
	}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return table, fault.Invalid(err)
		}
		row, _ := reader.FieldPos(0)
		var x [3]float64
		for k := 1; k < 3; k++ {
			cell := strings.TrimSpace(cells[at[k]])
			x[k], err = strconv.ParseFloat(cell, 64)
			switch {
			case math.IsInf(x[k], 0):
				return table, fault.Invalidf("row %d, column %q: %q is not a finite number", row, wanted[k], cell)
			case err != nil || math.IsNaN(x[k]):
				return table, fault.Invalidf("row %d, column %q: %q is not a number", row, wanted[k], cell)
			case k == 2 && x[k] < 0:
				return table, fault.Invalidf("row %d, column %q: %q is negative", row, wanted[k], cell)
			}
		}
		if table.Len() == job.MaxUnits {
			return table, fault.Invalidf("row %d: too many units: the limit is %d", row, job.MaxUnits)
		}
		table.Names, table.Estimates, table.SEs = append(table.Names, cells[at[0]]), append(table.Estimates, x[1]), append(table.SEs, x[2])
	}
	if table.Len() == 0 {
		return table, fault.Invalidf("the table has no rows")
	}
	return table, nil
}
