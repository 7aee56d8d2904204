package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
)

// verify compares an answer, and the count in its notes, with the reference data.
// Generated tables and simulated critical values have no exact reference.
func (b *bench) verify(w work, answer, notes string) error {
	kind := "ordered"
	if strings.Contains(w.flags, full) {
		kind = "full"
	}
	if w.table.rows > 0 || kind == "ordered" && strings.Contains(w.flags, "--method") {
		return nil
	}
	got, err := readCSV(answer)
	if err != nil {
		return err
	}
	want, err := readCSV(filepath.Join(b.data, "expected", w.table.name+"."+kind+".csv"))
	if err != nil {
		return err
	}
	if !slices.EqualFunc(got, want, func(got, want []string) bool { return slices.Equal(got[4:6], want[1:3]) }) {
		return fmt.Errorf("the intervals are not those of the reference: %v", got)
	}
	if strings.Contains(w.flags, binary) {
		return b.verifyCount(w.table.name, notes)
	}
	return nil
}

func (b *bench) verifyCount(table, notes string) error {
	counts, err := readCSV(filepath.Join(b.data, "expected", "counts.csv"))
	if err != nil {
		return err
	}
	for _, row := range counts {
		if count, err := strconv.ParseUint(row[1], 10, 64); err == nil && row[0] == table && strings.Contains(notes, " "+text.Count(count)+" ") {
			return nil
		}
	}
	return fmt.Errorf("the count is not that of the reference: %s", notes)
}

func readCSV(path string) ([][]string, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return csv.NewReader(bytes.NewReader(content)).ReadAll()
}
