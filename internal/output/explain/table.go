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

// line is a row of a hypothesis's table. Only a block's first unit fills the first three cells.
type line [7]string

const nameColumn = 3

// WriteTable writes the explanation for a reader.
func (e *Explanation) WriteTable(w io.Writer) error {
	out, first := bufio.NewWriter(w), "smallest"
	if e.Spec.Descending {
		first = "largest"
	}
	fmt.Fprintf(out, "%s: ranks %d to %d of %d\n", text.Terminal(e.Table.Names[e.Row]), e.Lower.Rank, e.Upper.Rank, e.Table.Len())
	fmt.Fprintf(out, "Method %s, level %s, rank 1 is the %s estimate.\n", e.Spec.Method, view.Level(e.Spec.Alpha), first)
	e.writeEnd(out, "Lower", e.Lower)
	e.writeEnd(out, "Upper", e.Upper)
	fmt.Fprint(out, "\nThe units of a block are taken to be equal, and share its ranks. Its mean is weighted\n"+
		"by 1/se^2, and its LR is the sum of ((estimate - mean) / se)^2.\n")
	return out.Flush()
}

func (e *Explanation) writeEnd(out io.Writer, title string, end End) {
	fmt.Fprintf(out, "\n%s end: rank %d\n\n", title, end.Rank)
	lines := []line{{"ranks", "mean", "LR", "name", "estimate", "se"}}
	for _, b := range end.Blocks {
		l := line{strconv.Itoa(b.First), e.mean(b), fmt.Sprintf("%.4f", b.LR)}
		if b.Last > b.First {
			l[0] += "-" + strconv.Itoa(b.Last)
		}
		for _, row := range b.Rows {
			l[nameColumn], l[4], l[5] = text.Terminal(e.Table.Names[row]), number(e.Table.Estimates[row]), number(e.Table.SEs[row])
			if row == e.Row {
				l[6] = "<-"
			}
			lines, l = append(lines, l), line{}
		}
	}
	writeAligned(out, lines)
	fmt.Fprintf(out, "\nDegrees of freedom  %d = %d units - %d blocks\n", end.DF, e.Table.Len(), len(end.Blocks))
	fmt.Fprintf(out, "Total LR            %.4f\n", end.LR)
	fmt.Fprintf(out, "Critical value      %.4f: unrejected\n", end.Critical)
}

func writeAligned(out io.Writer, lines []line) {
	var widths [len(line{})]int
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
		fmt.Fprintln(out, strings.TrimRight(strings.Join(l[:], "  "), " "))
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
