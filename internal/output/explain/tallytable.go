package explain

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
)

// WriteTable writes the explanation for a reader.
func (t *Tally) WriteTable(w io.Writer) error {
	out, table := bufio.NewWriter(w), t.result.Table
	fmt.Fprintf(out, "%s: ranks %d to %d of %d\n", text.Terminal(table.Names[t.Row]), t.Lower(), t.Upper(), table.Len())
	fmt.Fprintf(out, "Its estimate is %s, with se %s and rank %d.\n", t.round(table.Estimates[t.Row]), t.round(table.SEs[t.Row]), t.result.Rank[t.Row])
	above, open, below := "Above it", "Not told apart", "Below it"
	if t.comparisons == nil {
		above, open, below = "Counted above it", "Not counted", "Counted below it"
	}
	t.writeRows(out, t.Ahead, fmt.Sprintf("%s, nearer rank 1: %d, so the lower end is 1 + %[2]d = %d", above, len(t.Ahead), t.Lower()))
	t.writeRows(out, t.Open, fmt.Sprintf("%s: %d", open, len(t.Open)))
	t.writeRows(out, t.Behind, fmt.Sprintf("%s: %d, so the upper end is %d - %[2]d = %[4]d", below, len(t.Behind), table.Len(), t.Upper()))
	fmt.Fprintf(out, "\nThe difference is the other unit's estimate less this one's.\n%s\n\n", t.rule())
	for _, note := range t.Notes {
		fmt.Fprintln(out, note.Sentence())
	}
	return out.Flush()
}

func (t *Tally) writeRows(out io.Writer, rows []int, title string) {
	if fmt.Fprintf(out, "\n%s\n", title); len(rows) == 0 {
		return
	}
	table := t.result.Table
	type column struct {
		title string
		cell  func(row int) string
	}
	columns := []column{
		{"rank", func(row int) string { return strconv.Itoa(int(t.result.Rank[row])) }},
		{"name", func(row int) string { return text.Terminal(table.Names[row]) }},
		{"estimate", func(row int) string { return t.round(table.Estimates[row]) }},
		{"difference", func(row int) string { return t.round(t.difference(row)) }},
	}
	if c := t.result.Certificate; c != nil {
		columns = append(columns,
			column{"its margin", func(row int) string { return t.round(c.Other[row]) }},
			column{"both margins", func(row int) string { return t.round(t.margin(row)) }})
	} else {
		if e := table.Evidence; e.Kind == data.Counts {
			columns = append(columns, column{"count", func(row int) string { return fmt.Sprint(e.Counts[row]) }})
		} else {
			columns = append(columns,
				column{"se of difference", func(row int) string { return t.round(t.pair(row).SE) }},
				column{"statistic", func(row int) string { return fmt.Sprintf("%.4f", t.pair(row).Statistic) }})
		}
		if e := table.Evidence; e.DF > 0 || len(e.DFs) > 0 {
			columns = append(columns, column{"df", func(row int) string { return fmt.Sprintf("%.6g", t.pair(row).DF) }})
		}
		columns = append(columns, column{"p", func(row int) string { return fmt.Sprintf("%.3g", t.pair(row).P) }})
	}
	lines := make([]line, 1+len(rows))
	for _, c := range columns {
		lines[0] = append(lines[0], c.title)
		for k, row := range rows {
			lines[k+1] = append(lines[k+1], c.cell(row))
		}
	}
	fmt.Fprintln(out)
	writeAligned(out, lines, 1)
}

// rule says how another unit comes to be counted.
func (t *Tally) rule() string {
	if c := t.result.Certificate; c != nil {
		return fmt.Sprintf("A unit is counted when the difference exceeds both margins together: its margin, and this one's own of %s.\n"+
			"Only the number counted is proved. It does not show that any one of them is truly above or below.", t.round(c.Own[t.Row]))
	}
	threshold, e := t.comparisons.Threshold(t.Row), t.result.Table.Evidence
	rule := fmt.Sprintf("A pair is told apart when the one-sided p of its %s is at most %.3g.", e.TestName(), threshold.Level)
	if threshold.Critical > 0 {
		rule = fmt.Sprintf("A pair is told apart when the statistic of its %s, the difference over its se, is beyond ±%.4f.\n"+
			"That is a one-sided p of %.3g.", e.TestName(), threshold.Critical, threshold.Level)
	}
	if e.Kind == data.Counts {
		rule += fmt.Sprintf(" This unit's count is %d.", e.Counts[t.Row])
	}
	switch t.result.Spec.Side {
	case job.LowerSide:
		rule += "\nNo unit was tested for being below it."
	case job.UpperSide:
		rule += "\nNo unit was tested for being above it."
	}
	return rule + "\nUnits that are not told apart are not shown to be equal."
}

// rounder writes numbers on the scale of the estimates, to about a thousandth of the least se.
func rounder(ses []float64) func(float64) string {
	const most = 12 // decimals
	least := math.Inf(1)
	for _, se := range ses {
		if se > 0 {
			least = min(least, se)
		}
	}
	decimals := max(3-math.Floor(math.Log10(least)), 0)
	return func(x float64) string {
		if decimals > most || least > 1e15 || math.Abs(x) > 1e17 {
			return number(x)
		}
		return strconv.FormatFloat(x, 'f', int(decimals), 64)
	}
}
