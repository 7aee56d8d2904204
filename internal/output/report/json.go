package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rankspan/rankspan/internal/job"
)

// schemaVersion changes only if a field goes or changes its meaning.
const schemaVersion = 1

// summary is the JSON document without its units and skipped rows, which are streamed.
type summary struct {
	SchemaVersion int           `json:"schema_version"`
	Method        job.Method    `json:"method"`
	Algorithm     job.Algorithm `json:"algorithm"`
	Alpha         float64       `json:"alpha"`
	Descending    bool          `json:"descending"`
	N             int           `json:"n"`
	Exact         bool          `json:"exact"`
	Guaranteed    bool          `json:"guaranteed"`
	Adjusted      *bool         `json:"adjusted,omitempty"`
	Met           *met          `json:"met,omitempty"`
	Hypotheses    *hypotheses   `json:"hypotheses,omitempty"`
	Seed          *uint64       `json:"seed,omitempty,string"`
	Coverage      *coverage     `json:"coverage,omitempty"`
	Critical      *critical     `json:"critical_value,omitempty"`
	Top           *top          `json:"top,omitempty"`
}

type met struct {
	Units int     `json:"units"`
	Share float64 `json:"share"`
}

// hypotheses are strings, since many readers keep only 53 bits of a number.
type hypotheses struct {
	Total      uint64 `json:"total,string"`
	Unrejected uint64 `json:"unrejected,string"`
}

type coverage struct {
	Draws        int     `json:"draws"`
	Covered      int     `json:"covered"`
	Rate         float64 `json:"rate"`
	ClearlyBelow bool    `json:"clearly_below"`
}

type critical struct {
	Value    *float64 `json:"value"`
	StdError *float64 `json:"std_error"`
	Draws    int      `json:"draws"`
}

type top struct {
	K         int `json:"k"`
	Surely    int `json:"surely"`
	Possibly  int `json:"possibly"`
	SurelyNot int `json:"surely_not"`
}

func summarize(r *job.Result) summary {
	s := summary{
		SchemaVersion: schemaVersion, Method: r.Spec.Method, Algorithm: r.Spec.Algorithm, Alpha: r.Spec.Alpha,
		Descending: r.Spec.Descending, N: r.Table.Len(), Exact: r.Exact, Guaranteed: r.Spec.Method.Guaranteed(),
	}
	if r.Spec.Method == job.Bracket {
		s.Adjusted = new(!r.Spec.Unadjusted)
	}
	if HasInner(r) {
		units := r.Met()
		s.Met = &met{units, float64(units) / float64(s.N)}
	}
	if h := r.Hypotheses; h != nil {
		s.Hypotheses = &hypotheses{h.Total, h.Unrejected}
	}
	if c := r.Coverage; c != nil {
		s.Coverage = &coverage{c.Draws, c.Covered, c.Rate(), c.ClearlyBelow(r.Spec.Alpha)}
	}
	if c := r.Critical; c != nil {
		s.Critical = &critical{finite(c.Value), finite(c.StdError), c.Draws}
	}
	if r.Coverage != nil || r.Critical != nil && r.Critical.Draws > 0 {
		s.Seed = &r.Spec.Seed
	}
	if r.Spec.Top > 0 {
		groups := TopGroups(r, 0)
		s.Top = &top{r.Spec.Top, groups[0].Count, groups[1].Count, groups[2].Count}
	}
	return s
}

// finite is nil for a value that JSON cannot hold.
func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}

// JSON writes one document, with a line for each unit.
func JSON(w io.Writer, r *job.Result) error {
	head, err := json.MarshalIndent(summarize(r), "", "  ")
	if err != nil {
		return err
	}
	if _, err := w.Write(bytes.TrimSuffix(head, []byte("\n}"))); err != nil {
		return err
	}
	if err := writeArray(w, "units", r.Table.Len(), func(b []byte, row int) []byte { return appendUnit(b, r, row) }); err != nil {
		return err
	}
	err = writeArray(w, "skipped", len(r.Table.Skipped), func(b []byte, k int) []byte {
		s := r.Table.Skipped[k]
		b = AppendJSONString(fmt.Appendf(b, `{"row": %d, "name": `, s.Row), s.Name)
		return append(AppendJSONString(append(b, `, "reason": `...), s.Reason), '}')
	})
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, "\n}\n")
	return err
}

// writeArray adds a field of n elements to the open document.
func writeArray(w io.Writer, field string, n int, add func(b []byte, k int) []byte) error {
	if n == 0 {
		_, err := fmt.Fprintf(w, ",\n  %q: []", field)
		return err
	}
	return writeRows(w, n, func(b []byte, k int) []byte {
		if k == 0 {
			b = fmt.Appendf(b, ",\n  %q: [", field)
		}
		if b = add(append(b, "\n    "...), k); k == n-1 {
			return append(b, "\n  ]"...)
		}
		return append(b, ',')
	})
}

func appendUnit(b []byte, r *job.Result, row int) []byte {
	b = AppendJSONString(append(b, `{"name": `...), r.Table.Names[row])
	b = appendFloat(append(b, `, "estimate": `...), r.Table.Estimates[row])
	b = appendFloat(append(b, `, "se": `...), r.Table.SEs[row])
	b = appendInt(append(b, `, "rank": `...), r.Rank[row])
	b = appendInt(append(b, `, "lower": `...), r.Intervals.Lower[row])
	b = appendInt(append(b, `, "upper": `...), r.Intervals.Upper[row])
	if HasInner(r) {
		b = appendInt(append(b, `, "inner_lower": `...), r.Inner.Lower[row])
		b = appendInt(append(b, `, "inner_upper": `...), r.Inner.Upper[row])
	}
	if r.Spec.Top > 0 {
		b = AppendJSONString(append(b, `, "top": `...), string(r.InTop(row)))
	}
	return append(b, '}')
}

// AppendJSONString appends s as a JSON string that is safe in a web page and, unlike
// encoding/json's, on a terminal: C1 and direction controls are escaped too.
func AppendJSONString(b []byte, s string) []byte {
	b = append(b, '"')
	for {
		k := strings.IndexFunc(s, needsEscape)
		if k < 0 {
			return append(append(b, s...), '"')
		}
		r, size := utf8.DecodeRuneInString(s[k:])
		if b, s = append(b, s[:k]...), s[k+size:]; r == '"' || r == '\\' {
			b = append(b, '\\', byte(r))
		} else {
			b = fmt.Appendf(b, `\u%04x`, r)
		}
	}
}

func needsEscape(r rune) bool {
	if r < 0x7f {
		return r < ' ' || r == '"' || r == '\\' || r == '<'
	}
	return r == utf8.RuneError || unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}
