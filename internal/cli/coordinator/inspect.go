package coordinator

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/input"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/job"
)

func inspectCommand() *cobra.Command {
	var in inputFlags
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show how a file is read",
		Long: `Show how FILE, or standard input if FILE is -, is read: its sheets, its header,
each column's role, the first units, and the rows that are left out. It takes
the input flags of submit, and computes nothing.

If a flag is still needed, it shows the columns and says which. It exits 2 only
if it finds no table to show.`,
		Example: `  coordinator inspect hospitals.csv
  coordinator inspect scores.xlsx --sheet 2 --estimate Reading`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var found input.Inspection
			err := in.open(cmd, args[0], func(r io.Reader, o input.Options) (err error) {
				found, err = input.Inspect(r, o)
				return err
			})
			if err != nil {
				return err
			}
			_, err = io.WriteString(cmd.OutOrStdout(), formatInspection(found))
			return err
		},
	}
	cmd.Flags().SortFlags = false
	in.register(cmd)
	in.registerBy(cmd)
	return cmd
}

// shownRows is how many units, groups and skipped rows inspect lists.
const shownRows = 5

func formatInspection(in input.Inspection) string {
	var out strings.Builder
	facts := [][]string{{"format:", in.Format}}
	for k, sheet := range in.Sheets {
		line := []string{"", fmt.Sprintf("%d %s", k+1, sheet)}
		if k == 0 {
			line[0] = "sheets:"
		}
		if sheet == in.Sheet {
			line = append(line, "(read; --sheet chooses another)")
		}
		facts = append(facts, line)
	}
	writeAligned(&out, append(facts, []string{"header:", describeHeader(in)}))

	columns := [][]string{{"column", "label", "first cell", "read as"}}
	for k, c := range in.Columns {
		use := "not used"
		if len(c.Roles) > 0 {
			use = "--" + strings.Join(c.Roles, ", --")
		} else if c.Seems != "" {
			use += "; may be " + c.Seems
		}
		columns = append(columns, []string{strconv.Itoa(k + 1), c.Label, text.Shorten(text.Terminal(c.First), 24, "..."), use})
	}
	out.WriteByte('\n')
	writeAligned(&out, columns)
	out.WriteString("\nEach of these flags takes another column's label or number.\n")

	if in.Refusal == nil {
		writeUnits(&out, in.Table)
	}
	if len(in.Notes) > 0 {
		fmt.Fprintf(&out, "\n%s\n", strings.Join(in.Notes, "\n"))
	}
	if in.Refusal != nil {
		fmt.Fprintf(&out, "\nnot read: %s\n", text.Terminal(in.Refusal.Error()))
	}
	return out.String()
}

func describeHeader(in input.Inspection) string {
	switch rows := in.HeaderRows; {
	case len(rows) == 1:
		return fmt.Sprintf("row %d (--header-row and --no-header override that)", rows[0])
	case len(rows) > 1:
		return fmt.Sprintf("rows %d to %d (--header-row and --no-header override that)", rows[0], rows[len(rows)-1])
	case in.Labelled:
		return "given by the format"
	}
	return "none (--header-row names one)"
}

// writeUnits lists the first units, of the first group if there are groups, and the first rows left out.
func writeUnits(out *strings.Builder, all job.Table) {
	first, skipped := all, slices.Clone(all.Skipped)
	fmt.Fprintf(out, "\n%s", note.Plural(all.Units(), "unit"))
	if len(all.Groups) > 0 {
		first = all.Groups[0].Table
		fmt.Fprintf(out, " in %s: %s", note.Plural(len(all.Groups), "group"), note.List(len(all.Groups), shownRows, func(k int) string {
			return fmt.Sprintf("%s (%d)", note.Quote(all.Groups[k].Name), all.Groups[k].Table.Len())
		}))
		for _, g := range all.Groups {
			skipped = append(skipped, g.Table.Skipped...)
		}
		slices.SortStableFunc(skipped, func(a, b job.Skipped) int { return a.Row - b.Row })
	}
	out.WriteString("; the first are\n")
	lines := [][]string{{"name", "estimate", "se"}}
	for k := range min(first.Len(), shownRows) {
		lines = append(lines, []string{first.Names[k], fmt.Sprintf("%.8g", first.Estimates[k]), fmt.Sprintf("%.5g", first.SEs[k])})
	}
	writeAligned(out, lines)
	if len(skipped) == 0 {
		return
	}
	fmt.Fprintf(out, "\n%s left out; the first are\n", note.Plural(len(skipped), "row"))
	lines = [][]string{{"row", "name", "reason"}}
	for _, s := range skipped[:min(len(skipped), 2*shownRows)] {
		lines = append(lines, []string{strconv.Itoa(s.Row), s.Name, s.Reason})
	}
	writeAligned(out, lines)
}

// writeAligned writes lines of cells in columns, each safe on a terminal.
func writeAligned(out *strings.Builder, lines [][]string) {
	// A wider cell shifts only its own line.
	const widest, longest = 50, 200
	var widths []int
	for _, line := range lines {
		for k := range line {
			if line[k] = text.Shorten(text.Terminal(line[k]), longest, "..."); k == len(widths) {
				widths = append(widths, 0)
			}
			if k < len(line)-1 {
				widths[k] = max(widths[k], min(text.Width(line[k]), widest))
			}
		}
	}
	for _, line := range lines {
		for k, cell := range line[:len(line)-1] {
			out.WriteString(cell + strings.Repeat(" ", max(0, widths[k]-text.Width(cell))+2))
		}
		out.WriteString(line[len(line)-1] + "\n")
	}
}
