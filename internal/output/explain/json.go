package explain

import (
	"encoding/json"
	"io"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/report"
)

const schemaVersion = 1

type document struct {
	SchemaVersion int           `json:"schema_version"`
	Method        job.Method    `json:"method"`
	Alpha         float64       `json:"alpha"`
	Descending    bool          `json:"descending"`
	N             int           `json:"n"`
	Unit          jsonUnit      `json:"unit"`
	Lower         jsonEnd       `json:"lower"`
	Upper         jsonEnd       `json:"upper"`
	Skipped       []jsonSkipped `json:"skipped"`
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
	Name     userText `json:"name"`
	Estimate float64  `json:"estimate"`
	SE       float64  `json:"se"`
}

type jsonSkipped struct {
	Row    int      `json:"row"`
	Name   userText `json:"name"`
	Reason userText `json:"reason"`
}

// userText escapes what could steer a terminal, which encoding/json does only in part.
type userText string

func (t userText) MarshalJSON() ([]byte, error) { return report.AppendJSONString(nil, string(t)), nil }

// WriteJSON writes the explanation for a program.
func (e *Explanation) WriteJSON(w io.Writer) error {
	d := document{
		SchemaVersion: schemaVersion, Method: e.Spec.Method, Alpha: e.Spec.Alpha, Descending: e.Spec.Descending, N: e.Table.Len(),
		Unit: e.jsonUnit(e.Row), Lower: e.jsonEnd(e.Lower), Upper: e.jsonEnd(e.Upper), Skipped: []jsonSkipped{},
	}
	for _, s := range e.Table.Skipped {
		d.Skipped = append(d.Skipped, jsonSkipped{s.Row, userText(s.Name), userText(s.Reason)})
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(d)
}

func (e *Explanation) jsonEnd(end End) jsonEnd {
	blocks := make([]jsonBlock, len(end.Blocks))
	for k, b := range end.Blocks {
		blocks[k] = jsonBlock{First: b.First, Last: b.Last, Mean: b.Mean, LR: b.LR}
		for _, row := range b.Rows {
			blocks[k].Units = append(blocks[k].Units, e.jsonUnit(row))
		}
	}
	return jsonEnd{end.Rank, end.LR, end.DF, end.Critical, blocks}
}

func (e *Explanation) jsonUnit(row int) jsonUnit {
	return jsonUnit{userText(e.Table.Names[row]), e.Table.Estimates[row], e.Table.SEs[row]}
}
