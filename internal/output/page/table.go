package page

import (
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"

	"github.com/rankspan/rankspan/internal/output/report"
	"github.com/rankspan/rankspan/internal/output/view"
)

// writeTable writes a table's body and end, and then its data. It goes round the
// template, which is far slower, and would hold all the rows in memory.
func writeTable(w io.Writer, s *section, rows []int) error {
	var cell []byte
	markup := func(b []byte, row int) []byte {
		if s.Highlighted(row) {
			b = append(b, "\n<tr class=\"marked\">"...)
		} else {
			b = append(b, "\n<tr>"...)
		}
		for _, column := range s.Columns {
			if cell = column.Append(cell[:0], row); column.Words {
				b = append(append(b, `<td class="words">`...), html.EscapeString(string(cell))...)
			} else {
				b = append(append(b, "<td>"...), cell...)
			}
			b = append(b, "</td>"...)
		}
		return append(b, "</tr>"...)
	}
	data := func(b []byte, row int) []byte {
		if row != rows[0] {
			b = append(b, ',')
		}
		b = append(b, "\n["...)
		for _, column := range s.Columns {
			cell = column.Append(cell[:0], row)
			b = append(report.AppendJSONString(b, string(cell)), ',')
		}
		if b = strconv.AppendBool(b, s.Highlighted(row)); s.Decisions.Rule == view.ByThreshold {
			b = fmt.Appendf(b, ",%v,%v", s.Estimates[row], s.SEs[row])
		}
		return append(b, ']')
	}
	// JSON has no infinity.
	rule := fmt.Sprintf(`"n":%d,"rule":%q,"critical":%v,"descending":%t,"listed":%q`,
		s.N, s.Decisions.Rule, min(s.Decisions.Critical, math.MaxFloat64), s.Descending, listed(s.Ranking, rows))
	if err := writeRows(w, "<tbody>", rows[:s.MarkupRows], markup, "\n</tbody>\n</table>\n</div>\n"); err != nil {
		return err
	}
	return writeRows(w, `<script type="application/json">{`+rule+`,"rows":[`, rows, data, "\n]}</script>\n")
}

func writeRows(w io.Writer, before string, rows []int, add func(b []byte, row int) []byte, after string) error {
	b := []byte(before)
	for _, row := range rows {
		b = add(b, row)
		if _, err := w.Write(b); err != nil {
			return err
		}
		b = b[:0]
	}
	_, err := io.WriteString(w, after)
	return err
}

// listed is the decisions that follow no formula, in base 64. Bit i × len(rows) + j says that the i-th by rank beats the j-th.
func listed(r *view.Ranking, rows []int) string {
	if r.Decisions.Rule != view.Listed {
		return ""
	}
	bits := make([]byte, (len(rows)*len(rows)+7)/8)
	for i, first := range rows {
		for j, second := range rows {
			if k := i*len(rows) + j; r.Beats(first, second) {
				bits[k/8] |= 1 << (k % 8)
			}
		}
	}
	return base64.StdEncoding.EncodeToString(bits)
}
