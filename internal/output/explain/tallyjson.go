package explain

import (
	"io"

	"github.com/rankspan/rankspan/internal/output/report"
)

type tallyDocument struct {
	head
	Lower     jsonRank       `json:"lower"`
	Upper     jsonRank       `json:"upper"`
	Threshold *jsonThreshold `json:"threshold,omitempty"`
	Own       *float64       `json:"own,omitempty"`
	Ahead     []jsonOther    `json:"ahead"`
	Open      []jsonOther    `json:"not_told_apart"`
	Behind    []jsonOther    `json:"behind"`
	Notes     []report.Text  `json:"notes"`
	tail
}

type jsonRank struct {
	Rank int `json:"rank"`
}

type jsonThreshold struct {
	Test     string   `json:"test"`
	Critical *float64 `json:"critical"` // nil where the pairs have no common one
	P        float64  `json:"p"`
}

// jsonOther has a test or margins. An infinite number is nil.
type jsonOther struct {
	jsonUnit
	Rank       int32    `json:"rank"`
	Difference *float64 `json:"difference"`
	*jsonTest
	*jsonMargins
}

type jsonTest struct {
	SE        *float64 `json:"difference_se"`
	Statistic *float64 `json:"statistic"`
	DF        float64  `json:"df,omitempty"`
	P         float64  `json:"p"`
}

type jsonMargins struct {
	Other  float64  `json:"other"`
	Margin *float64 `json:"margin"`
}

// WriteJSON writes the explanation for a program.
func (t *Tally) WriteJSON(w io.Writer) error {
	r := t.result
	d := tallyDocument{
		head: headOf(r.Spec, r.Table, t.Row), Lower: jsonRank{t.Lower()}, Upper: jsonRank{t.Upper()},
		Ahead: t.jsonOthers(t.Ahead), Open: t.jsonOthers(t.Open), Behind: t.jsonOthers(t.Behind), Notes: report.Sentences(t.Notes), tail: tailOf(r.Table),
	}
	if r.Certificate != nil {
		d.Own = &r.Certificate.Own[t.Row]
		return writeJSON(w, d)
	}
	threshold := t.comparisons.Threshold(t.Row)
	if d.Threshold = (&jsonThreshold{Test: r.Table.Evidence.TestName(), P: threshold.Level}); threshold.Critical > 0 {
		d.Threshold.Critical = report.Finite(threshold.Critical)
	}
	return writeJSON(w, d)
}

func (t *Tally) jsonOthers(rows []int) []jsonOther {
	others := make([]jsonOther, len(rows))
	for k, row := range rows {
		others[k] = jsonOther{jsonUnit: unitOf(t.result.Table, row), Rank: t.result.Rank[row], Difference: report.Finite(t.difference(row))}
		if c := t.result.Certificate; c != nil {
			others[k].jsonMargins = &jsonMargins{c.Other[row], report.Finite(t.margin(row))}
		} else {
			p := t.pair(row)
			others[k].jsonTest = &jsonTest{report.Finite(p.SE), report.Finite(p.Statistic), p.DF, p.P}
		}
	}
	return others
}
