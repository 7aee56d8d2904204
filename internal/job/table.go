package job

import (
	"cmp"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/pkg/lr"
)

// Limits on a table, for every method and driver.
const (
	MaxUnits     = 2_000_000
	MaxNameBytes = 64 << 10
)

// Table is the units of a job, in input order. Its three columns have one length.
// A table of groups has no units of its own.
type Table struct {
	Names     []string
	Estimates []float64
	SEs       []float64
	Skipped   []Skipped
	Evidence  data.Evidence
	Groups    []Group
	// Source is only a note: no plan or result depends on it. Groups have none of their own.
	Source *Source
}

// Group is units that are ranked among themselves.
type Group struct {
	Name  string
	Table Table
}

// Skipped is a row of the user's file that was left out.
type Skipped struct {
	Row    int // line or row of the file, from 1
	Name   string
	Reason string
}

// Source says where a table came from. Its text is valid UTF-8.
type Source struct {
	File    string // the base name; empty for standard input
	Sheet   string
	Columns []SourceColumn
	Filters []string // as given to --where
	By      string   // the label of the column of the groups
	Scale   string   // a phrase for any change of scale, such as "natural logarithm"
}

// SourceColumn is a column that was read.
type SourceColumn struct {
	Role  string // the flag that would choose it, without its dashes
	Label string
}

// Len is the number of the table's own units.
func (t Table) Len() int { return len(t.Estimates) }

// Units is Len, and the units of all the groups.
func (t Table) Units() int {
	n := t.Len()
	for _, g := range t.Groups {
		n += g.Table.Len()
	}
	return n
}

// DefaultMethod is the method for the table's kind of data, when the user names none.
func (t Table) DefaultMethod() Method {
	if len(t.Groups) > 0 {
		t = t.Groups[0].Table
	}
	return cmp.Or(Method(t.Evidence.Kind.Describe().Default), DefaultSpec().Method)
}

// sample checks the table and sorts it.
func (t Table) sample() (*lr.Sample, error) {
	if t.Len() > MaxUnits {
		return nil, tooManyUnits(t.Len())
	}
	if len(t.Names) != t.Len() {
		return nil, fault.Invalidf("%d names for %d estimates", len(t.Names), t.Len())
	}
	for row, name := range t.Names {
		if err := checkName(name); err != nil {
			return nil, fault.Invalidf("row %d, column name: %w", row+1, err)
		}
	}
	if err := t.Evidence.Check(t.Len()); err != nil {
		return nil, err
	}
	s, err := lr.NewSample(t.Estimates, t.SEs)
	return s, fault.Invalid(err)
}

func tooManyUnits(n int) error {
	return fault.Invalidf("too many units: the table has %d, and the limit is %d", n, MaxUnits)
}

func checkName(name string) error {
	if len(name) > MaxNameBytes {
		return fmt.Errorf("%d bytes long, and the limit is %d", len(name), MaxNameBytes)
	}
	if !utf8.ValidString(name) {
		return fmt.Errorf("%q is not valid UTF-8", name)
	}
	return nil
}

// rowsNamed lists the rows that have one of the names, in ascending order. Each name must have a row.
func (t Table) rowsNamed(names []string) ([]int, error) {
	if len(names) == 0 {
		return nil, nil
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(names)))
	seen := make([]bool, len(sorted))
	var rows []int
	for row, name := range t.Names {
		if k, found := slices.BinarySearch(sorted, name); found {
			rows, seen[k] = append(rows, row), true
		}
	}
	if k := slices.Index(seen, false); k >= 0 {
		return nil, noSuchUnit(sorted[k])
	}
	return rows, nil
}

func noSuchUnit(name string) error { return fault.Invalidf("--only: no unit is named %q", name) }
