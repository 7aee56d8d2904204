package explain

import (
	"encoding/json"
	"io"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/report"
)

// head and tail are what every explanation's JSON starts and ends with.
type head struct {
	SchemaVersion int        `json:"schema_version"`
	Method        job.Method `json:"method"`
	Alpha         float64    `json:"alpha"`
	Descending    bool       `json:"descending"`
	N             int        `json:"n"`
	Unit          jsonUnit   `json:"unit"`
}

type tail struct {
	Skipped []report.Skipped `json:"skipped"`
	Scale   report.Text      `json:"scale,omitempty"`
}

func headOf(s job.Spec, t job.Table, row int) head {
	return head{report.SchemaVersion, s.Method, s.Alpha, s.Descending, t.Len(), unitOf(t, row)}
}

func tailOf(t job.Table) tail {
	end := tail{Skipped: report.SkippedRows(t.Skipped)}
	if t.Source != nil {
		end.Scale = report.Text(t.Source.Scale)
	}
	return end
}

type document struct {
	head
	Lower jsonEnd `json:"lower"`
	Upper jsonEnd `json:"upper"`
	tail
}

type jsonEnd struct {
	Rank     int         `json:"rank"`
	LR       float64     `json:"lr"`
	DF       int         `json:"df"`
	Critical float64     `json:"critical"`
	Blocks   []jsonBlock `json:"blocks"`
}

type jsonBlock struct {
	First int        `json:"first_rank"`
	Last  int        `json:"last_rank"`
	Mean  float64    `json:"mean"`
	LR    float64    `json:"lr"`
	Units []jsonUnit `json:"units"`
}

type jsonUnit struct {
	Name     report.Text `json:"name"`
	Estimate float64     `json:"estimate"`
	SE       float64     `json:"se"`
}

// WriteJSON writes the explanation for a program.
func (e *Explanation) WriteJSON(w io.Writer) error {
	return writeJSON(w, document{headOf(e.Spec, e.Table, e.Row), e.jsonEnd(e.Lower), e.jsonEnd(e.Upper), tailOf(e.Table)})
}

func writeJSON[Document document | tallyDocument](w io.Writer, d Document) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(d)
}

func (e *Explanation) jsonEnd(end End) jsonEnd {
	blocks := make([]jsonBlock, len(end.Blocks))
	for k, b := range end.Blocks {
		blocks[k] = jsonBlock{First: b.First, Last: b.Last, Mean: b.Mean, LR: b.LR}
		for _, row := range b.Rows {
			blocks[k].Units = append(blocks[k].Units, unitOf(e.Table, row))
		}
	}
	return jsonEnd{end.Rank, end.LR, end.DF, end.Critical, blocks}
}

func unitOf(t job.Table, row int) jsonUnit {
	return jsonUnit{report.Text(t.Names[row]), t.Estimates[row], t.SEs[row]}
}
