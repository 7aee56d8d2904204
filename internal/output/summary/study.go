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

type study struct{ *job.Result }

func (s study) Table(w io.Writer) error {
	rows := []table.Row{{"method", "coverage", "error", "mean width", "guaranteed"}}
	for _, p := range s.Study {
		guaranteed := "no"
		if p.Method.Guaranteed() {
			guaranteed = "yes"
		}
		rows = append(rows, table.Row{
			p.Method, fmt.Sprintf("%.1f%%", 100*p.Rate()), fmt.Sprintf("%.1f%%", 100*p.StdError()), fmt.Sprintf("%.2f", p.MeanWidth), guaranteed,
		})
	}
	return writeTable(w, rows, s.Notes(),
		fmt.Sprintf("%s simulated tables of %s units, at the level %s, with seed %d.",
			text.Count(s.Study[0].Draws), text.Count(s.Result.Table.Len()), view.Level(s.Spec.Alpha), s.Spec.Seed),
		"Coverage is the share of tables in which every interval held, with its standard error.",
		"Width is upper - lower.")
}

func (s study) Notes() (notes view.Notes) {
	for _, p := range s.Study {
		if p.TiesBroken {
			notes = append(notes, view.Note{Topic: "Ties", Weight: view.Remark, Text: fmt.Sprintf("some true values are equal, so method %s was judged by its own promise: "+
				"on one fixed way of breaking the ties, and not on every rank that tied units share", p.Method)})
		}
	}
	return notes
}

func (s study) CSV(w io.Writer) error {
	rows := [][]string{{"method", "draws", "covered", "coverage", "coverage_se", "mean_width"}}
	for _, p := range s.Study {
		rows = append(rows, []string{
			string(p.Method), strconv.Itoa(p.Draws), strconv.Itoa(p.Covered),
			number(p.Rate()).String(), number(p.StdError()).String(), number(p.MeanWidth).String(),
		})
	}
	return writeCSV(w, rows)
}

type studyDocument struct {
	SchemaVersion int              `json:"schema_version"`
	Method        job.Method       `json:"method"`
	Alpha         float64          `json:"alpha"`
	N             int              `json:"n"`
	Results       []performance    `json:"results"`
	Skipped       []report.Skipped `json:"skipped"`
}

type performance struct {
	Method     job.Method `json:"method"`
	Guaranteed bool       `json:"guaranteed"`
	Draws      int        `json:"draws"`
	Covered    int        `json:"covered"`
	Coverage   float64    `json:"coverage"`
	CoverageSE float64    `json:"coverage_se"`
	MeanWidth  float64    `json:"mean_width"`
	TiesBroken bool       `json:"ties_broken,omitempty"`
}

func (s study) JSON(w io.Writer) error {
	d := studyDocument{
		SchemaVersion: report.SchemaVersion, Method: s.Spec.Method, Alpha: s.Spec.Alpha,
		N: s.Result.Table.Len(), Skipped: report.SkippedRows(s.Result.Table.Skipped),
	}
	for _, p := range s.Study {
		d.Results = append(d.Results, performance{p.Method, p.Method.Guaranteed(), p.Draws, p.Covered, p.Rate(), p.StdError(), p.MeanWidth, p.TiesBroken})
	}
	return writeJSON(w, d)
}
