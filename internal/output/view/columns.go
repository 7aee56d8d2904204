package view

import "github.com/rankspan/rankspan/internal/base/text"

// Column is a column of a table for readers.
type Column struct {
	Key    string // its name in CSV and JSON, or "inner" for the two ends of that interval
	Label  string // its heading for a reader
	Words  bool   // not numbers
	Append func(b []byte, row int) []byte
}

// Columns lists the ranking's columns, starting with rank and name. Their cells are plain text.
func (r *Ranking) Columns() []Column {
	integers := func(key, label string, values []int32) Column {
		return Column{Key: key, Label: label, Append: func(b []byte, row int) []byte { return appendInt(b, values[row]) }}
	}
	words := func(key, label string, of func(row int) string) Column {
		return Column{Key: key, Label: label, Words: true, Append: func(b []byte, row int) []byte { return append(b, of(row)...) }}
	}
	estimate, se := precisions(r.Estimates, r.SEs)
	all := []Column{
		integers("rank", "rank", r.Rank),
		words("name", "name", func(row int) string { return text.Terminal(r.Names[row]) }),
		{Key: "estimate", Label: r.EstimateLabel(), Append: func(b []byte, row int) []byte { return estimate.append(b, r.Estimates[row]) }},
		{Key: "se", Label: "se", Append: func(b []byte, row int) []byte { return se.append(b, r.SEs[row]) }},
		integers("lower", "lower rank", r.Intervals.Lower),
		integers("upper", "upper rank", r.Intervals.Upper),
	}
	if r.Twofold() {
		all = append(all, Column{Key: "inner", Label: "inner ranks", Append: func(b []byte, row int) []byte {
			return appendInt(append(appendInt(b, r.Inner.Lower[row]), '-'), r.Inner.Upper[row])
		}})
	}
	if r.Top > 0 {
		all = append(all, words("top", "top "+text.Count(r.Top), func(row int) string { return string(r.InTop(row)) }))
	}
	if r.Tiers {
		all = append(all, integers("tier", "tier", r.Tier))
	}
	if r.Letters {
		all = append(all, words("letters", "letters", func(row int) string { return r.Letter[row] }))
	}
	return all
}
