package report

import (
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
)

// Column is a column of a table for readers, in a terminal or on a page.
type Column struct {
	Title  string
	Words  bool // not numbers
	Append func(b []byte, row int) []byte
}

// Columns lists the result's columns, starting with rank and name.
func Columns(r *job.Result) []Column {
	integers := func(title string, values []int32) Column {
		return Column{Title: title, Append: func(b []byte, row int) []byte { return appendInt(b, values[row]) }}
	}
	estimate, se := precisions(r.Table)
	all := []Column{
		integers("rank", r.Rank),
		{Title: "name", Words: true, Append: func(b []byte, row int) []byte { return append(b, text.Terminal(r.Table.Names[row])...) }},
		{Title: "estimate", Append: func(b []byte, row int) []byte { return estimate.append(b, r.Table.Estimates[row]) }},
		{Title: "se", Append: func(b []byte, row int) []byte { return se.append(b, r.Table.SEs[row]) }},
		integers("lower", r.Intervals.Lower),
		integers("upper", r.Intervals.Upper),
	}
	if HasInner(r) {
		all = append(all, Column{Title: "inner", Append: func(b []byte, row int) []byte {
			return appendInt(append(appendInt(b, r.Inner.Lower[row]), '-'), r.Inner.Upper[row])
		}})
	}
	if r.Spec.Top > 0 {
		all = append(all, Column{Title: "top", Words: true, Append: func(b []byte, row int) []byte { return append(b, r.InTop(row)...) }})
	}
	return all
}
