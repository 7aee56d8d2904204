package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/number"
)

// ErrNoRows is the error for a table with no data.
var ErrNoRows = errors.New("the table has no rows")

// maxHeaderRows is the most rows that a header has on either side of its main row.
const maxHeaderRows = 3

func findLayout(g grid.Grid, o Options, clues Clues) *Table {
	t := &Table{Grid: g, options: o, clues: clues}
	if g.Header != nil {
		o.HeaderRow = 0
	}
	rows, err := takeSample(g, o.HeaderRow)
	if len(rows) == 0 {
		t.err = cmp.Or(err, ErrNoRows)
		return t
	}
	t.err = err
	switch {
	case g.Header != nil:
		cells := make([]grid.Cell, len(g.Header))
		for k, label := range g.Header {
			cells[k].Text = label
		}
		t.header = [][]grid.Cell{cells}
	case o.HeaderRow > 0 && rows[0].Number != o.HeaderRow:
		t.err = fmt.Errorf("--header-row: row %d is empty", o.HeaderRow)
	case o.HeaderRow > 0:
		rows = t.takeHeader(rows, 0)
	default:
		header, data := t.findHeader(rows)
		if header >= 0 {
			rows = t.takeHeader(rows, header)
		} else {
			rows = t.skipTitles(rows, data)
		}
	}
	t.makeColumns(rows)
	for _, cells := range t.header {
		t.known = max(t.known, clues.familiarity(cells, false))
	}
	for _, row := range rows {
		row.Cells = row.Unmerged()
		if cells, err := t.fit(row.Row); err == nil && (g.Format != grid.Words && g.Format != grid.Aligned || len(cells) >= len(t.Columns)) {
			if row.Cells = slices.Clone(cells); g.Format == grid.Words {
				row = count(row.Row)
			}
			t.Sample, t.solid = append(t.Sample, row), t.solid+min(clues.data(row), 2)
		}
	}
	return t
}

func (t *Table) isConvincing() bool { return t.known >= familiar && t.solid > 0 }

// beats reports whether t is a likelier reading of the file than other.
func (t *Table) beats(other *Table) bool {
	evidence := func(t *Table) []int {
		switch {
		case t.isConvincing():
			return []int{3, t.known, t.solid}
		// Split at its spaces, a mere title can seem familiar.
		case t.known >= familiar && t.Grid.Format != grid.Words:
			return []int{2, t.known}
		case t.solid > 0 && t.Grid.Format == grid.JSON:
			return []int{1, len(t.Sample)}
		case t.solid > 0:
			return []int{1, t.solid}
		}
		return []int{0, t.known}
	}
	return slices.Compare(evidence(t), evidence(other)) > 0
}

// takeHeader takes rows[main] and the header rows around it, and returns the rows below.
func (t *Table) takeHeader(rows []Sampled, main int) []Sampled {
	first, end := main, main+1
	if t.Grid.Format == grid.Words {
		labels := joinPhrases(rows[main].Cells)
		// NumPy writes its header as a comment.
		if labels[0].Text == "#" && len(labels) > max(1, usualWidth(rows[end:])) {
			labels = labels[1:]
		}
		rows[main].Cells = labels
	} else {
		for end < len(rows) && end <= main+maxHeaderRows && t.clues.continuesHeader(rows[main].Cells, rows[end:]) {
			end++
		}
		for first > max(0, main-maxHeaderRows) && !rows[first].Gap && t.groupsLabels(rows[first-1], rows[main].Cells) {
			first--
		}
	}
	for k, row := range rows[:end] {
		if k < first {
			t.Titles = append(t.Titles, Prose(row.Row))
		} else {
			t.header, t.HeaderRows = append(t.header, row.Cells), append(t.HeaderRows, row.Number)
		}
	}
	t.start = rows[end-1].Number + 1
	return rows[end:]
}

// skipTitles starts a table with no header, whose first rows may lack numbers.
func (t *Table) skipTitles(rows []Sampled, data int) []Sampled {
	width := usualWidth(rows)
	for data > 0 && rows[data-1].Filled >= min(2, width) && len(rows[data-1].Cells) >= width && (data == len(rows) || !rows[data].Gap) {
		data--
	}
	for _, row := range rows[:data] {
		t.Titles, t.start = append(t.Titles, Prose(row.Row)), row.Number+1
	}
	return rows[data:]
}

// joinPhrases mends labels such as "Std. Error" that were split at their spaces.
func joinPhrases(words []grid.Cell) []grid.Cell {
	var cells []grid.Cell
	for len(words) > 0 {
		length := min(len(words), 3)
		for length > 1 && !heading.IsPhrase(Prose(grid.Row{Cells: words[:length]}).Text) {
			length--
		}
		cells = append(cells, grid.Cell{Text: Prose(grid.Row{Cells: words[:length]}).Text})
		words = words[length:]
	}
	return cells
}

func (t *Table) makeColumns(rows []Sampled) {
	data := slices.DeleteFunc(slices.Clone(rows), func(row Sampled) bool { return row.Numbers == 0 })
	if len(t.header) > 0 && t.omitsRowNames(data) {
		for k, cells := range t.header {
			t.header[k] = slices.Insert(cells, 0, grid.Cell{})
		}
	}
	if len(data) > 0 {
		lengths := make([]int, len(data))
		for k, row := range data {
			lengths[k] = len(row.Cells)
		}
		slices.Sort(lengths)
		t.usualCells = lengths[(len(lengths)-1)/2]
	}
	t.Columns = stack(t.header)
	width := 0
	for _, cells := range t.header {
		width = max(width, len(cells))
	}
	if len(t.header) == 0 {
		width = usualWidth(rows)
	}
	// In a sheet, a cell beyond the header cannot have pushed others aside.
	for _, row := range rows {
		if t.Grid.Format == grid.Workbook {
			width = max(width, extent(row.Cells))
		}
	}
	if t.Grid.Format == grid.Words && len(data) > 0 {
		if len(t.header) == 0 {
			width = wordsWidth(data)
		}
		t.wordy = max(0, slices.IndexFunc(data[0].Cells, func(cell grid.Cell) bool { return Parse(cell).Status == number.Text }))
		if t.wordy == 0 && len(t.Columns) > 1 && t.Columns[0].Label == "" && t.Columns[1].Role == heading.Name {
			t.wordy = 1
		}
	}
	for len(t.Columns) < width {
		t.Columns = append(t.Columns, &Column{At: len(t.Columns)})
	}
	t.Labelled = slices.ContainsFunc(t.Columns, func(c *Column) bool { return !isPlaceholder(c.Label) })
}

// isPlaceholder recognises the labels that R and pandas make up, such as V1 and 0.
func isPlaceholder(label string) bool {
	at, err := strconv.Atoi(strings.TrimLeft(label, "VX"))
	return label == "" || err == nil && 0 <= at && at < 100
}
