package summary

import (
	"fmt"
	"io"
	"strconv"

	"github.com/jedib0t/go-pretty/v6/table"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/report"
	"github.com/rankspan/rankspan/internal/output/view"
)

type verdict struct{ *job.Result }

func (v verdict) Notes() view.Notes { return view.ScaleNotes(v.Result.Table.Source) }

// fittedUnit is a unit that the hypothesis names. Blocks and levels count from 1, ascending.
type fittedUnit struct {
	Name     report.Text `json:"name"`
	Estimate number      `json:"estimate"`
	SE       number      `json:"se"`
	Block    int         `json:"block"`
	Level    int         `json:"level"`
	Fit      number      `json:"fit"`
}

func (v verdict) units() []fittedUnit {
	blockOf, t := make([]int, v.Result.Table.Len()), v.Result.Table
	for k, block := range v.Spec.Hypothesis.Blocks {
		for _, row := range block {
			blockOf[row] = k + 1
		}
	}
	var units []fittedUnit
	for k, level := range v.Verdict.Levels {
		for _, row := range level.Rows {
			units = append(units, fittedUnit{report.Text(t.Names[row]), number(t.Estimates[row]), number(t.SEs[row]), blockOf[row], k + 1, number(level.Mean)})
		}
	}
	return units
}

func (v verdict) Table(w io.Writer) error {
	rows := []table.Row{{"name", "estimate", "se", "block", "level", "fit"}}
	for _, u := range v.units() {
		rows = append(rows, table.Row{text.Terminal(string(u.Name)), u.Estimate, u.SE, u.Block, u.Level, fmt.Sprintf("%.8g", float64(u.Fit))})
	}
	test, mixture := v.Verdict, v.Verdict.Mixture
	decision, weights := "unrejected", "exact weights"
	if test.Rejected() {
		decision = "rejected"
	}
	if mixture.Draws > 0 {
		weights = fmt.Sprintf("weights from %s draws; simulation error %.2g", text.Count(mixture.Draws), mixture.StdError)
	}
	return writeTable(w, rows, v.Notes(),
		fmt.Sprintf("LR                  %.6g", test.LR()),
		fmt.Sprintf("Degrees of freedom  %d, after pooling", test.DF()),
		fmt.Sprintf("Critical value      %.6g: %s at alpha %v", test.Critical, decision, v.Spec.Alpha),
		fmt.Sprintf("p, chi-square       %.4g", test.PValue),
		fmt.Sprintf("p, mixture          %.4g (least favourable case; %s)", mixture.PValue, weights))
}

func (v verdict) CSV(w io.Writer) error {
	rows, test := [][]string{{"name", "estimate", "se", "block", "level", "fit", "lr", "df", "p_chi_square", "p_mixture"}}, v.Verdict
	whole := []string{number(test.LR()).String(), strconv.Itoa(test.DF()), number(test.PValue).String(), number(test.Mixture.PValue).String()}
	for _, u := range v.units() {
		rows = append(rows, append([]string{
			text.Cell(text.Terminal(string(u.Name))), u.Estimate.String(), u.SE.String(), strconv.Itoa(u.Block), strconv.Itoa(u.Level), u.Fit.String(),
		}, whole...))
	}
	return writeCSV(w, rows)
}

type verdictDocument struct {
	SchemaVersion int              `json:"schema_version"`
	Method        job.Method       `json:"method"`
	Alpha         float64          `json:"alpha"`
	LR            number           `json:"lr"`
	DF            int              `json:"df"`
	Critical      float64          `json:"critical"`
	Rejected      bool             `json:"rejected"`
	PChiSquare    float64          `json:"p_chi_square"`
	PMixture      float64          `json:"p_mixture"`
	Mixture       mixture          `json:"mixture"`
	Units         []fittedUnit     `json:"units"`
	Skipped       []report.Skipped `json:"skipped"`
}

type mixture struct {
	Draws    int       `json:"draws"`
	StdError float64   `json:"std_error"`
	Weights  []float64 `json:"weights"`
}

func (v verdict) JSON(w io.Writer) error {
	test := v.Verdict
	return writeJSON(w, verdictDocument{
		SchemaVersion: report.SchemaVersion, Method: v.Spec.Method, Alpha: v.Spec.Alpha,
		LR: number(test.LR()), DF: test.DF(), Critical: test.Critical, Rejected: test.Rejected(),
		PChiSquare: test.PValue, PMixture: test.Mixture.PValue,
		Mixture: mixture{test.Mixture.Draws, test.Mixture.StdError, test.Mixture.Weights},
		Units:   v.units(), Skipped: report.SkippedRows(v.Result.Table.Skipped),
	})
}
