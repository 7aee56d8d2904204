// Package testkit holds what many packages' tests need: the reference data,
// generators of awkward tables, and plain twins of the fast routines. It imports
// none of the code that it checks.
package testkit

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/pkg/merge"
)

// Table is units in input order.
type Table struct {
	Names          []string
	Estimates, SEs []float64
}

// Root is the root of the product's module.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "cmd", "coordinator")); err == nil {
			return dir
		}
	}
	t.Fatal("the test is not running inside the repository")
	return ""
}

// Missing skips a test that lacks what it needs, or fails it when
// RANKSPAN_TEST_ALL is set, as it is in CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("RANKSPAN_TEST_ALL") != "" {
		t.Fatalf("RANKSPAN_TEST_ALL is set, but this test needs %s", what)
	}
	t.Skipf("needs %s", what)
}

// DataDir is the folder of reference data beside the checkout.
func DataDir(t testing.TB) string {
	t.Helper()
	dir := filepath.Join(filepath.Dir(Root(t)), "shared", "data")
	if _, err := os.Stat(dir); err != nil {
		Missing(t, "the reference data in ../shared/data")
	}
	return dir
}

// Datasets names the reference tables that have an expected answer of this kind.
func Datasets(t testing.TB, kind string) []string {
	t.Helper()
	suffix := "." + kind + ".csv"
	names, err := filepath.Glob(filepath.Join(DataDir(t), "expected", "*"+suffix))
	if err != nil || len(names) == 0 {
		t.Fatalf("no expected answers of kind %s: %v", kind, err)
	}
	for k, path := range names {
		names[k] = strings.TrimSuffix(filepath.Base(path), suffix)
	}
	return names
}

// Dataset reads a reference table, such as "pisa2018-math".
func Dataset(t testing.TB, name string) Table {
	t.Helper()
	var table Table
	for _, row := range Rows(t, filepath.Join(DataDir(t), name+".csv")) {
		table.Names = append(table.Names, row[0])
		table.Estimates = append(table.Estimates, number(t, row[1]))
		table.SEs = append(table.SEs, number(t, row[2]))
	}
	return table
}

// Expected reads a reference answer, by input row.
func Expected(t testing.TB, name, kind string) merge.Bounds {
	t.Helper()
	var b merge.Bounds
	for _, row := range Rows(t, filepath.Join(DataDir(t), "expected", name+"."+kind+".csv")) {
		b.Lower = append(b.Lower, int32(number(t, row[1])))
		b.Upper = append(b.Upper, int32(number(t, row[2])))
	}
	return b
}

// Rows reads a plain CSV file, without its header.
func Rows(t testing.TB, path string) [][]string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) == 0 {
		t.Fatalf("%s: no rows: %v", path, err)
	}
	return rows[1:]
}

func number(t testing.TB, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}
