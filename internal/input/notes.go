package input

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rankspan/rankspan/internal/input/grid"
)

// notes are lines for the user. Text from the file enters them only through quote.
type notes []string

func (n *notes) add(format string, args ...any) {
	*n = append(*n, "note: "+fmt.Sprintf(format, args...))
}

func (n *notes) warn(format string, args ...any) {
	*n = append(*n, "warning: "+fmt.Sprintf(format, args...))
}

// quote shortens a text and makes it safe on a terminal.
func quote(text string) string {
	const longest = 70
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf("%.*q...", longest, text)
	}
	return strconv.Quote(text)
}

// listSome describes the first few of count things, and counts the rest.
func listSome(count, few int, describe func(k int) string) string {
	items := make([]string, min(count, few))
	for k := range items {
		items[k] = describe(k)
	}
	if count > few {
		return fmt.Sprintf("%s and %d more", strings.Join(items, ", "), count-few)
	}
	return strings.Join(items, ", ")
}

func quoteAll(texts []string) string {
	return listSome(len(texts), 20, func(k int) string { return quote(texts[k]) })
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// example is a text and its row. Row 0 means that there is none.
type example struct {
	row  int
	text string
}

func (e example) String() string { return fmt.Sprintf("row %d %s", e.row, quote(e.text)) }

// tally counts cases and remembers the first.
type tally struct {
	first example
	count int
}

func (t *tally) add(row int, text string) {
	if t.count++; t.count == 1 {
		t.first = example{row, text}
	}
}

func (t tally) String() string {
	return listSome(t.count, 1, func(int) string { return t.first.String() })
}

// prose is a row as running text.
func prose(row grid.Row) example {
	var texts []string
	for _, cell := range row.Cells {
		if cell.Text != "" {
			texts = append(texts, cell.Text)
		}
	}
	return example{row.Number, strings.Join(texts, " ")}
}
