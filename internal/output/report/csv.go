package report

import (
	"io"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

// CSV writes the units in input order, group by group. For a terminal, names lose their control characters.
func CSV(w io.Writer, d *view.Document, terminal bool) error {
	var header []string
	for _, f := range fields(d, d.Rankings[0]) {
		header = append(header, f.name)
	}
	out := stream{w: w}
	out.text(strings.Join(header, ",") + "\n")
	for _, r := range d.Rankings {
		all := fields(d, r)
		out.rows(r.Len(), func(b []byte, row int) []byte {
			for k := range all {
				switch f := &all[k]; {
				case f.words == nil:
					b = f.appendNumber(b, row)
				case terminal:
					b = appendField(b, text.Cell(text.Terminal(f.words(row))))
				default:
					b = appendField(b, text.Cell(f.words(row)))
				}
				b = append(b, ',')
			}
			b[len(b)-1] = '\n'
			return b
		})
	}
	return out.flush()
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
