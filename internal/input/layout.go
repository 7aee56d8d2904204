package input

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

var errNoRows = errors.New("the table has no rows")

// maxHeaderRows is the most rows that a header has on either side of its main row.
const maxHeaderRows = 3

// layout is where the table lies in a grid.
type layout struct {
	grid     grid.Grid
	err      error // why the grid holds no table
	titles   []example
	header   [][]grid.Cell
	labelled bool // the columns have labels that mean something
	columns  []*column
	start    int       // the number of the first row below the header
	body     []sampled // the first such rows that fit the columns
	wordy    int       // in a grid of words, the column that takes the spare ones
	joined   []grid.Cell

	usualCells int // the median length of the rows with numbers, with their empty cells

	// The evidence that the grid is the right way to read the file.
	known int // the header's familiarity
	solid int // the numbers in body, at most two a row
}

func findLayout(g grid.Grid, o Options) *layout {
	l := &layout{grid: g}
	if g.Header != nil {
		o.HeaderRow = 0
	}
	rows, err := takeSample(g, o.HeaderRow)
	if len(rows) == 0 {
		l.err = cmp.Or(err, errNoRows)
		return l
	}
	l.err = err
	switch {
	case g.Header != nil:
		cells := make([]grid.Cell, len(g.Header))
		for k, label := range g.Header {
			cells[k].Text = label
		}
		l.header = [][]grid.Cell{cells}
	case o.HeaderRow > 0 && rows[0].Number != o.HeaderRow:
		l.err = fmt.Errorf("--header-row: row %d is empty", o.HeaderRow)
	case o.HeaderRow > 0:
		rows = l.takeHeader(rows, 0, o)
	default:
		header, data := findHeader(rows, o)
		if header >= 0 {
			rows = l.takeHeader(rows, header, o)
		} else {
			rows = l.skipTitles(rows, data)
		}
	}
	l.makeColumns(rows)
	for _, cells := range l.header {
		l.known = max(l.known, familiarity(cells, o, false))
	}
	for _, row := range rows {
		if cells, err := l.fit(row.Row); err == nil && (g.Format != grid.Words && g.Format != grid.Aligned || len(cells) >= len(l.columns)) {
			if row.Cells = slices.Clone(cells); g.Format == grid.Words {
				row = count(row.Row)
			}
			l.body, l.solid = append(l.body, row), l.solid+min(row.numbers, 2)
		}
	}
	return l
}

func (l *layout) isConvincing() bool { return l.known >= familiar && l.solid > 0 }

// beats reports whether l is a likelier reading of the file than other.
func (l *layout) beats(other *layout) bool {
	evidence := func(l *layout) []int {
		switch {
		case l.isConvincing():
			return []int{3, l.known, l.solid}
		// Split at its spaces, a mere title can seem familiar.
		case l.known >= familiar && l.grid.Format != grid.Words:
			return []int{2, l.known}
		case l.solid > 0 && l.grid.Format == grid.JSON:
			return []int{1, len(l.body)}
		case l.solid > 0:
			return []int{1, l.solid}
		}
		return []int{0, l.known}
	}
	return slices.Compare(evidence(l), evidence(other)) > 0
}

// takeHeader takes rows[main] and the header rows around it, and returns the rows below.
func (l *layout) takeHeader(rows []sampled, main int, o Options) []sampled {
	first, end := main, main+1
	if l.grid.Format == grid.Words {
		labels := joinPhrases(rows[main].Cells)
		// NumPy writes its header as a comment.
		if labels[0].Text == "#" && len(labels) > max(1, usualWidth(rows[end:])) {
			labels = labels[1:]
		}
		rows[main].Cells = labels
	} else {
		for end < len(rows) && end <= main+maxHeaderRows && continuesHeader(rows[main].Cells, rows[end:], o) {
			end++
		}
		for first > max(0, main-maxHeaderRows) && !rows[first].Gap && l.groupsLabels(rows[first-1], rows[main].Cells) {
			first--
		}
	}
	for k, row := range rows[:end] {
		if k < first {
			l.titles = append(l.titles, prose(row.Row))
		} else {
			l.header = append(l.header, row.Cells)
		}
	}
	l.start = rows[end-1].Number + 1
	return rows[end:]
}

// skipTitles starts a table with no header, whose first rows may lack numbers.
func (l *layout) skipTitles(rows []sampled, data int) []sampled {
	width := usualWidth(rows)
	for data > 0 && rows[data-1].filled >= min(2, width) && len(rows[data-1].Cells) >= width && (data == len(rows) || !rows[data].Gap) {
		data--
	}
	for _, row := range rows[:data] {
		l.titles, l.start = append(l.titles, prose(row.Row)), row.Number+1
	}
	return rows[data:]
}

// joinPhrases mends labels such as "Std. Error" that were split at their spaces.
func joinPhrases(words []grid.Cell) []grid.Cell {
	var cells []grid.Cell
	for len(words) > 0 {
		length := min(len(words), 3)
		for length > 1 && !heading.IsPhrase(prose(grid.Row{Cells: words[:length]}).text) {
			length--
		}
		cells = append(cells, grid.Cell{Text: prose(grid.Row{Cells: words[:length]}).text})
		words = words[length:]
	}
	return cells
}

func (l *layout) makeColumns(rows []sampled) {
	data := slices.DeleteFunc(slices.Clone(rows), func(row sampled) bool { return row.numbers == 0 })
	if len(l.header) > 0 && l.omitsRowNames(data) {
		for k, cells := range l.header {
			l.header[k] = slices.Insert(cells, 0, grid.Cell{})
		}
	}
	if len(data) > 0 {
		lengths := make([]int, len(data))
		for k, row := range data {
			lengths[k] = len(row.Cells)
		}
		slices.Sort(lengths)
		l.usualCells = lengths[(len(lengths)-1)/2]
	}
	l.columns = stack(l.header)
	width := 0
	for _, cells := range l.header {
		width = max(width, len(cells))
	}
	if len(l.header) == 0 {
		width = usualWidth(rows)
	}
	// In a sheet, a cell beyond the header cannot have pushed others aside.
	for _, row := range rows {
		if l.grid.Format == grid.Workbook {
			width = max(width, extent(row.Cells))
		}
	}
	if l.grid.Format == grid.Words && len(data) > 0 {
		if len(l.header) == 0 {
			width = wordsWidth(data)
		}
		l.wordy = max(0, slices.IndexFunc(data[0].Cells, func(cell grid.Cell) bool { return parse(cell).Status == number.Text }))
		if l.wordy == 0 && len(l.columns) > 1 && l.columns[0].label == "" && l.columns[1].Role == heading.Name {
			l.wordy = 1
		}
	}
	for len(l.columns) < width {
		l.columns = append(l.columns, &column{at: len(l.columns)})
	}
	l.labelled = slices.ContainsFunc(l.columns, func(c *column) bool { return !isPlaceholder(c.label) })
}

// isPlaceholder recognises the labels that R and pandas make up, such as V1 and 0.
func isPlaceholder(label string) bool {
	at, err := strconv.Atoi(strings.TrimLeft(label, "VX"))
	return label == "" || err == nil && 0 <= at && at < 100
}
