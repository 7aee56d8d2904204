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

// wordsWidth counts the columns of rows of words: a name, and the numbers that end every row.
func wordsWidth(data []sampled) int {
	trimmed := make([]sampled, len(data))
	for k, row := range data {
		start := len(row.Cells)
		for start > 1 && parse(row.Cells[start-1]).Status != number.Text {
			start--
		}
		row.Cells = row.Cells[start-1:]
		trimmed[k] = row
	}
	return usualWidth(trimmed)
}

// omitsRowNames reports whether each row starts with a cell that has no label, as
// in R's write.table. The test is strict, as a stray comma also gives a spare cell.
func (l *layout) omitsRowNames(data []sampled) bool {
	header := l.header[0]
	if len(data) == 0 || l.grid.Format == grid.Workbook || l.grid.Format == grid.JSON {
		return false
	}
	firstRole := heading.Parse(header[0].Text).Role
	named := firstRole == heading.Name || firstRole == heading.Code
	seen := map[string]bool{}
	quoted, counted, texts, shifted := true, true, true, true
	for k, row := range data {
		spare := len(row.Cells) - len(header)
		if spare < 1 || l.grid.Format != grid.Words && (spare > 1 || seen[row.Cells[0].Text]) {
			return false
		}
		first := row.Cells[0].Text
		at, err := strconv.Atoi(strings.TrimSuffix(first, "."))
		seen[first] = true
		quoted = quoted && row.Quoted
		counted = counted && err == nil && (at == k || at == k+1 || named)
		texts = texts && parse(row.Cells[0]).Status == number.Text
		shifted = shifted && parse(row.Cells[spare]).Status != number.Text
	}
	if !slices.ContainsFunc(data, func(row sampled) bool { return extent(row.Cells) > len(header) }) {
		return false
	}
	switch {
	case counted && !shifted:
		return true
	case named:
		return quoted && counted
	case l.grid.Format == grid.Words:
		return shifted || quoted
	}
	return quoted || texts && shifted || counted && len(header) > 1 && l.grid.Delimiter != ','
}

// fit returns a row's cells, one for each column or fewer, until the next call.
func (l *layout) fit(row grid.Row) ([]grid.Cell, error) {
	width := len(l.columns)
	if len(row.Cells) <= width || l.grid.Format == grid.Workbook {
		return row.Cells, nil
	}
	size := extent(row.Cells)
	if size <= width {
		return row.Cells[:width], nil
	}
	if end := l.wordy + size - width + 1; l.grid.Format == grid.Words && l.wordy < width {
		// A name may end in a whole number, as "District 9" does.
		last := parse(row.Cells[end-1])
		if last.Status == number.Text || last.HasValue && last.Value.Decimal == number.NoMark && last.Value.Doubt == number.NoMark &&
			parse(row.Cells[l.wordy]).Status != number.Valid {
			name := grid.Cell{Text: prose(grid.Row{Cells: row.Cells[l.wordy:end]}).text}
			l.joined = append(append(append(l.joined[:0], row.Cells[:l.wordy]...), name), row.Cells[end:size]...)
			return l.joined, nil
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
	return fmt.Sprintf("row %d has %s, but the table has %s; %s", e.row, plural(e.cells, "cell"), plural(e.columns, "column"), advice)
}
