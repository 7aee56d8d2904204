// Package report writes a document as a table for a terminal, CSV, JSON, xlsx, Markdown or
// LaTeX, and reads the JSON back. The same document always gives the same bytes.
package report

import (
	"io"
	"math"
	"strconv"

	"github.com/rankspan/rankspan/internal/output/view"
)

// field is a column as programs get it: in full, under a name that never changes. It has one of three kinds.
type field struct {
	name     string
	words    func(row int) string
	reals    []float64
	integers []int32
}

// unitFields lists a unit's fields. Later releases add theirs at the end.
func unitFields(r *view.Ranking) []field {
	all := []field{
		{name: "name", words: func(row int) string { return r.Names[row] }},
		{name: "estimate", reals: r.Estimates},
		{name: "se", reals: r.SEs},
		{name: "rank", integers: r.Rank},
		{name: "lower", integers: r.Intervals.Lower},
		{name: "upper", integers: r.Intervals.Upper},
	}
	if r.HasInner() {
		all = append(all, field{name: "inner_lower", integers: r.Inner.Lower}, field{name: "inner_upper", integers: r.Inner.Upper})
	}
	if r.Top > 0 {
		all = append(all, field{name: "top", words: func(row int) string { return string(r.InTop(row)) }})
	}
	if r.Tiers {
		all = append(all, field{name: "tier", integers: r.Tier})
	}
	if r.Letters {
		all = append(all, field{name: "letters", words: func(row int) string { return r.Letter[row] }})
	}
	return all
}

// fields is unitFields for one table that holds all the groups.
func fields(d *view.Document, r *view.Ranking) []field {
	if !d.Grouped() {
		return unitFields(r)
	}
	return append(unitFields(r), field{name: "group", words: func(int) string { return r.Group }})
}

// appendNumber appends a field that is not words.
func (f *field) appendNumber(b []byte, row int) []byte {
	if f.reals != nil {
		return appendFloat(b, f.reals[row])
	}
	return strconv.AppendInt(b, int64(f.integers[row]), 10)
}

// appendFloat appends the shortest digits that read back as x. Only JSON is given an infinite x.
func appendFloat(b []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size > math.MaxFloat64:
		return append(b, "null"...)
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.AppendFloat(b, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(b, x, 'f', -1, 64)
}

// piece is how many bytes are written at a time.
const piece = 64 << 10

// stream gathers bytes into large pieces, and remembers the first write that failed.
type stream struct {
	w   io.Writer
	b   []byte
	err error
}

func (s *stream) text(text string) { s.b = append(s.b, text...) }

// rows adds what add appends for each of n rows.
func (s *stream) rows(n int, add func(b []byte, k int) []byte) {
	for k := 0; k < n && s.err == nil; k++ {
		if s.b = add(s.b, k); len(s.b) >= piece {
			s.err = s.flush()
		}
	}
}

func (s *stream) flush() error {
	if s.err == nil && len(s.b) > 0 {
		_, s.err = s.w.Write(s.b)
	}
	s.b = s.b[:0]
	return s.err
}
