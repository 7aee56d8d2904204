package input

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/rankspan/rankspan/internal/input/covariance"
	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
)

// complete adds to a table what the flags say of its evidence, beyond its own file.
func (o Options) complete(t *job.Table, n *note.Notes) error {
	if df := o.Columns.DF; df != nil && o.Data.Kind != "" && o.Data.Kind != Estimates {
		lowered := lowerDF(&t.Evidence, *df)
		for k := range t.Groups {
			lowered = lowerDF(&t.Groups[k].Table.Evidence, *df) || lowered
		}
		if !lowered {
			n.Add("--df changes nothing here: it can only lower the degrees of freedom that scores, or matches in clusters, have of their own")
		}
	}
	if o.Data.Covariance == "" {
		return nil
	}
	if err := o.applyCovariance(t, n); err != nil {
		return fmt.Errorf("--covariance: %w", err)
	}
	return nil
}

// lowerDF lowers any degrees of freedom that are above most, and reports whether some were.
func lowerDF(e *data.Evidence, most float64) (lowered bool) {
	lowered, e.DF = e.DF > most, min(e.DF, most)
	for k, df := range e.DFs {
		lowered, e.DFs[k] = lowered || df > most, min(df, most)
	}
	return lowered
}

// applyCovariance reads the second file. Of the flags about the first, only the
// encoding and the decimal mark hold for it too.
func (o Options) applyCovariance(t *job.Table, n *note.Notes) error {
	file, err := os.Open(o.Data.Covariance)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	var own note.Notes
	kind := covariance.NewKind(*t)
	opened, err := grid.Open(file, grid.Options{Encoding: o.Encoding, Sheet: o.Data.CovarianceSheet})
	for _, warning := range opened.Warnings {
		own.Warn("%s", warning)
	}
	var reading table.Reading
	if err == nil {
		_, reading, err = table.Locate(opened.Grids, table.Options{Decimal: o.Table.Decimal, FillDown: []string{table.NoFillDown}}, kind, &own)
	}
	if err == nil {
		_, err = reading.Read(&own)
	}
	ownFlags := strings.NewReplacer("--sheet", "--covariance-sheet")
	for _, line := range own {
		*n = append(*n, strings.Replace(ownFlags.Replace(line), ": ", ": in the covariance, ", 1))
	}
	if err != nil {
		return errors.New(ownFlags.Replace(err.Error()))
	}
	return kind.Matrix.Apply(t, n)
}
