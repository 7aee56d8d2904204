// Package note words what the reader tells the user. Text from a file enters a note
// or an error only through Quote, so that it cannot steer a terminal.
package note

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Notes are lines for the user.
type Notes []string

// Add says what was left out or assumed.
func (n *Notes) Add(format string, args ...any) {
	*n = append(*n, "note: "+fmt.Sprintf(format, args...))
}

// Warn says what may be wrong.
func (n *Notes) Warn(format string, args ...any) {
	*n = append(*n, "warning: "+fmt.Sprintf(format, args...))
}

// Quote shortens a text and makes it safe on a terminal.
func Quote(text string) string {
	const longest = 70
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf("%.*q...", longest, text)
	}
	return strconv.Quote(text)
}

// List describes the first few of count things, and counts the rest.
func List(count, few int, describe func(k int) string) string {
	items := make([]string, min(count, few))
	for k := range items {
		items[k] = describe(k)
	}
	if count > few {
		return fmt.Sprintf("%s and %d more", strings.Join(items, ", "), count-few)
	}
	return strings.Join(items, ", ")
}

// QuoteAll lists the first texts.
func QuoteAll(texts []string) string {
	return List(len(texts), 20, func(k int) string { return Quote(texts[k]) })
}

// Plural counts a noun that takes an s.
func Plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// Example is a text and its row. Row 0 means that there is none.
type Example struct {
	Row  int
	Text string
}

func (e Example) String() string { return fmt.Sprintf("row %d %s", e.Row, Quote(e.Text)) }

// Tally counts cases and remembers the first.
type Tally struct {
	First Example
	Count int
}

// Add counts a case.
func (t *Tally) Add(row int, text string) {
	if t.Count++; t.Count == 1 {
		t.First = Example{row, text}
	}
}

func (t Tally) String() string {
	return List(t.Count, 1, func(int) string { return t.First.String() })
}
