package input

import (
	"cmp"
	"fmt"
	"slices"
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

// report says what became of the rows.
func (g *gathering) report(n *notes) {
	var outside tally
	for _, line := range slices.Concat(g.titles, g.footer) {
		outside.add(line.row, line.text)
	}
	if g.ignored.count > 0 {
		outside.first = cmp.Or(outside.first, g.ignored.first)
		outside.count += g.ignored.count
	}
	if outside.count > 0 {
		n.add("not part of the table: %s", outside)
	}
	if g.filtered > 0 {
		n.add("--where passes over %s", plural(g.filtered, "row"))
	}
	if len(g.skipped) > 0 {
		n.add("left out %s: %s", plural(len(g.skipped), "row"), listSome(len(g.skipped), 5, func(k int) string {
			s := g.skipped[k]
			return fmt.Sprintf("%s (%s)", strings.TrimSuffix(example{s.Row, s.Name}.String(), ` ""`), s.Reason)
		}))
	}
	if g.controlled.count > 0 {
		n.add("a controlled estimate has no sampling error, so se is 0 in %s", g.controlled)
	}
	if g.short.count > 0 {
		n.warn("fewer cells than the header has in %s; the last columns are taken to be empty", g.short)
	}
	if g.long.count > 0 {
		n.warn("more cells than the other rows have in %s; check for a comma inside a number or a name", g.long)
	}
	if g.hidden.count > 0 {
		n.warn("hidden rows are ranked too: %s", g.hidden)
	}
	if at := slices.IndexFunc(g.fields, func(f *field) bool { return f.footnote.row > 0 }); at >= 0 {
		n.add("ignored footnote marks, as in %s", g.fields[at].footnote)
	}
}
