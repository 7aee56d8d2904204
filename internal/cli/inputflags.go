package cli

import (
	"encoding/csv"
	"errors"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/fault"
	"github.com/rankspan/rankspan/internal/job"
)

// inputFlags are the flags that say how to read a table.
type inputFlags struct{}

func (f *inputFlags) register(*cobra.Command) {}

// read reads the table in a file.
func (f *inputFlags) read(_ *cobra.Command, path string) (job.Table, error) {
	var table job.Table
	file, err := os.Open(path)
	if err != nil {
		return table, fault.Invalid(err)
	}
	reader := csv.NewReader(file)
	reader.FieldsPerRecord = 3
	rows, err := reader.ReadAll()
	if err := errors.Join(err, file.Close()); err != nil {
		return table, fault.Invalid(err)
	}
	for k := 1; k < len(rows); k++ {
		estimate, err := strconv.ParseFloat(rows[k][1], 64)
		se, seErr := strconv.ParseFloat(rows[k][2], 64)
		if err := errors.Join(err, seErr); err != nil {
			return table, fault.Invalidf("row %d: %w", k+1, err)
		}
		table.Names, table.Estimates, table.SEs = append(table.Names, rows[k][0]), append(table.Estimates, estimate), append(table.SEs, se)
	}
	return table, nil
}
