package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
)

// JSON writes one document, with a line for each unit.
func JSON(w io.Writer, d *view.Document) error {
	out := &stream{w: w}
	if !d.Grouped() {
		writeResult(out, d, d.Rankings[0], "")
		out.text("\n")
		return out.flush()
	}
	const indent = "    "
	out.text(fmt.Sprintf("{\n  \"schema_version\": %d,\n  \"groups\": [", SchemaVersion))
	for k, r := range d.Rankings {
		if k > 0 {
			out.text(",")
		}
		out.text("\n" + indent)
		writeResult(out, d, r, indent)
	}
	if out.text("\n  ]"); len(d.Skipped) > 0 {
		writeSkipped(out, d.Skipped, "")
	}
	out.text("\n}\n")
	return out.flush()
}

func writeResult(out *stream, d *view.Document, r *view.Ranking, indent string) {
	start, err := json.MarshalIndent(headOf(d, r), indent, "  ")
	if err != nil && out.err == nil {
		out.err = err
	}
	end := "\n" + indent + "}"
	out.b = append(out.b, bytes.TrimSuffix(start, []byte(end))...)

	all := unitFields(r)
	if c := r.Certificate; c != nil {
		all = append(all, field{name: "own", reals: c.Own}, field{name: "other", reals: c.Other}, field{name: "cut", reals: c.Cut})
	}
	keys := make([]string, len(all))
	for k, f := range all {
		keys[k] = `, "` + f.name + `": `
	}
	keys[0] = "{" + keys[0][len(", "):]
	writeArray(out, "units", r.Len(), indent, func(b []byte, row int) []byte {
		for k := range all {
			if b = append(b, keys[k]...); all[k].words != nil {
				b = AppendJSONString(b, all[k].words(row))
			} else {
				b = all[k].appendNumber(b, row)
			}
		}
		return append(b, '}')
	})
	writeSkipped(out, r.Skipped, indent)
	out.text(end)
}

func writeSkipped(out *stream, skipped []job.Skipped, indent string) {
	writeArray(out, "skipped", len(skipped), indent, func(b []byte, k int) []byte {
		s := skipped[k]
		b = AppendJSONString(fmt.Appendf(b, `{"row": %d, "name": `, s.Row), s.Name)
		return append(AppendJSONString(append(b, `, "reason": `...), s.Reason), '}')
	})
}

// writeArray adds a field of n elements to the open object.
func writeArray(out *stream, name string, n int, indent string, add func(b []byte, k int) []byte) {
	out.text(fmt.Sprintf(",\n%s  %q: [", indent, name))
	line := "\n" + indent + "    "
	out.rows(n, func(b []byte, k int) []byte {
		if b = add(append(b, line...), k); k == n-1 {
			return append(b, line[:len(line)-len("  ")]...)
		}
		return append(b, ',')
	})
	out.text("]")
}

func headOf(d *view.Document, r *view.Ranking) head {
	h := head{
		SchemaVersion: SchemaVersion, Method: r.Method, Algorithm: r.Algorithm, Alpha: r.Alpha, Descending: r.Descending,
		N: r.N, Exact: r.Exact, Guaranteed: r.Guaranteed(), Scope: jointScope, Promise: r.Promise, Assumptions: retype[Text](r.Assumptions),
		Only: retype[Text](r.Only), Side: r.Side, Fallback: r.Fallback, Unchecked: r.Unchecked,
		Data: evidenceOf(r.Data), Decisions: decisionsOf(r), Source: sourceOf(d.Source), Presentation: presentationOf(d.Options),
		Claim: Text(r.Claim()), Warnings: Sentences(r.Findings().Warnings()), Notes: Sentences(r.Findings().Others().Captions()),
	}
	if d.Grouped() {
		h.Group = new(Text(r.Group))
	}
	if r.Marginal {
		h.Scope = marginalScope
	}
	if r.Method.Has(job.TakesUnadjusted) {
		h.Adjusted = new(!r.Unadjusted)
	}
	if r.Budget > 0 && !r.Exact {
		h.Budget = r.Budget.String()
	}
	if r.HasInner() {
		units := r.Met()
		h.Met = &met{units, float64(units) / float64(r.Len())}
	}
	if count := r.Hypotheses; count != nil {
		h.Hypotheses = &hypotheses{count.Total, count.Unrejected}
	}
	if c := r.Coverage; c != nil {
		h.Coverage = &coverage{c.Draws, c.Covered, c.Rate(), c.ClearlyBelow(r.Alpha)}
	}
	if c := r.Critical; c != nil {
		h.Critical = &critical{Finite(c.Value), Finite(c.StdError), c.Draws}
	}
	if c := r.Certificate; c != nil {
		h.Certificate = &certificate{c.Shape, c.Scale, c.Bound}
	}
	if r.Seeded {
		h.Seed = &r.Seed
	}
	if r.Top > 0 {
		answers := r.TopAnswers(0)
		h.Top = &top{r.Top, answers[0].Count, answers[1].Count, answers[2].Count}
	}
	return h
}

// Finite is nil for a value that JSON cannot hold.
func Finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}

// Sentences is notes as JSON gives them.
func Sentences(notes view.Notes) []Text {
	all := make([]Text, len(notes))
	for k, note := range notes {
		all[k] = Text(note.Sentence())
	}
	return all
}

func evidenceOf(d *view.Data) *evidence {
	if d == nil {
		return nil
	}
	return &evidence{d.Kind.String(), Text(d.Estimate), Text(d.Test), d.Observations, d.Clusters, retype[Text](d.Warnings)}
}

func decisionsOf(r *view.Ranking) *decisions {
	d := &decisions{Rule: r.Decisions.Rule}
	switch d.Rule {
	case view.NoRule:
		return nil
	case view.ByThreshold:
		d.Critical = Finite(r.Decisions.Critical)
	case view.Listed:
		for i := range r.Len() {
			marks := bytes.Repeat([]byte{'0'}, r.Len())
			for j := range marks {
				if r.Beats(i, j) {
					marks[j] = '1'
				}
			}
			d.Beats = append(d.Beats, string(marks))
		}
	}
	return d
}

func sourceOf(s *job.Source) *source {
	if s == nil {
		return nil
	}
	columns := make([]sourceColumn, len(s.Columns))
	for k, c := range s.Columns {
		columns[k] = sourceColumn{Text(c.Role), Text(c.Label)}
	}
	return &source{Text(s.File), Text(s.Sheet), columns, retype[Text](s.Filters), Text(s.By), Text(s.Scale)}
}

func presentationOf(o view.Options) *presentation {
	if o.Title == "" && o.UnitsAre == "" && len(o.Highlight) == 0 && !o.Tiers && !o.Letters {
		return nil
	}
	return &presentation{Text(o.Title), Text(o.UnitsAre), retype[Text](o.Highlight), o.Tiers, o.Letters}
}
