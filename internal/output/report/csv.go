package report

import (
	"io"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
)

// CSV writes the units in input order. For a terminal, names lose their control characters.
func CSV(w io.Writer, r *job.Result, terminal bool) error {
	header := "name,estimate,se,rank,lower,upper"
	if HasInner(r) {
		header += ",inner_lower,inner_upper"
	}
	if r.Spec.Top > 0 {
		header += ",top"
	}
	if _, err := io.WriteString(w, header+"\n"); err != nil {
		return err
	}
	return writeRows(w, r.Table.Len(), func(b []byte, row int) []byte {
		name := r.Table.Names[row]
		if terminal {
			name = text.Terminal(name)
		}
		b = appendField(b, text.Cell(name))
		b = appendFloat(append(b, ','), r.Table.Estimates[row])
		b = appendFloat(append(b, ','), r.Table.SEs[row])
		b = appendInt(append(b, ','), r.Rank[row])
		b = appendInt(append(b, ','), r.Intervals.Lower[row])
		b = appendInt(append(b, ','), r.Intervals.Upper[row])
		if HasInner(r) {
			b = appendInt(append(b, ','), r.Inner.Lower[row])
			b = appendInt(append(b, ','), r.Inner.Upper[row])
		}
		if r.Spec.Top > 0 {
			b = append(append(b, ','), r.InTop(row)...)
		}
		return append(b, '\n')
	})
}

// appendField quotes more than encoding/csv does: a spreadsheet set to split at
// semicolons or tabs would otherwise find a formula in the name a;=1.
func appendField(b []byte, s string) []byte {
	if !strings.ContainsAny(s, ",\"\r\n;\t") && strings.TrimSpace(s) == s {
		return append(b, s...)
	}
	b = append(append(b, '"'), strings.ReplaceAll(s, `"`, `""`)...)
	return append(b, '"')
}
