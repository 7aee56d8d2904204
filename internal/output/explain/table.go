package explain

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/output/view"
)

// widestColumn is the width beyond which a cell overflows, and pads no other row.
const widestColumn = 60

// line is a row of a table. All of a table's lines have one length.
type line []string

// WriteTable writes the explanation for a reader.
func (e *Explanation) WriteTable(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s: ranks %d to %d of %d\n", text.Terminal(e.Table.Names[e.Row]), e.Lower.Rank, e.Upper.Rank, e.Table.Len())
	fmt.Fprintf(out, "Method %s, level %s, %s.\n", e.Spec.Method, view.Level(e.Spec.Alpha), view.Request{Descending: e.Spec.Descending}.Direction())
	if !e.Spec.Method.Guaranteed() {
		fmt.Fprintf(out, "Method %s does not guarantee that level.\n", e.Spec.Method)
	}
	for _, note := range view.ScaleNotes(e.Table.Source) {
		fmt.Fprintln(out, note.Sentence())
	}
	e.writeEnd(out, "Lower", e.Lower)
	e.writeEnd(out, "Upper", e.Upper)
	fmt.Fprint(out, "\nThe units of a block are taken to be equal, and share its ranks. Its mean is weighted\n"+
		"by 1/se^2, and its LR is the sum of ((estimate - mean) / se)^2.\n")
	return out.Flush()
}

func (e *Explanation) writeEnd(out io.Writer, title string, end End) {
	fmt.Fprintf(out, "\n%s end: rank %d\n\n", title, end.Rank)
	const nameColumn = 3
	lines := []line{{"ranks", "mean", "LR", "name", "estimate", "se", ""}}
	for _, b := range end.Blocks {
		// Only a block's first unit fills the first cells.
		ranks, mean, lr := strconv.Itoa(b.First), e.mean(b), fmt.Sprintf("%.4f", b.LR)
		if b.Last > b.First {
			ranks += "-" + strconv.Itoa(b.Last)
		}
		for _, row := range b.Rows {
			mark := ""
			if row == e.Row {
				mark = "<-"
			}
			lines = append(lines, line{ranks, mean, lr, text.Terminal(e.Table.Names[row]), number(e.Table.Estimates[row]), number(e.Table.SEs[row]), mark})
			ranks, mean, lr = "", "", ""
		}
	}
	writeAligned(out, lines, nameColumn)
	fmt.Fprintf(out, "\nDegrees of freedom  %d = %d units - %d blocks\n", end.DF, e.Table.Len(), len(end.Blocks))
	fmt.Fprintf(out, "Total LR            %.4f\n", end.LR)
	fmt.Fprintf(out, "Critical value      %.4f: unrejected\n", end.Critical)
}

// writeAligned aligns the names to the left, and all else to the right.
func writeAligned(out io.Writer, lines []line, nameColumn int) {
	widths := make([]int, len(lines[0]))
	for _, l := range lines {
		for k, cell := range l {
			widths[k] = max(widths[k], min(text.Width(cell), widestColumn))
		}
	}
	for _, l := range lines {
		for k, cell := range l {
			if padding := strings.Repeat(" ", max(widths[k]-text.Width(cell), 0)); k == nameColumn {
				l[k] = cell + padding
			} else {
				l[k] = padding + cell
			}
		}
		fmt.Fprintln(out, strings.TrimRight(strings.Join(l, "  "), " "))
	}
}

// mean is a block's mean, to about a ten-thousandth of its least se.
func (e *Explanation) mean(b Block) string {
	const least, most = 5, 17 // digits
	se := math.Inf(1)
	for _, row := range b.Rows {
		se = min(se, e.Table.SEs[row])
	}
	if len(b.Rows) == 1 || se == 0 || b.Mean == 0 {
		return number(b.Mean)
	}
	digits := min(least+max(math.Log10(math.Abs(b.Mean)/se), 0), most)
	return strconv.FormatFloat(b.Mean, 'g', int(digits), 64)
}

// number is the shortest text that reads back as x, with an exponent only where it must.
func number(x float64) string {
	if size := math.Abs(x); size >= 1 && size < 1e17 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
