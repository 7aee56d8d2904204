package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
)

// wordsWidth counts the columns of rows of words: a name, and the numbers around it.
func wordsWidth(data []Sampled) int {
	isText := func(cell grid.Cell) bool { return Parse(cell).Status == number.Text }
	trimmed := make([]Sampled, len(data))
	for k, row := range data {
		if start := slices.IndexFunc(row.Cells, isText); start >= 0 {
			end := len(row.Cells) - 1
			for !isText(row.Cells[end]) {
				end--
			}
			row.Cells = slices.Concat(row.Cells[:start], row.Cells[end:])
		}
		trimmed[k] = row
	}
	return usualWidth(trimmed)
}

// omitsRowNames reports whether each row starts with a cell that has no label, as
// in R's write.table. The test is strict, as a stray comma also gives a spare cell.
func (t *Table) omitsRowNames(data []Sampled) bool {
	header := t.header[0]
	if len(data) == 0 || t.Grid.Format == grid.Workbook || t.Grid.Format == grid.JSON {
		return false
	}
	firstRole := heading.Parse(header[0].Text).Role
	named := firstRole == heading.Name || firstRole == heading.Code
	seen := map[string]bool{}
	quoted, counted, texts, shifted := true, true, true, true
	for k, row := range data {
		spare := len(row.Cells) - len(header)
		if spare < 1 || t.Grid.Format != grid.Words && (spare > 1 || seen[row.Cells[0].Text]) {
			return false
		}
		first := row.Cells[0].Text
		// R numbers the rows 1, Stata 1., and rbind cond.1.
		counter := strings.TrimSuffix(first, ".")
		if Parse(row.Cells[0]).Status == number.Text {
			counter = counter[strings.LastIndexByte(counter, '.')+1:]
		}
		at, err := strconv.Atoi(counter)
		seen[first] = true
		quoted = quoted && row.Quoted
		counted = counted && err == nil && (at == k || at == k+1 || named && len(counter)+1 >= len(first))
		texts = texts && Parse(row.Cells[0]).Status == number.Text
		shifted = shifted && Parse(row.Cells[spare]).Status != number.Text
	}
	if !slices.ContainsFunc(data, func(row Sampled) bool { return extent(row.Cells) > len(header) }) {
		return false
	}
	switch {
	case counted && !shifted:
		return true
	case named:
		return quoted && counted
	case t.Grid.Format == grid.Words:
		return shifted || quoted
	}
	return quoted || texts && shifted || counted && len(header) > 1 && t.Grid.Delimiter != ','
}

// fit returns a row's cells, one for each column or fewer, until the next call.
func (t *Table) fit(row grid.Row) ([]grid.Cell, error) {
	width := len(t.Columns)
	if len(row.Cells) <= width || t.Grid.Format == grid.Workbook {
		return row.Cells, nil
	}
	size := extent(row.Cells)
	// R prints a mark of significance after a p-value.
	if size > width && width > 0 && strings.HasPrefix(t.Columns[width-1].Label, "Pr(") && strings.Trim(row.Cells[size-1].Text, "*.") == "" {
		size--
	}
	if size <= width {
		return row.Cells[:width], nil
	}
	if end := t.wordy + size - width + 1; t.Grid.Format == grid.Words && t.wordy < width {
		// A name may end in a whole number, as "District 9" does.
		last := Parse(row.Cells[end-1])
		if last.Status == number.Text || last.HasValue && last.Value.Decimal == number.NoMark && last.Value.Doubt == number.NoMark &&
			Parse(row.Cells[t.wordy]).Status != number.Valid {
			name := grid.Cell{Text: Prose(grid.Row{Cells: row.Cells[t.wordy:end]}).Text}
			t.joined = append(append(append(t.joined[:0], row.Cells[:t.wordy]...), name), row.Cells[end:size]...)
			return t.joined, nil
		}
	}
	return nil, raggedError{row.Number, size, width}
}

// raggedError is a row whose cells cannot be matched to the columns.
type raggedError struct{ row, cells, columns int }

func (e raggedError) Error() string {
	advice := "put quotation marks around a cell that contains the delimiter"
	if e.cells < e.columns {
		advice = "write NA for a missing value"
	}
	return fmt.Sprintf("row %d has %s, but the table has %s; %s", e.row, note.Plural(e.cells, "cell"), note.Plural(e.columns, "column"), advice)
}

func (t *Table) isSpaced() bool { return t.Grid.Format == grid.Words || t.Grid.Format == grid.Aligned }
